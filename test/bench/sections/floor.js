import { measure } from "../measure.js";
import { excuse, time, times } from "../report.js";
import { range } from "../scenarios.js";
import { medianOf } from "../statistics.js";
import { coldOf } from "./cold.js";

export async function floor(options) {
  const rows = [];
  for (const scenario of options.pick(range(0, 12), [10, 11])) {
    const { label } = scenario;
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
  }
  const method = `HiGHS with its default options on the finished pooled ILP, passed as arrays: its relaxation alone, which is a
bound and not yet a plan, and the whole MIP at a gap of 0 with only the requests' columns integer. Medians, with a
limit of ${options.peerLimit} s. Cold includes parsing, formulating and checking; these do not.`;
  return { title: "Against bare HiGHS", method, rows };
}

async function against(cold, { label, parameters, optimum }, whole, { peerLimit, repeats }) {
  const input = { parameters, optimum, whole, repeats: { ...repeats, seconds: repeats.seconds / 2 } };
  const result = await measure(`bare ${whole ? "MIP" : "LP"}: ${label}`, "floor", input, peerLimit);
  if (result.error) return { time: excuse(result), text: excuse(result) };
  const isBound = result.samples.length === 0;
  const ms = isBound ? 1000 * peerLimit : medianOf(result.samples, "ms");
  const ratio = cold.ms / ms;
  return { time: isBound ? excuse(result) : time(ms), text: `${isBound ? "< " : ""}${times(ratio)}` };
}
