import { measure } from "../measure.js";
import { bestKnownAssignments, packingData } from "../packing/data.js";
import { excuse, figure, gapText, megabytes, percent, time, times } from "../report.js";
import { maxOf, mean, medianOf, pluck } from "../statistics.js";
import { ofKind } from "./changes.js";

const METHOD = `Each solver has one run with the same time limit, which does not count parsing, formulating and checking. Bare HiGHS
solves the compact ILP with its default options. Every plan is checked against the data's own numbers.`;

/** Leaves a section empty where the public data is missing. */
const withData = (title, section) => async (options) => ({
  title,
  ...(packingData ? await section(options) : { method: "Skipped: PACKING_DIR is not set.", rows: [] }),
});

/** Runs the three solvers on each wanted case. `cellOf` words the quality of a plan. */
async function compare(options, cases, cellOf) {
  const runs = [];
  for (const one of cases.filter(options.isWanted)) {
    const seconds = options.quick ? one.seconds / 10 : one.seconds;
    const run = async (solver) => {
      const result = await measure(
        `${one.name}, ${solver}`,
        "packing",
        { source: one.source, solver, seconds },
        1.3 * seconds + 5,
      );
      const [sample] = result.samples;
      if (sample?.cost !== undefined) return { sample, cell: cellOf(sample, one) };
      return {
        cell: result.error ? "failed" : sample?.columns ? `${figure(sample.columns / 1e6)} million columns` : "no plan",
      };
    };
    const [{ sample, cell }, fit, highs] = [await run("remapper"), await run("best fit"), await run("highs")];
    const row = {
      Data: one.name,
      Limit: `${seconds} s`,
      Remapper: cell,
      "Proven gap": sample && gapText(sample.gap),
      "In all": sample && time(sample.ms),
      "Peak memory": sample && megabytes(sample.peak),
      "Best fit": fit.cell,
      "Bare HiGHS": highs.cell,
    };
    runs.push({ ...one, sample, row });
  }
  return runs;
}

const costOf = ({ cost }) => figure(cost);

export const cloud = withData("Cloud balancing", async (options) => {
  const cases = [[100], [200], [400], [800], [1600], [1600, 10]].map(([computers, copies = 1]) => ({
    name: `${figure(computers * copies)} computers`,
    source: { kind: "cloud", computers, copies },
    seconds: copies > 1 ? 60 : 10,
  }));
  const method = `${METHOD} The cost is that of the computers in use. The last is ten copies of the largest file.`;
  return { method, rows: pluck(await compare(options, cases, costOf), "row") };
});

export const assignment = withData("Generalized assignment", async (options) => {
  const cases = Object.entries(bestKnownAssignments()).map(([file, known]) => ({
    name: file.replace(".txt", ""),
    source: { kind: "assignment", file },
    seconds: 10,
    known: known.bestKnown,
  }));
  const excessOf = ({ cost }, { known }) => cost / known - 1;
  const runs = await compare(options, cases, (...run) => percent(excessOf(...run)));
  const excesses = runs.map((run) => (run.sample ? excessOf(run.sample, run) : Infinity));
  const method = `${METHOD} A cell is the cost above the best known.`;
  return { method, rows: [...pluck(runs, "row"), { Data: "Mean", Remapper: percent(mean(excesses)) }] };
});

export const gpus = withData("GPU cluster", async (options) => {
  const cases = ["default", "gpuspec33"].map((list) => ({
    name: list,
    source: { kind: "gpuCluster", list },
    seconds: 20,
  }));
  const method = `${METHOD} A cell is the share of all GPUs that is allocated, and the gap is that of the served priority.`;
  return { method, rows: pluck(await compare(options, cases, ({ allocated }) => percent(allocated)), "row") };
});

export async function replicas(options) {
  const cases = [undefined, "zone", "host"].map((apart) => ({
    name: apart ? `apart by ${apart}` : "anywhere",
    source: { kind: "replicas", count: 1000, apart },
    seconds: 10,
  }));
  const method = `${METHOD} The data is generated: 1,000 services of three replicas, and 1,000 hosts of six sizes in three zones.`;
  return { title: "Replicas", method, rows: pluck(await compare(options, cases, costOf), "row") };
}

export const packingChanges = withData("One change to a packing", async (options) => {
  const cases = [
    { name: "1,600 computers", source: { kind: "cloud", computers: 1600 }, timeLimit: 10, moveCost: 1000 },
    {
      name: "GPU cluster, 85% of its pods",
      source: { kind: "gpuCluster", list: "default", share: 0.85 },
      timeLimit: 20,
      moveCost: 1,
    },
  ];
  const rows = [];
  for (const { name, source, ...settings } of cases.filter(options.isWanted)) {
    const input = { source, options: settings, count: options.quick ? 3 : 15 };
    const result = await measure(`changes: ${name}`, "packing-changes", input, 2 * settings.timeLimit);
    const [cold] = ofKind(result, "cold");
    if (!cold) rows.push({ Data: name, Cold: excuse(result) });
    for (const [kind, label] of Object.entries(
      cold ? { failure: "A used host fails", arrival: "A request arrives" } : {},
    )) {
      const samples = ofKind(result, kind);
      const gaps = pluck(samples, "gap");
      rows.push({
        Data: name,
        Change: label,
        Cold: time(cold.ms),
        Median: time(medianOf(samples, "ms")),
        "Faster than cold": times(cold.ms / medianOf(samples, "ms")),
        Slowest: time(maxOf(samples, "ms")),
        "Worst gap": gapText(gaps.includes(null) ? null : Math.max(...gaps)),
        "Moved or stopped elsewhere": figure(pluck(samples, "needless").reduce((a, b) => a + b, 0)),
      });
    }
  }
  const method = `From mutation to emitted plan, on an engine with a move cost. Failures and arrivals take turns, and failed hosts
stay away. The last column counts, over all of them, the deployments that moved or stopped though their host did not fail.`;
  return { method, rows };
});
