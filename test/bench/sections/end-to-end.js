import { measure } from "../measure.js";
import { excuse, figure, gapText, time, times } from "../report.js";
import { medianOf } from "../statistics.js";
import { ofKind } from "./changes.js";
import { PATIENCE } from "./cold.js";

const GAP = 0.01;
const SHARE = 0.8;

export async function endToEnd(options) {
  const rows = [];
  for (const { label, parameters } of options.pick([7, 10, 9], [7])) {
    for (const join of ["max", "sum"].filter((name) => options.isWanted({ name }))) {
      const input = { parameters, join, share: SHARE, gap: GAP, failures: options.quick ? 3 : 5 };
      const result = await measure(`end to end: ${label}, ${join}`, "end-to-end", input, PATIENCE);
      rows.push({ Scenario: label, Children: join, ...cells(result) });
    }
  }
  const method = `Each implementation provides \`delay = a·size/frequency\` plus the greatest or the sum of its children's. A request's
budget is ${SHARE} of its delay in the best plan without budgets, or what a fast plan reaches if that is more. Cold is from
model text to a checked plan, with a gap of ${100 * GAP}% and the default time budget; without budgets, to a proven optimum. A
failure is timed on an engine with the same gap and no move cost; its time and changes are medians, its gap the worst.`;
  return { title: "End-to-end budgets", method, rows };
}

function cells(result) {
  const [[without], [cold], failures] = ["without", "cold", "failure"].map((kind) => ofKind(result, kind));
  if (!cold) return { Cold: excuse(result) };
  const ms = medianOf(failures, "ms");
  const gaps = failures.map(({ gap }) => gap);
  return {
    Binding: `${figure(100 * cold.binding)}%`,
    "Energy added": `${figure(100 * (cold.objective / without.objective - 1))}%`,
    Without: time(without.ms),
    Cold: time(cold.ms),
    "Cold ÷ without": times(cold.ms / without.ms),
    Gap: gapText(cold.gap),
    "A used host fails": time(ms),
    "Faster than cold": times(cold.ms / ms),
    Changes: figure(medianOf(failures, "changes")),
    "Its gap": gapText(gaps.includes(null) ? null : Math.max(...gaps)),
  };
}
