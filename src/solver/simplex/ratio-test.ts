import { type Factor, LEAST_PIVOT } from "./factor.js";
import { type Iterate, type Lp, slackOf } from "./lp.js";
import { PivotRow } from "./pivot-row.js";
import { Shortlist } from "./shortlist.js";
import type { SparseVector } from "./sparse.js";

/** The column that is to enter the basis. */
export interface Entering {
  readonly column: number;
  /** Its entry in the pivot row. */
  readonly pivot: number;
  /** How far the duals move until its reduced cost is 0. */
  readonly step: number;
}

/** A row of B⁻¹ is dense where it has more entries than this, and than this share of its length. */
const DENSE = { entries: 150, share: 0.12 };
/** A shortlist pays only where dense rows go on coming. */
const DENSE_ROWS_BEFORE_SHORTLIST = 4;
/** How far reduced costs may fall unseen, at worst, in widths of the shortlist. Few of them fall that far. */
const LEEWAY = 1.5;
/** A reduced cost of the wrong sign is rounding up to this many tolerances. */
const ROUNDING = 100;

/**
 * The dual ratio test, with partial pricing. Where a row of B⁻¹ is dense, its pivot row takes long and the step is mostly
 * short, so only a shortlist of columns is tried. The others are checked from time to time, and `missed` reports those
 * whose reduced cost has changed its sign meanwhile.
 */
export class RatioTest {
  readonly #lp: Lp;
  readonly #iterate: Iterate;
  readonly #tolerance: number;
  readonly #pivotRow: PivotRow;
  #factor!: Factor;
  #storage?: Shortlist;
  /** Undefined while there is none for this factorization. */
  #shortlist?: Shortlist;
  #denseRows = 0;
  #leeway = LEEWAY;
  /** How far a reduced cost may have fallen unseen, by the largest entries of the pivot rows. */
  #drift = 0;
  #largestEntry = 0;
  #seed = 1;

  /** Reduced costs within `tolerance` count as equal. */
  constructor(lp: Lp, iterate: Iterate, tolerance: number) {
    this.#lp = lp;
    this.#iterate = iterate;
    this.#tolerance = tolerance;
    this.#pivotRow = new PivotRow(lp, iterate);
  }

  /** Whether it is time to ask what was `missed`. */
  get isDue(): boolean {
    return this.#shortlist !== undefined && this.#drift > this.#leeway * this.#shortlist.width;
  }

  /** For a new factorization, under duals that are feasible. */
  use(factor: Factor): void {
    this.#factor = factor;
    this.#shortlist = undefined;
    this.#denseRows = 0;
    this.#drift = 0;
  }

  /** For the row of B⁻¹ whose basic column leaves, with the sign of its violation. Undefined where no column can enter. */
  choose(inverseRow: SparseVector, sign: number): Entering | undefined {
    const isDense = inverseRow.size > Math.max(DENSE.entries, DENSE.share * inverseRow.values.length);
    if (isDense && !this.#shortlist && ++this.#denseRows > DENSE_ROWS_BEFORE_SHORTLIST) this.#renew();
    const shortlist = this.#shortlist;
    if (isDense && shortlist) {
      this.#pivotRow.computeSome(inverseRow, shortlist.columns, shortlist.copy, shortlist.size);
      const entering = this.#chooseInRow(sign);
      if (entering && entering.step <= shortlist.width) {
        this.#drift += entering.step * this.#largestEntry;
        return entering;
      }
    }
    this.#pivotRow.computeAll(inverseRow, this.#factor.rows);
    const entering = this.#chooseInRow(sign);
    if (entering?.step && shortlist) this.#enlist(shortlist, sign * entering.step);
    return entering;
  }

  /** A column has left the basis. */
  admit(column: number): void {
    this.#shortlist?.add(column);
  }

  /** The columns whose reduced costs have the wrong sign. The caller must move each to its other bound. */
  missed(): number[] {
    if (this.#drift === 0) return [];
    const missed = this.#renew();
    this.#leeway = missed.length > 0 ? this.#leeway / 2 : Math.min(LEEWAY, 1.2 * this.#leeway);
    return missed;
  }

  #renew(): number[] {
    this.#storage ??= new Shortlist(this.#lp, this.#iterate);
    this.#shortlist = this.#storage;
    this.#drift = 0;
    return this.#shortlist.renew(this.#factor.positionOfRow, ROUNDING * this.#tolerance);
  }

  /** Adds the columns of the pivot row that a step brings within the width of the shortlist. */
  #enlist(shortlist: Shortlist, step: number): void {
    const { columns, entries, size } = this.#pivotRow;
    for (let k = 0; k < size; k++) {
      const fall = this.#iterate.direction[columns[k]] * step * entries[k];
      if (fall > 0 && slackOf(this.#lp, this.#iterate, columns[k]) - fall <= shortlist.width) shortlist.add(columns[k]);
    }
  }

  /** Of the columns that tie, it takes a large pivot, and among those any: chance prevents cycling. */
  #chooseInRow(sign: number): Entering | undefined {
    const { columns, entries, size } = this.#pivotRow;
    const [lp, iterate, tolerance] = [this.#lp, this.#iterate, this.#tolerance];
    let best = -1;
    let step = 0;
    let least = Number.POSITIVE_INFINITY;
    let greatestMerit = 0;
    let largestEntry = 0;
    for (let k = 0; k < size; k++) {
      const pivot = sign * iterate.direction[columns[k]] * entries[k];
      if (pivot < LEAST_PIVOT) continue;
      if (pivot > largestEntry) largestEntry = pivot;
      const slack = slackOf(lp, iterate, columns[k]);
      if (slack > (least + tolerance) * pivot) continue;
      if (slack < -ROUNDING * tolerance && this.#drift > 0) {
        // It was missed, and has to change its bound before it can enter.
        this.#drift = Number.POSITIVE_INFINITY;
        continue;
      }
      this.#seed = (Math.imul(this.#seed, 1664525) + 1013904223) | 0;
      const merit = pivot * (1 + this.#seed / 2 ** 35);
      const ratio = slack > tolerance ? slack / pivot : 0;
      if (ratio < least - tolerance || merit > greatestMerit) {
        best = k;
        step = ratio;
        greatestMerit = merit;
      }
      if (ratio < least) least = ratio;
    }
    this.#largestEntry = largestEntry;
    return best < 0 ? undefined : { column: columns[best], pivot: entries[best], step };
  }
}
