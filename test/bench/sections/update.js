import { measure } from "../measure.js";
import { excuse, figure, percent, time } from "../report.js";
import { maxOf, medianOf } from "../statistics.js";
import { PATIENCE } from "./cold.js";

export async function update({ quick }) {
  const count = 10_000;
  const label = `${figure(count)} hosts and ${figure(count)} requests`;
  const repeats = { least: 5, most: quick ? 5 : 15, seconds: 10 };
  const result = await measure(`update: ${label}`, "update", { count, repeats }, PATIENCE);
  const method = `\`model.update\` with the whole inventory, in which one value has changed, beside \`createModel\` on the same data.
With an engine attached, the call also recomputes the ILP's blocks; the solve is not in it. Times are medians.`;
  const section = { title: "A whole inventory", method };
  if (result.samples.length === 0) return { ...section, rows: [{ Model: label, createModel: excuse(result) }] };

  const [create, bare, withEngine] = ["create", "update", "withEngine"].map((key) => medianOf(result.samples, key));
  const blocks = maxOf(result.samples, "blocks");
  const cell = (ms) => `${time(ms)}, ${percent(ms / create)}`;
  const rows = [
    { Model: label, createModel: time(create), update: cell(bare), "With an engine": cell(withEngine), Blocks: blocks },
  ];
  return { ...section, rows };
}
