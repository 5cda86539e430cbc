import { PRICED } from "../block.js";
import type { Picks, Program } from "../program.js";
import { type Aim, type Minimize, Standing, type Watch } from "../standing.js";
import type { Outcome, Report, Task } from "../task.js";
import { type Attempt, amountsOf, exactly, exactTotal, settle, withoutLosses } from "./losses.js";
import { lowestPeak, peakOf } from "./peak.js";

/** Minimizes the losses rank by rank, then the peak if asked, then the cost. */
export async function optimize(whole: Program, task: Task, minimize: Minimize, watch: Watch): Promise<Outcome<Picks>> {
  const { gap, rival } = task;
  const attempt = attemptWith(minimize, watch, task.peak);
  const finish = task.peak ? lowestPeak : lowestCost;
  const ranked = whole.losses.filter(({ rank }) => rank !== PRICED);
  const unproven = (best: Outcome<Picks>["best"]): Outcome<Picks> => ({ best, distance: Infinity });

  // Most of the time nothing need be lost, and one minimization shows it.
  const reserve = ranked.length > 0 && task.seconds < Infinity ? task.seconds / 2 : 0;
  const lossless = { stage: "lossless", gap, reserve, rival: rival?.losses.length === 0 ? rival : undefined };
  const ideal = await finish(withoutLosses(whole, ranked), lossless, attempt);
  if (ideal.best || ranked.length === 0) return ideal;

  let [program, proven, contender] = [whole, true, rival];
  let picks: Picks | undefined;
  for (const rank of [...new Set(ranked.map((loss) => loss.rank))].sort((a, b) => a - b)) {
    const losses = ranked.filter((loss) => loss.rank === rank);
    const settled = await settle(program, losses, picks, attempt);
    if (settled instanceof Standing) return rival ? unproven("rival") : settled.outcome;
    ({ program, picks } = settled);
    proven &&= settled.proven;

    const rivalLosses = contender?.losses.filter((loss) => loss.rank === rank) ?? [];
    const lead = exactTotal(losses, picks) - rivalLosses.reduce((total, { weight }) => total + exactly(weight), 0n);
    if (contender && lead > 0n) return unproven("rival");
    if (lead < 0n) contender = undefined;
  }
  const outcome = await finish(program, { stage: "lossy", gap, start: picks, rival: contender }, attempt);
  return proven ? outcome : unproven(outcome.best);
}

async function lowestCost(program: Program, aim: Aim, attempt: Attempt): Promise<Outcome<Picks>> {
  const priced = program.losses.filter(({ rank }) => rank === PRICED);
  if (priced.length === 0) return (await attempt(program, aim)).outcome;

  const spread = program.cost.reduce((sum, cost, column) => sum + Math.abs(cost) * program.upper[column], 0);
  if (priced[0].weight <= spread) {
    const cost = amountsOf(program, priced, ({ weight }) => weight).map(
      (price, column) => price + program.cost[column],
    );
    return (await attempt({ ...program, cost }, { ...aim, objective: program.cost })).outcome;
  }

  // No saving pays for one more loss, and adding so large a price would drown the costs.
  const settled = await settle(program, priced, aim.start, attempt);
  if (settled instanceof Standing) return aim.rival ? { best: "rival", distance: Infinity } : settled.outcome;
  if (aim.rival && exactTotal(priced, settled.picks) > 0n) return { best: "rival", distance: Infinity };
  const { outcome } = await attempt(settled.program, { ...aim, start: settled.picks });
  return settled.proven ? outcome : { best: outcome.best, distance: Infinity };
}

function attemptWith(minimize: Minimize, watch: Watch, byPeak: boolean): Attempt {
  return async (program, aim, share = 1) => {
    const spared = watch.seconds() < Infinity ? watch.seconds() * (1 - share) : 0;
    const standing: Standing = new Standing(program.cost, aim, {
      interrupted: watch.interrupted,
      seconds: () => watch.seconds() - (standing.picks ? spared : 0),
      report: (report) => watch.report(inCallersTerms(report)),
    });
    const inCallersTerms = ({ phase, value, distance }: Report): Report => {
      if (byPeak) return { phase, value: standing.picks && peakOf(program, standing.picks), distance: Infinity };
      return aim.whole ? { phase, distance: Infinity } : { phase, value, distance };
    };
    if (!standing.done) await minimize(program, standing);
    return standing;
  };
}
