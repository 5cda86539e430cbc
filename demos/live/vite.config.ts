import { defineConfig } from "vite";

export default defineConfig({
  // Relative addresses, so that the built files run from any folder of any host.
  base: "./",
  worker: { format: "es" },
  // Vite's server would find what a worker imports only once it runs, and reload the page.
  optimizeDeps: { entries: ["index.html", "worker/*.worker.ts"] },
  // In kB. The solver is far larger, so splitting the page's code would gain nothing.
  build: { chunkSizeWarningLimit: 900 },
});
