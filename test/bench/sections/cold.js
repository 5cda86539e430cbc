import { measureInTurns } from "../measure.js";
import { beside, excuse, figure, megabytes, time } from "../report.js";
import { range } from "../scenarios.js";
import { geometricMean, medianOf, pluck } from "../statistics.js";

/** Seconds. Far beyond any run: it only keeps a bug from holding up the rest. */
export const PATIENCE = 120;

/** What the other sections compare with. `ms` is the median, and NaN where there is none. */
export const coldOf = async (scenario, options) => (await coldIn(scenario, { ...options, earlier: undefined })).now;

async function coldIn({ label, parameters, optimum }, options) {
  const input = { parameters, optimum, repeats: { ...options.repeats, least: 3 } };
  const { now, before } = await measureInTurns(`cold: ${label}`, "solve", input, PATIENCE, options);
  const summary = (result) => ({ ...result, ms: medianOf(result.samples, "ms"), first: result.samples[0] });
  return { now: summary(now), before: before && summary(before) };
}

export async function cold(options) {
  const { earlier } = options;
  const [rows, large] = [[], []];
  for (const scenario of options.pick(range(0, 12), range(0, 11))) {
    const { now: result, before } = await coldIn(scenario, options);
    const own = result.first ? cells(result) : { Cold: excuse(result) };
    rows.push({ Scenario: scenario.label, ...own, ...beside(earlier, result.ms, before?.ms) });
    if (scenario.id >= 9) large.push({ id: scenario.id, ms: result.ms, before: before?.ms });
  }
  if (large.length > 1) {
    const [ms, before] = ["ms", "before"].map((key) => geometricMean(pluck(large, key)));
    rows.push({
      Scenario: `geometric mean of ${pluck(large, "id").join(", ")}`,
      Cold: time(ms),
      ...beside(earlier, ms, before),
    });
  }
  const method = `From model text to a checked plan that is proven optimal, in a fresh process that has loaded HiGHS and solved
one small unrelated model. Times are medians; the first run, before the JIT compiler has warmed up, stands apart.
Peak memory is the process's resident set, up to the end of its first run.`;
  return { title: "Cold", method, rows };
}

function cells({ samples, ms, first }) {
  return {
    Columns: figure(first.columns),
    Rows: figure(first.rows),
    Cold: time(ms),
    Parse: time(medianOf(samples, "parse")),
    Formulate: time(medianOf(samples, "formulate")),
    Solve: time(medianOf(samples, "solve")),
    "First run": time(first.ms),
    Runs: samples.length,
    "Peak memory": megabytes(first.peak),
  };
}
