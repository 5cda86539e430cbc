import { type Penalty, PRICED } from "../problem/block.js";
import type { BlockMip, Solution } from "../problem/block-mip.js";
import { withColumns, withRow } from "../problem/extend.js";
import type { SearchState, SolveParameters } from "../problem/search-state.js";
import type { WarmStart } from "../problem/task.js";

/** Minimizes one problem's cost. `share` is how much of the time that is left it may take. */
export type Attempt = (problem: BlockMip, parameters: SolveParameters, share?: number) => Promise<SearchState>;

/** A problem that is restricted to solutions whose penalties are no greater than the least that were found. */
export interface Settled {
  readonly problem: BlockMip;
  /** One that has them; undefined where only the warm start is known to. */
  readonly solution?: Solution;
  readonly proven: boolean;
  /** The last stage, if the problem has a row for it. */
  readonly stage?: string;
}

/** Weights are minimized in digits of this base: in a row of small whole numbers, tolerances decide nothing. */
const BASE = 10_000n;

export function withoutPenalties(problem: BlockMip, penalties: readonly Penalty[]): BlockMip {
  if (penalties.length === 0) return problem;
  const upper = problem.upper.slice();
  for (const { columns } of penalties) for (const column of columns) upper[column] = 0;
  return { ...problem, upper };
}

/** For each column, its amounts times `factorOf` their penalty. */
export function amountsOf(
  problem: BlockMip,
  penalties: readonly Penalty[],
  factorOf: (penalty: Penalty) => number,
): Float64Array {
  const perColumn = new Float64Array(problem.cost.length);
  for (const penalty of penalties) {
    const factor = factorOf(penalty);
    const { columns, amounts } = penalty;
    for (let k = 0; k < columns.length; k++) perColumn[columns[k]] += factor * amounts[k];
  }
  return perColumn;
}

/**
 * Minimizes the exact total of some penalties, digit by digit from the top. A solution may exceed the least total of the
 * leading digits and win on the later ones, so the excess is carried down as a column. Returns the last search state where
 * no solution was found.
 */
export async function settle(
  whole: BlockMip,
  penalties: readonly Penalty[],
  { start, warmStart }: Pick<SolveParameters, "start" | "warmStart">,
  attempt: Attempt,
): Promise<Settled | SearchState> {
  const weights = [...new Set(penalties.map(({ weight }) => weight))];
  const unit = weights.map(exactly).reduce(gcd);
  const units = new Map(weights.map((weight) => [weight, exactly(weight) / unit]));
  let place = 1n;
  while ([...units.values()].some((count) => count >= place * BASE)) place *= BASE;
  // Where a bound shows that the warm start has the least total, no solution has to be found.
  const known = warmStart && place === 1n ? costedBy(warmStart, penalties[0].rank, unit) : undefined;

  let [problem, solution, proven] = [whole, start, true];
  for (let carry = -1; ; place /= BASE) {
    const cost = amountsOf(problem, penalties, ({ weight }) => Number(((units.get(weight) ?? 0n) / place) % BASE));
    if (carry >= 0) cost[carry] = Number(BASE);
    const stage = `rank ${penalties[0].rank}${place === 1n ? "" : " leading"}`;
    const state = await attempt(
      { ...problem, cost },
      { stage, gap: 0, whole: true, surrogate: problem.cost, start: solution, warmStart: known },
      0.5,
    );
    const least = Math.min(state.cost, known?.cost ?? Infinity);
    if (least === Infinity) return state;
    solution = state.cost === least ? state.solution : undefined;
    proven &&= state.done;

    if (place === 1n) {
      const isUnpenalized = least === 0 && carry < 0;
      return {
        problem: isUnpenalized ? withoutPenalties(problem, penalties) : withRow(problem, cost, -Infinity, least),
        solution,
        proven,
        stage: isUnpenalized ? undefined : stage,
      };
    }
    // digits · x + spare ≤ least + n, and carry + spare = n: the later digits add up to less than n of these.
    const [limit, balance, n] = [problem.rowLower.length, problem.rowLower.length + 1, penalties.length];
    carry = problem.cost.length;
    problem = withRow(withRow(problem, cost, -Infinity, least + n), new Float64Array(), n, n);
    problem = withColumns(problem, [
      { cost: 0, upper: n, entries: [[balance, 1]] },
      {
        cost: 0,
        upper: n,
        entries: [
          [balance, 1],
          [limit, 1],
        ],
      },
    ]);
    solution = [...(solution ?? []), ...new Array<number>(n).fill(carry + 1)];
  }
}

function exactTotal(penalties: readonly Penalty[], solution: Solution): bigint {
  const used = new Set(solution);
  const amountOf = ({ columns, amounts }: Penalty): number =>
    amounts.reduce((sum, amount, k) => (used.has(columns[k]) ? sum + amount : sum), 0);
  return exactSum(penalties.map((penalty) => ({ weight: penalty.weight, amount: amountOf(penalty) })));
}

function exactSum(terms: readonly { readonly weight: number; readonly amount: number }[]): bigint {
  const byWeight = new Map<number, number>();
  for (const { weight, amount } of terms) if (amount > 0) byWeight.set(weight, (byWeight.get(weight) ?? 0) + amount);
  return [...byWeight].reduce((total, [weight, amount]) => total + exactly(weight) * BigInt(amount), 0n);
}

const exactTotalOf = ({ penalties }: WarmStart, wanted: number): bigint =>
  exactSum(penalties.filter(({ rank }) => rank === wanted));

/** The warm start in the problem whose costs are the penalties of one rank, in such units, if they make up its total. */
function costedBy(warmStart: WarmStart, rank: number, unit: bigint): WarmStart | undefined {
  const total = exactTotalOf(warmStart, rank);
  const cost = Number(total / unit);
  return total % unit === 0n ? { ...warmStart, cost, magnitude: cost, objective: cost, isRepaired: false } : undefined;
}

/** How much greater the settled penalties of one rank are than those of the warm start, in the units of `exactly`. */
export function excessOver(warmStart: WarmStart, penalties: readonly Penalty[], { solution }: Settled): bigint {
  return solution ? exactTotal(penalties, solution) - exactTotalOf(warmStart, penalties[0].rank) : 0n;
}

/** The total amount of the warm start's penalties of rank `PRICED`. */
export const pricedAmountOf = ({ penalties }: WarmStart): number =>
  penalties.reduce((total, { rank, amount }) => (rank === PRICED ? total + amount : total), 0);

/** The warm start in a problem whose costs include penalties, which come to `charge` for it. */
export const withCharge = (warmStart: WarmStart, charge: number): WarmStart => ({
  ...warmStart,
  cost: warmStart.cost + charge,
  magnitude: warmStart.magnitude + charge,
  objective: warmStart.objective ?? warmStart.cost,
});

/** The number as it is spelt, in units of 1e-340, so that 0.1 + 0.2 ties with 0.3 and 1e-9 counts beside 1e9. */
function exactly(weight: number): bigint {
  const [mantissa, exponent] = weight.toExponential().split("e");
  const digits = mantissa.replace(".", "");
  return BigInt(digits) * 10n ** BigInt(341 + Number(exponent) - digits.length);
}

const gcd = (a: bigint, b: bigint): bigint => (b === 0n ? a : gcd(b, a % b));
