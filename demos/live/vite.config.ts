import { defineConfig } from "vite";

export default defineConfig({
  // Relative addresses, so that the built files run from any folder of any host.
  base: "./",
  worker: { format: "es" },
});
