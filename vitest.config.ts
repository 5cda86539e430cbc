import { defineConfig } from "vitest/config";

const SLOW = "test/**/*.slow.test.ts";
const PAGE = "test/demos/{editor,firefox,gallery,live}.slow.test.ts";

export default defineConfig({
  test: {
    // By default one core is left idle, which is half of a small machine.
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 30_000 } },
    projects: [
      { extends: true, test: { name: "quick", include: ["test/**/*.test.ts"], exclude: [SLOW] } },
      { extends: true, test: { name: "slow", include: [SLOW], exclude: [PAGE] } },
      { extends: true, test: { name: "page", include: [PAGE], globalSetup: "test/demos/site.ts" } },
    ],
  },
});
