import { describe, expect, test } from "vitest";
import { parseModel, parseSolution } from "../../src/index.js";
import { errorOf } from "../language/samples.js";

describe.each([
  ["parseModel", parseModel, "property energy  minimize sum(energy)"],
  ["parseSolution", parseSolution, "solution { }"],
])("%s", (_, parse, text) => {
  test("names the file in its errors", () => {
    expect(errorOf(() => parse("?", { file: "a.txt" })).message).toMatch(/^a\.txt:1:1: /);
  });

  test.each([
    [{ flie: "a.txt" }, 'options has an unknown key "flie"; did you mean "file"?'],
    ["a.txt", 'options must be an object, not "a.txt"'],
    [null, "options must be an object, not null"],
  ])("refuses the options %j", (options, message) => {
    expect(errorOf(() => parse(text, options)).message).toBe(message);
  });

  test("can be mapped over texts", () => {
    expect([text, text].map(parse)).toHaveLength(2);
  });
});
