import { defineConfig } from "vite";

export default defineConfig({
  // Relative addresses, so that the built files run from any folder of any host.
  base: "./",
  // In kB. The solver is far larger, so splitting the page's code would gain nothing.
  build: { chunkSizeWarningLimit: 600 },
});
