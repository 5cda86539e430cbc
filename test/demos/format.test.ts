import { expect, test } from "vitest";
import { formatGap, formatNumber, formatTime } from "../../demos/live/ui/format.js";

const plain = (text) => text.replace("\u00a0", " ");

test.each([
  [0, "0%"],
  [1e-4, "0.01%"],
  [1.000000000000166e-4, "0.01%"],
  [1.01e-4, "0.011%"],
  [1.3e-7, "0.000013%"],
  [1.32, "140%"],
])("a gap of %s reads %s", (gap, text) => {
  expect(formatGap(gap)).toBe(text);
});

test.each([
  [0.432, "0.43 ms"],
  [3.04, "3 ms"],
  [176.6, "177 ms"],
  [999.7, "1 s"],
  [8240, "8.2 s"],
])("%s milliseconds read %s", (milliseconds, text) => {
  expect(plain(formatTime(milliseconds))).toBe(text);
});

test.each([
  [99.1, "99.1 W"],
  [23284.15, "23,284 W"],
  [-0.00012345, "−0.0001235 W"],
])("%s watts read %s", (value, text) => {
  expect(plain(formatNumber(value, "W"))).toBe(text);
});
