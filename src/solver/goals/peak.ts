import { PRICED } from "../block.js";
import { withRow } from "../extend.js";
import type { Picks, Program } from "../program.js";
import type { Aim, Standing } from "../standing.js";
import type { Outcome } from "../task.js";
import { type Attempt, amountsOf } from "./losses.js";

interface Candidate {
  readonly picks: Picks;
  readonly peak: number;
  /** The amount of priced losses. */
  readonly lost: number;
  readonly score: number;
}

export function peakOf({ peaks }: Program, picks: Picks): number {
  const peak = picks.reduce((greatest, column) => Math.max(greatest, peaks?.[column] ?? -Infinity), -Infinity);
  return peak === -Infinity ? 0 : peak;
}

/** Minimizes the greatest peak plus the priced losses, by bisection over the peaks that there are; then the cost. */
export async function lowestPeak(program: Program, aim: Aim, attempt: Attempt): Promise<Outcome<Picks>> {
  const priced = program.losses.filter(({ rank }) => rank === PRICED);
  const price = priced[0]?.weight ?? 0;
  const lost = amountsOf(program, priced, () => 1);
  const ceilings = distinct(program.peaks ?? new Float64Array());
  const under = (ceiling: number): Program => ({
    ...program,
    upper: program.upper.map((upper, column) => ((program.peaks?.[column] ?? ceiling) <= ceiling ? upper : 0)),
  });

  const candidates: Candidate[] = [];
  async function probe(ceiling: number, given: Partial<Aim> = {}): Promise<[Standing, Candidate?]> {
    const standing = await (price > 0
      ? attempt(
          { ...under(ceiling), cost: lost },
          { ...given, stage: `${aim.stage} priced`, gap: 0, whole: true, guide: program.cost },
        )
      : attempt(under(ceiling), { ...given, stage: aim.stage, gap: Infinity }));
    const { picks } = standing;
    if (!picks) return [standing];
    const [peak, amount] = [peakOf(program, picks), price > 0 ? standing.cost : 0];
    candidates.push({ picks, peak, lost: amount, score: peak + price * amount });
    return [standing, candidates.at(-1)];
  }
  const bestScore = (): number => Math.min(...candidates.map(({ score }) => score));

  const [first, top] = await probe(Infinity, { start: aim.start, reserve: aim.reserve });
  if (!top) return aim.rival ? { best: "rival", distance: Infinity } : first.outcome;

  // Where earlier ranks leave only solutions without peaks, there is nothing to lower.
  const isEmpty = top.picks.every((column) => !Number.isFinite(program.peaks?.[column]));
  if (isEmpty) return { best: top.picks, distance: first.done ? 0 : Infinity };

  // Each range of ceilings comes with an amount that no solution under them gets below.
  const open = [{ low: 0, high: ceilings.indexOf(top.peak) - 1, least: top.lost }];
  let floor = first.done ? Infinity : ceilings[0];
  for (let range = open.pop(); range; range = open.pop()) {
    const { low, high, least } = range;
    if (low > high || ceilings[low] + price * least > bestScore()) continue;
    const middle = (low + high) >> 1;
    const [standing, found] = floor === Infinity ? await probe(ceilings[middle]) : [];
    if (!standing?.done) floor = Math.min(floor, ceilings[low] + price * least);
    else open.push({ low: middle + 1, high, least });
    if (standing?.done && found) open.push({ low, high: ceilings.indexOf(found.peak) - 1, least: found.lost });
  }

  const score = bestScore();
  floor = Math.min(floor, score);
  const { rival } = aim;
  if (rival && (rival.peak < score || (rival.peak > score && isWithin(aim.gap, rival.peak, score)))) {
    return { best: "rival", distance: rival.peak - floor };
  }

  let best: Standing | undefined;
  let isProven = true;
  for (const { picks, peak, lost: amount } of candidates.filter((candidate) => candidate.score === score)) {
    const tied = price > 0 ? withRow(under(peak), lost, -Infinity, amount) : under(peak);
    const standing = await attempt(tied, { ...aim, start: picks, rival: rival?.peak === score ? rival : undefined });
    isProven &&= standing.outcome.distance === 0;
    if (!best || (best.rival && !standing.rival) || (!standing.rival && standing.cost < best.cost)) best = standing;
  }
  // The least distance that is not a proof: the peak is the lowest, and the cost may not be.
  return { best: best?.outcome.best, distance: score - floor || (isProven ? 0 : Number.MIN_VALUE) };
}

const isWithin = (gap: number, a: number, b: number): boolean => a - b <= gap * Math.min(Math.abs(a), Math.abs(b));

function distinct(values: Float64Array): Float64Array {
  return values.toSorted().filter((value, index, sorted) => value > -Infinity && value !== sorted[index - 1]);
}
