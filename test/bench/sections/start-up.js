import { measure } from "../measure.js";
import { excuse, target, time, times } from "../report.js";
import { medianOf, p95, pluck } from "../statistics.js";
import { PATIENCE } from "./cold.js";

export async function startUp({ model, quick }) {
  const input = { file: model, repeats: { least: 3, most: quick ? 5 : 25, seconds: 10 } };
  const result = await measure("start-up", "start-up", input, PATIENCE);
  const { samples } = result;
  const row = (Command, key) =>
    samples.length === 0
      ? { Command, Median: excuse(result) }
      : { Command, Median: time(medianOf(samples, key)), p95: time(p95(pluck(samples, key))), Runs: samples.length };
  const ratio = medianOf(samples, "ms") / medianOf(samples, "bare");
  const findings = [{ id: "model", text: samples.length > 0 ? times(ratio) : excuse(result), met: ratio <= 4 }];
  const subject = model ?? "the paper's example";
  return {
    title: "Start-up",
    method: `Whole processes, in turns, on ${subject}, with NODE_EXTRA_CA_CERTS and NODE_OPTIONS unset.`,
    rows: [row('`node -e ""`', "bare"), row("`remapper solve`", "ms")],
    targets: [target(`6. \`remapper solve\` on ${subject}: at most 4× \`node -e ""\``, ["model"], findings)],
  };
}
