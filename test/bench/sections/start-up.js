import { resolve } from "node:path";
import { CURRENT, videoDemoOf } from "../builds.js";
import { measure } from "../measure.js";
import { beside, excuse, time, times } from "../report.js";
import { medianOf } from "../statistics.js";
import { PATIENCE } from "./cold.js";

const WAYS = {
  command: "`remapper solve`",
  solve: "A program that calls `solve`",
  engine: "A program that awaits an engine's first plan",
};

export async function startUp({ model, quick, earlier }) {
  const file = model ? resolve(model) : videoDemoOf(earlier ?? CURRENT);
  const builds = earlier ? [CURRENT, earlier] : [CURRENT];
  const repeats = { least: 3, most: quick ? 3 : 15, seconds: 15 };
  const result = await measure("start-up", "start-up", { file, builds, repeats }, PATIENCE);
  const msOf = (way, build) =>
    medianOf(
      result.samples.filter((one) => one.way === way && one.build === build?.name),
      "ms",
    );
  const rowOf = ([way, Process]) => ({
    Process,
    Median: time(msOf(way, CURRENT)),
    '÷ `node -e ""`': times(msOf(way, CURRENT) / msOf("bare")),
    ...beside(earlier, msOf(way, CURRENT), msOf(way, earlier)),
  });
  const rows =
    result.samples.length === 0
      ? [{ Process: "any", Median: excuse(result) }]
      : [{ Process: '`node -e ""`', Median: time(msOf("bare")) }, ...Object.entries(WAYS).map(rowOf)];
  const method = `Whole processes, in turns, on ${model ?? "the video demo"}, with NODE_EXTRA_CA_CERTS and NODE_OPTIONS unset.`;
  return { title: "Start-up", method, rows };
}
