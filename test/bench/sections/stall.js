import { KINDS } from "../kinds.js";
import { excuse, percent, time } from "../report.js";
import { maxOf, medianOf, pluck } from "../statistics.js";
import { changesOf, ofKind } from "./changes.js";
import { coldOf } from "./cold.js";

export async function stall(options) {
  const rows = [];
  for (const scenario of options.pick([12], [11])) {
    const { label } = scenario;
    const cold = await coldOf(scenario, options);
    const { now: result } = await changesOf(scenario, { ...options, earlier: undefined });
    for (const kind of new Set(pluck(result.samples, "kind"))) {
      const samples = ofKind(result, kind);
      const longest = maxOf(samples, "stall");
      rows.push({
        Scenario: label,
        Change: KINDS[kind],
        "Median stall": time(medianOf(samples, "stall")),
        "Longest stall": time(longest),
        "Share of cold": percent(longest / cold.ms),
        Runs: samples.length,
      });
    }
    if (result.samples.length === 0) rows.push({ Scenario: label, "Longest stall": excuse(result) });
  }
  const method = `The longest wait between two turns of a 1 ms timer in the caller's thread, from just before the mutation to the
emitted plan, during the re-solves under One change.`;
  return { title: "Event-loop stalls", method, rows };
}
