import { OVERSIZED } from "../../support/oversized.js";
import { measure } from "../measure.js";
import { excuse, megabytes, time, times } from "../report.js";
import { maxOf, medianOf } from "../statistics.js";
import { PATIENCE } from "./cold.js";

export async function refusals({ quick }) {
  const repeats = { least: quick ? 1 : 3, most: 3, seconds: 0 };
  const yardstick = await measure("refusals: solving scenario 12", "refusal", { repeats }, PATIENCE);
  const rowOf = (Input, Limit, { samples, ...result }) =>
    samples.length === 0
      ? { Input, Limit, Time: excuse(result) }
      : {
          Input,
          Limit,
          Time: time(medianOf(samples, "ms")),
          "÷ solving 12": times(medianOf(samples, "ms") / medianOf(yardstick.samples, "ms")),
          "Peak memory": megabytes(maxOf(samples, "peak")),
        };

  const rows = [rowOf("Scenario 12, which is solved", "", yardstick)];
  for (const { name, limit } of quick ? OVERSIZED.filter((_, index) => index % 5 === 0) : OVERSIZED) {
    rows.push(rowOf(name, limit, await measure(`refusals: ${name}`, "refusal", { name, repeats }, PATIENCE)));
  }
  const method = "Whole processes of the command on inputs that are past one limit each. Times are medians.";
  return { title: "Refusals", method, rows };
}
