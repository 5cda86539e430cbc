import { chmodSync } from "node:fs";
import { defineConfig } from "vite";

// The command is bundled with its dependencies, since loading them as modules takes longer than solving a small model.
export default defineConfig({
  logLevel: "warn",
  define: { "process.env.NODE_ENV": '"production"' },
  ssr: { noExternal: true, resolve: { conditions: ["import"] } },
  build: {
    ssr: "src/cli/main.ts",
    outDir: "dist/cli",
    target: "node20",
    minify: true,
    license: { fileName: "licenses.md" },
    rolldownOptions: { external: ["#highs", "#thread"], output: { chunkFileNames: "[name].js" } },
  },
  plugins: [{ name: "executable", writeBundle: ({ dir }) => chmodSync(`${dir}/main.js`, 0o755) }],
});
