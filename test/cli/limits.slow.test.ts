import { expect, test } from "vitest";
import { OVERSIZED } from "../support/oversized.js";
import { file, run } from "./run.js";

const env = { ...process.env, NODE_OPTIONS: "--max-old-space-size=640" };

test.each(OVERSIZED)("refuses in a small heap: $name", ({ command, limit, text }) => {
  const { status, stdout, stderr } = run(`${command} ${file("oversized.txt", text())}`, "", { env });
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr.split("\n")[0]).toContain(limit);
});
