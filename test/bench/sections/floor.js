import { measure } from "../measure.js";
import { excuse, megabytes, target, time, times } from "../report.js";
import { range } from "../scenarios.js";
import { medianOf } from "../statistics.js";
import { coldOf } from "./cold.js";

export async function floor(options) {
  const [rows, speed, memory, aim] = [[], [], [], []];
  for (const scenario of options.pick(range(0, 12), [10, 11])) {
    const { id, label } = scenario;
    const cold = await coldOf(scenario, options);
    const lp = await against(cold, scenario, false, options);
    const mip = await against(cold, scenario, true, options);
    rows.push({
      Scenario: label,
      Cold: time(cold.ms),
      "Bare LP": lp.time,
      "Cold ÷ LP": lp.text,
      "Bare MIP": mip.time,
      "Cold ÷ MIP": mip.text,
    });
    speed.push({ id, text: `${id}: ${lp.text}`, met: lp.ratio <= 2 });
    aim.push({ id, text: lp.text, met: lp.ratio <= 1 / 3 });
    if (cold.first) memory.push({ id, text: megabytes(cold.first.peak), met: cold.first.peak < 1e9 });
  }
  const method = `HiGHS with its default options on the finished pooled ILP, passed as arrays: its relaxation alone, which is a
bound and not yet a plan, and the whole MIP at a gap of 0 with only the requests' columns integer. Medians, with a
limit of ${options.peerLimit} s. Cold includes parsing, formulating and checking; these do not.`;
  const targets = [
    target("2. Cold on 9 to 12: at most twice the bare LP", range(9, 12), speed),
    target("2. Cold on 12: under 1 GB", [12], memory),
    target("Beyond the floor: cold on 12 in a third of the bare LP's time", [12], aim),
  ];
  return { title: "Against bare HiGHS", method, rows, targets };
}

async function against(cold, { label, parameters, optimum }, whole, { peerLimit, repeats }) {
  const input = { parameters, optimum, whole, repeats: { ...repeats, seconds: repeats.seconds / 2 } };
  const result = await measure(`bare ${whole ? "MIP" : "LP"}: ${label}`, "floor", input, peerLimit);
  if (result.error) return { time: excuse(result), text: excuse(result) };
  const isBound = result.samples.length === 0;
  const ms = isBound ? 1000 * peerLimit : medianOf(result.samples, "ms");
  const ratio = cold.ms / ms;
  return { time: isBound ? excuse(result) : time(ms), ratio, text: `${isBound ? "< " : ""}${times(ratio)}` };
}
