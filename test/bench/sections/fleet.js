import { CURRENT, videoDemoOf } from "../builds.js";
import { KINDS } from "../kinds.js";
import { figure, times } from "../report.js";
import { attempt } from "./attempt.js";

const VARIANTS = [
  { name: "plain" },
  { name: "move cost", options: { moveCost: 2 } },
  { name: "overload", twist: "cramped" },
];

export async function fleet(options) {
  const { earlier, quick, familyLimit: timeLimit } = options;
  // An earlier build may not read today's demo.
  const source = { file: videoDemoOf(earlier ?? CURRENT), copies: quick ? 25 : 250 };
  const rows = [];
  for (const { name, twist, options: given } of VARIANTS.filter(options.isWanted)) {
    const once = { ...source, twist, options: { gap: 1e-4, shed: true, timeLimit }, repeats: { most: 1 } };
    const cold = await attempt(`fleet, cold: ${name}`, once, undefined, options);
    if (!given) rows.push({ Fleet: name, Work: "cold", Time: "", "Cold ÷ time": "", ...cold.cells });
    const input = { ...source, twist, options: { ...given, timeLimit }, kinds: ["failure"], repeats: { most: 7 } };
    const { ms, cells } = await attempt(`fleet: ${name}`, input, "failure", options);
    rows.push({ Fleet: name, Work: KINDS.failure, "Cold ÷ time": times(cold.ms / ms), ...cells });
  }
  const method = `The hosts and cameras of the video demo, ${figure(source.copies)} times over, with watts and frame rates that vary a little. The
options are the engine's defaults, with a limit of ${timeLimit} s. A move costs 2 W. Under overload each host holds one deployment.`;
  return { title: "A large fleet", method, rows };
}
