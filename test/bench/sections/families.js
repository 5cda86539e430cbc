import { measure } from "../measure.js";
import { excuse, figure, gapText, megabytes, target, time, times } from "../report.js";
import { range } from "../scenarios.js";
import { maxOf, medianOf } from "../statistics.js";
import { FAILURE } from "./changes.js";
import { coldOf } from "./cold.js";

const GAP = 1e-4;
/** Joules: about what a deployment's host adds to its cost. */
const MOVE_COST = 1000;

/** Each changes a scenario's parameters, twists its text or gives other options. */
const FAMILIES = [
  ...[1, 2, 3].map((seed) => ({ name: `seed ${seed}`, parameters: { seed } })),
  { name: "resources 1.05", parameters: { resources: 1.05 } },
  { name: "overload", twist: "overload", options: { gap: GAP, shed: true } },
  { name: "move cost", options: { moveCost: MOVE_COST }, isChange: true },
];

export async function families(options) {
  const { familyLimit } = options;
  const [rows, ordinary, largest] = [[], [], []];
  for (const family of FAMILIES) {
    for (const scenario of options.pick(range(9, 12), [10])) {
      rows.push((await attempt(family, scenario, familyLimit, options)).row);
    }
  }
  for (const scenario of options.pick(range(0, 12), [4, 7, 10])) {
    const { id } = scenario;
    const [gap, limit] = id === 12 ? [0.009, 4 * familyLimit] : [GAP, familyLimit];
    const family = { name: "cost that does not split", twist: "unsplit", options: { gap } };
    const { row, worst, ratio } = await attempt(family, scenario, limit, options);
    rows.push(row);
    const outcome = worst?.done ? times(ratio) : `gap ${row.Gap ?? "none proven"} after ${row.Time}`;
    ordinary.push({ id, text: `${id}: ${outcome}`, met: worst?.done && ratio <= 20 });
    const text = worst ? `gap ${row.Gap} in ${row.Time}, with ${megabytes(worst.wasm)} of heap` : row.Time;
    largest.push({ id, text, met: (worst?.gap ?? Infinity) < 0.01 && worst.wasm <= 2 ** 31 });
  }
  const method = `Timed as under Cold, and compared with the scenario's ordinary cold time. Where runs differ, the gap is the worst.

- Other seeds and scarce hardware ask for a proof of optimality; the rest for a gap of 1e-4.
- Overload leaves four fifths of the hosts that the requests need, and sheds.
- Move cost is a re-solve after a used host fails, at ${figure(MOVE_COST)} J a move.
- The cost that does not split is \`a·size²·frequency/1500 + b·size·1e5/frequency\`. Scenario 12 asks for a gap of 0.9%.`;
  const targets = [
    target("4. Cost that does not split, 0 to 11: within 1e-4 in at most 20× cold", range(0, 11), ordinary),
    target("4. Cost that does not split, 12: a gap under 1%, inside the 2 GiB WASM heap", [12], largest),
  ];
  return { title: "Harder families", method, rows, targets };
}

async function attempt({ name, isChange, twist, ...family }, scenario, timeLimit, options) {
  const cold = await coldOf(scenario, options);
  const input = {
    parameters: { ...scenario.parameters, ...family.parameters },
    twist,
    options: { ...family.options, timeLimit },
    repeats: { ...options.repeats, seconds: options.repeats.seconds / (isChange ? 1 : 3) },
  };
  // The limit is the solver's: formulating comes on top, and so does the first plan before a change.
  const result = await measure(`${name}: ${scenario.label}`, isChange ? "changes" : "solve", input, 2 * timeLimit);
  const samples = result.samples.filter(({ kind }) => !isChange || kind === FAILURE);
  const head = { Family: name, Scenario: scenario.label, Limit: `${timeLimit} s` };
  if (samples.length === 0) return { row: { ...head, Time: excuse(result) } };

  const [worst] = samples.toSorted((a, b) => (b.gap ?? Number.MAX_VALUE) - (a.gap ?? Number.MAX_VALUE));
  const ms = medianOf(samples, "ms");
  const row = {
    ...head,
    Time: time(ms),
    "Time ÷ cold": times(ms / cold.ms),
    Status: worst.status,
    Gap: gapText(worst.gap),
    Shed: maxOf(samples, "shed"),
    Columns: figure(worst.columns),
    Runs: samples.length,
    "Peak memory": megabytes(samples[0].peak),
  };
  return { row, worst, ratio: ms / cold.ms };
}
