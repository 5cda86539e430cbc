import { KINDS } from "../kinds.js";
import { figure, times } from "../report.js";
import { range } from "../scenarios.js";
import { attempt } from "./attempt.js";
import { coldOf } from "./cold.js";

const GAP = 1e-4;
/** Joules: about what a deployment's host adds to its cost. */
const MOVE_COST = 1000;

/** Each changes a scenario's parameters, twists its text or gives other options. One with `kinds` times re-solves. */
const FAMILIES = [
  ...[1, 2, 3].map((seed) => ({ name: `seed ${seed}`, parameters: { seed } })),
  { name: "resources 1.05", parameters: { resources: 1.05 } },
  { name: "overload", twist: "overload", options: { gap: GAP, shed: true } },
  { name: "move cost", options: { moveCost: MOVE_COST }, kinds: ["failure", "arrival"] },
  {
    name: "cost that does not split",
    twist: "unsplit",
    options: { gap: GAP },
    onLargest: (limit) => ({ gap: 0.009, timeLimit: 4 * limit }),
  },
];

export async function families(options) {
  const rows = [];
  for (const family of FAMILIES.filter(options.isWanted)) {
    for (const scenario of options.pick(range(9, 12), [10])) {
      const cold = await coldOf(scenario, options);
      const input = inputFor(family, scenario, options);
      for (const kind of family.kinds ?? [undefined]) {
        const { ms, cells } = await attempt(`${family.name}: ${scenario.label}`, input, kind, options);
        const Family = kind ? `${family.name}: ${KINDS[kind]}` : family.name;
        const head = { Family, Scenario: scenario.label, Limit: `${input.options.timeLimit} s` };
        rows.push({ ...head, Time: cells.Time, "Time ÷ cold": times(ms / cold.ms), ...cells });
      }
    }
  }
  const method = `Timed as under Cold, and compared with the scenario's ordinary cold time. Where runs differ, the gap is the worst.

- Other seeds and scarce hardware ask for a proof of optimality; the rest for a gap of 1e-4.
- Overload leaves four fifths of the hosts that the requests need, and sheds.
- Move cost is a re-solve, at ${figure(MOVE_COST)} J a move.
- The cost that does not split is \`a·size²·frequency/1500 + b·size·1e5/frequency\`. Scenario 12 asks for a gap of 0.9%.`;
  return { title: "Harder families", method, rows };
}

function inputFor({ parameters, twist, options, kinds, onLargest }, scenario, { familyLimit, repeats }) {
  const isLargest = scenario.id === 12;
  return {
    parameters: { ...scenario.parameters, ...parameters },
    twist,
    kinds,
    options: { ...options, timeLimit: familyLimit, ...(isLargest && onLargest?.(familyLimit)) },
    repeats: kinds ? { most: isLargest ? 3 : 7 } : { ...repeats, seconds: repeats.seconds / 2 },
  };
}
