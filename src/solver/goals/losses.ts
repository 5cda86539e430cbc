import type { Loss } from "../block.js";
import { withColumns, withRow } from "../extend.js";
import type { Picks, Program } from "../program.js";
import type { Aim, Standing } from "../standing.js";

/** Minimizes one program's cost. `share` is how much of the time that is left it may take. */
export type Attempt = (program: Program, aim: Aim, share?: number) => Promise<Standing>;

/** A program whose solutions all lose as little as `picks`. */
export interface Settled {
  readonly program: Program;
  readonly picks: Picks;
  readonly proven: boolean;
}

/** Weights are minimized in digits of this base: in a row of small whole numbers, tolerances decide nothing. */
const BASE = 10_000n;

export function withoutLosses(program: Program, losses: readonly Loss[]): Program {
  if (losses.length === 0) return program;
  const upper = program.upper.slice();
  for (const { columns } of losses) for (const column of columns) upper[column] = 0;
  return { ...program, upper };
}

/** For each column, its amounts times `factorOf` their loss. */
export function amountsOf(program: Program, losses: readonly Loss[], factorOf: (loss: Loss) => number): Float64Array {
  const perColumn = new Float64Array(program.cost.length);
  for (const loss of losses) {
    const factor = factorOf(loss);
    loss.columns.forEach((column, k) => {
      perColumn[column] += factor * loss.amounts[k];
    });
  }
  return perColumn;
}

/**
 * Minimizes the exact total of some losses, digit by digit from the top. A solution may exceed the least total of the
 * leading digits and win on the later ones, so the excess is carried down as a column. Returns the last standing where
 * no solution was found.
 */
export async function settle(
  whole: Program,
  losses: readonly Loss[],
  start: Picks | undefined,
  attempt: Attempt,
): Promise<Settled | Standing> {
  const unit = losses.map(({ weight }) => exactly(weight)).reduce(gcd);
  const units = new Map(losses.map((loss) => [loss, exactly(loss.weight) / unit]));
  let place = 1n;
  while ([...units.values()].some((count) => count >= place * BASE)) place *= BASE;

  let [program, picks, proven] = [whole, start, true];
  for (let carry = -1; ; place /= BASE) {
    const cost = amountsOf(program, losses, (loss) => Number(((units.get(loss) ?? 0n) / place) % BASE));
    if (carry >= 0) cost[carry] = Number(BASE);
    const stage = `rank ${losses[0].rank}${place === 1n ? "" : " leading"}`;
    const standing = await attempt(
      { ...program, cost },
      { stage, gap: 0, whole: true, guide: program.cost, start: picks },
      0.5,
    );
    if (!standing.picks) return standing;
    picks = standing.picks;
    proven &&= standing.done;

    if (place === 1n) {
      const isLossless = standing.cost === 0 && carry < 0;
      return {
        program: isLossless ? withoutLosses(program, losses) : withRow(program, cost, -Infinity, standing.cost),
        picks,
        proven,
      };
    }
    // digits · x + spare ≤ least + n, and carry + spare = n: the later digits add up to less than n of these.
    const [limit, balance, n] = [program.rowLower.length, program.rowLower.length + 1, losses.length];
    carry = program.cost.length;
    program = withRow(withRow(program, cost, -Infinity, standing.cost + n), new Float64Array(), n, n);
    program = withColumns(program, [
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
    picks = [...picks, ...new Array<number>(n).fill(carry + 1)];
  }
}

export function exactTotal(losses: readonly Loss[], picks: Picks): bigint {
  const picked = new Set(picks);
  const amountOf = ({ columns, amounts }: Loss): number =>
    amounts.reduce((sum, amount, k) => (picked.has(columns[k]) ? sum + amount : sum), 0);
  return losses.reduce((total, loss) => total + exactly(loss.weight) * BigInt(amountOf(loss)), 0n);
}

/** The number as it is spelt, in units of 1e-340, so that 0.1 + 0.2 ties with 0.3 and 1e-9 counts beside 1e9. */
export function exactly(weight: number): bigint {
  const [mantissa, exponent] = weight.toExponential().split("e");
  const digits = mantissa.replace(".", "");
  return BigInt(digits) * 10n ** BigInt(341 + Number(exponent) - digits.length);
}

const gcd = (a: bigint, b: bigint): bigint => (b === 0n ? a : gcd(b, a % b));
