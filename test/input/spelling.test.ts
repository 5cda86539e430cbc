import { expect, test } from "vitest";
import { didYouMean } from "../../src/input/spelling.js";

test("the closest name is suggested, and no distant one", () => {
  expect(didYouMean("resource12", ["resource", "resource21", "resource123456"])).toBe('; did you mean "resource21"?');
  expect(didYouMean("speed", ["energy", "size"])).toBe("");
});

test.each([
  ["FREQUENCY", true],
  ["rfeqeunyc", true],
  ["xfrqvency", true],
  ["requenc", true],
  ["xfrqvencyx", false],
  ["quenc", false],
])("%s is within three slips of frequency: %s", (typed, isClose) => {
  expect(didYouMean(typed, ["frequency"]) !== "").toBe(isClose);
});
