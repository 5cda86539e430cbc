import { expect, test } from "vitest";
import { loadSnapshot, parseModel, saveSnapshot } from "../../src/index.js";
import { LIMITS } from "../../src/input/limits.js";
import { sample } from "../model/sample.js";
import { start } from "./sample.js";

test("a model that events grew past the limits of a file is not saved", () => {
  const { model, engine } = start({}, parseModel(sample));
  const requiring = new Array(LIMITS.tokens / 400).fill(`quality >= 1${"+1".repeat(199)}`);
  model.request("camera1").requiring = requiring;
  expect(loadSnapshot(saveSnapshot(engine)).model.request("camera1").requiring).toHaveLength(requiring.length);
  model.request("camera2").requiring = requiring;
  expect(() => saveSnapshot(engine)).toThrow(/could not be read back: .* 2000000 names and numbers/);
});

test("nor is one that passes them by minus signs, which take a character each", () => {
  const { model, engine } = start({}, parseModel(sample));
  model.request("camera1").requiring = new Array(LIMITS.tokens / 400).fill(`quality >= ${"-".repeat(400)}1`);
  expect(() => saveSnapshot(engine)).toThrow(/could not be read back: .* 2000000 names and numbers/);
});
