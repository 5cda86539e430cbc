import { measureInTurns } from "../measure.js";
import { beside, excuse, figure, gapText, megabytes, time } from "../report.js";
import { maxOf, medianOf } from "../statistics.js";
import { ofKind } from "./changes.js";

/**
 * Cold solves, or with a `kind` the re-solves after that change, in each build. `input.options.timeLimit` may cut them
 * short, so the cells give the worst gap beside the time. `ms` is the median, and NaN where there is none.
 */
export async function attempt(label, input, kind, options) {
  const { earlier } = options;
  function summary(result) {
    const samples = kind ? ofKind(result, kind) : result.samples;
    const [worst] = samples.toSorted((a, b) => (b.gap ?? Number.MAX_VALUE) - (a.gap ?? Number.MAX_VALUE));
    return { ...result, samples, worst, ms: medianOf(samples, "ms") };
  }

  // The limit is the solver's: formulating comes on top, and so does the first plan before a change.
  const results = await measureInTurns(label, kind ? "changes" : "solve", input, 2 * input.options.timeLimit, options);
  const [now, before] = [summary(results.now), earlier && summary(results.before)];
  const { samples, worst, ms } = now;
  if (!worst) return { ms, cells: { Time: excuse(now) } };
  const cells = {
    Time: time(ms),
    Gap: gapText(worst.gap),
    Shed: maxOf(samples, "shed"),
    Columns: figure(worst.columns),
    Runs: samples.length,
    "Peak memory": megabytes(samples[0].peak),
    ...beside(earlier, ms, before?.ms),
    ...(before?.worst && { "Its gap": gapText(before.worst.gap), "Its memory": megabytes(before.samples[0].peak) }),
  };
  return { ms, cells };
}
