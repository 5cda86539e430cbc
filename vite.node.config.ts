import { defineConfig } from "vite";

// Node takes longer to load some hundred modules than to solve a small model, so it gets the library and the worker as
// bundles. Bundlers for browsers get the modules.
export default defineConfig({
  logLevel: "warn",
  build: {
    ssr: true,
    outDir: "dist",
    emptyOutDir: false,
    target: "node20",
    rolldownOptions: {
      input: {
        "node/index": "src/index.ts",
        "solver/session/worker/node-worker": "src/solver/session/worker/node-worker.ts",
      },
      external: ["#highs", "#thread"],
      output: { chunkFileNames: "node/[name].js" },
    },
  },
});
