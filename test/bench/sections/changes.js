import { KINDS } from "../kinds.js";
import { measureInTurns } from "../measure.js";
import { beside, excuse, figure, megabytes, percent, time, times } from "../report.js";
import { range } from "../scenarios.js";
import { geometricMean, maxOf, median, medianOf, p95, pluck } from "../statistics.js";
import { coldOf, PATIENCE } from "./cold.js";

const kindsOf = ({ id }) => (id >= 9 ? Object.keys(KINDS) : ["failure", "recovery"]);

/** The re-solves of one scenario, with the engine's defaults. Every build gets as many, so that their p95 compare. */
export function changesOf(scenario, options) {
  const { quick } = options;
  const { id, label, parameters } = scenario;
  const input = { parameters, kinds: kindsOf(scenario), repeats: { most: quick ? 4 : id === 12 ? 10 : 20 } };
  return measureInTurns(`changes: ${label}`, "changes", input, PATIENCE, options);
}

export const ofKind = ({ samples }, kind) => samples.filter((sample) => sample.kind === kind);

export async function changes(options) {
  const { earlier } = options;
  const rows = [];
  const large = Object.fromEntries(Object.keys(KINDS).map((kind) => [kind, []]));
  for (const scenario of options.pick(range(earlier ? 9 : 0, 12), [4, 7, 10, 11])) {
    const { id, label } = scenario;
    const cold = await coldOf(scenario, options);
    const { now: result, before: earlierResult } = await changesOf(scenario, options);
    if (result.hung || result.error) rows.push({ Scenario: label, Change: "the last one", Median: excuse(result) });
    for (const kind of id >= 9 ? kindsOf(scenario) : ["failure"]) {
      const samples = ofKind(result, kind);
      if (samples.length === 0) continue;
      const [now, before] = [timesOf(samples), timesOf(earlier ? ofKind(earlierResult, kind) : [])];
      rows.push({ Scenario: label, Change: KINDS[kind], ...cells(samples, cold), ...comparison(earlier, now, before) });
      if (id >= 9) large[kind].push({ now, before });
    }
  }
  for (const [kind, pairs] of Object.entries(large)) {
    if (earlier && pairs.length > 1)
      rows.push({ Scenario: "geometric mean", Change: KINDS[kind], ...means(earlier, pairs) });
  }
  const method = `From the mutation to the emitted plan, with the engine's defaults: a worker, a gap of 1e-4, and shedding. The kinds
take turns on one engine. Every plan is checked, and some are compared with a cold solve. Plan changes and the share
of the time outside the solver are medians; the solver's time includes the messages to and from its worker.`;
  return { title: "One change", method, rows };
}

const timesOf = (samples) => ({ ms: medianOf(samples, "ms"), tail: p95(pluck(samples, "ms")) });

const comparison = (earlier, now, before) => ({
  ...beside(earlier, now.ms, before.ms),
  ...beside(earlier, now.tail, before.tail, ", p95"),
});

function means(earlier, pairs) {
  const [now, before] = ["now", "before"].map((build) => ({
    ms: geometricMean(pairs.map((pair) => pair[build].ms)),
    tail: geometricMean(pairs.map((pair) => pair[build].tail)),
  }));
  return { Median: time(now.ms), p95: time(now.tail), ...comparison(earlier, now, before) };
}

function cells(samples, cold) {
  const { ms, tail } = timesOf(samples);
  return {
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
