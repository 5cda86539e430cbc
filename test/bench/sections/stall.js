import { excuse, percent, target, time } from "../report.js";
import { maxOf, medianOf, pluck } from "../statistics.js";
import { changesOf } from "./changes.js";
import { coldOf } from "./cold.js";

export async function stall(options) {
  const [rows, findings] = [[], []];
  for (const scenario of options.pick([12], [11])) {
    const { id, label } = scenario;
    const cold = await coldOf(scenario, options);
    const result = await changesOf(scenario, options);
    for (const kind of new Set(pluck(result.samples, "kind"))) {
      const samples = result.samples.filter((sample) => sample.kind === kind);
      const longest = maxOf(samples, "stall");
      rows.push({
        Scenario: label,
        Change: kind,
        "Median stall": time(medianOf(samples, "stall")),
        "Longest stall": time(longest),
        "Share of cold": percent(longest / cold.ms),
        Runs: samples.length,
      });
    }
    if (result.samples.length === 0) {
      rows.push({ Scenario: label, "Longest stall": excuse(result) });
      continue;
    }
    const longest = maxOf(result.samples, "stall");
    const text = `${percent(longest / cold.ms)}: ${time(longest)} of ${time(cold.ms)}`;
    findings.push({ id, text, met: longest <= 0.02 * cold.ms });
  }
  const method = `The longest wait between two turns of a 1 ms timer in the caller's thread, from just before the mutation to the
emitted plan, during the re-solves under One change.`;
  const targets = [target("Event loop: no stall above 2% of cold during a re-solve of 12", [12], findings)];
  return { title: "Event-loop stalls", method, rows, targets };
}
