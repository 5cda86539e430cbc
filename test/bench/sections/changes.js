import { measure } from "../measure.js";
import { excuse, figure, megabytes, percent, target, time, times } from "../report.js";
import { range } from "../scenarios.js";
import { maxOf, median, medianOf, p95, pluck } from "../statistics.js";
import { coldOf, PATIENCE } from "./cold.js";

export const FAILURE = "a used host fails";

/** The re-solves of one scenario, with the engine's defaults. */
export function changesOf({ id, label, parameters }, { quick }) {
  const repeats = quick ? { least: 3, most: 10, seconds: 2 } : { least: 5, most: 40, seconds: 45 };
  return measure(`changes: ${label}`, "changes", { parameters, allKinds: id >= 9, repeats }, PATIENCE);
}

export async function changes(options) {
  const [rows, medians, tails, failures] = [[], [], [], new Map()];
  for (const scenario of options.pick(range(0, 12), [4, 7, 10, 11])) {
    const { id, label } = scenario;
    const cold = await coldOf(scenario, options);
    const result = await changesOf(scenario, options);
    if (result.hung || result.error) {
      rows.push({ Scenario: label, Change: "the last one", Median: excuse(result) });
      for (const findings of [medians, tails]) findings.push({ id, text: `${id}: ${excuse(result)}`, met: false });
    }
    if (result.samples.length === 0) continue;

    const names = id >= 9 ? new Set(pluck(result.samples, "kind")) : [FAILURE];
    const kinds = [...names].map((kind) => summarize(kind, result.samples));
    rows.push(...kinds.map((kind) => ({ Scenario: label, ...cells(kind, cold) })));
    medians.push(slowest(id, kinds, "ms", cold, 20));
    tails.push(slowest(id, kinds, "tail", cold, 4));
    failures.set(id, kinds[0].samples);
  }
  const method = `From the mutation to the emitted plan, with the engine's defaults: a worker, a gap of 1e-4, and shedding. The kinds
take turns on one engine. Every plan is checked, and some are compared with a cold solve. Plan changes and the share
of the time outside the solver are medians; the solver's time includes the messages to and from its worker.`;
  const targets = [
    target("3. One change on 9 to 12: each kind's median 20× faster than cold", range(9, 12), medians),
    target("3. One change on 9 to 12: each kind's p95 4× faster than cold", range(9, 12), tails),
    target("3. Time outside the solver, from 9 to 12: grows more like the plan than the ILP", [12], scaling(failures)),
  ];
  return { title: "One change", method, rows, targets };
}

function summarize(kind, all) {
  const samples = all.filter((sample) => sample.kind === kind);
  return { kind, samples, ms: medianOf(samples, "ms"), tail: p95(pluck(samples, "ms")) };
}

function cells({ kind, samples, ms, tail }, cold) {
  return {
    Change: kind,
    Median: time(ms),
    p95: time(tail),
    "Cold ÷ median": times(cold.ms / ms),
    "Cold ÷ p95": times(cold.ms / tail),
    "Plan changes": figure(medianOf(samples, "changes")),
    "Outside the solver": percent(median(samples.map(({ outside, ms }) => outside / ms))),
    Runs: samples.length,
    "Runs that shed": samples.filter(({ shed }) => shed > 0).length,
    "Peak memory": megabytes(maxOf(samples, "peak")),
  };
}

function slowest(id, kinds, key, cold, wanted) {
  const [worst] = kinds.toSorted((a, b) => b[key] - a[key]);
  const ratio = cold.ms / worst[key];
  return { id, text: `${id}: ${times(ratio)} (${worst.kind})`, met: ratio >= wanted };
}

function scaling(failures) {
  if (!failures.has(9) || !failures.has(12)) return [];
  const growthOf = (key) => medianOf(failures.get(12), key) / medianOf(failures.get(9), key);
  const [outside, plan, ilp] = ["outside", "deployments", "columns"].map(growthOf);
  const text = `${times(outside)} when ${FAILURE}; the plan ${times(plan)}, the ILP ${times(ilp)}`;
  return [{ id: 12, text, met: outside <= Math.sqrt(plan * ilp) }];
}
