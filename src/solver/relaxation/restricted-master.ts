import type { Highs, Model } from "highs";
import { CALLBACK, runGuarded, STATUS } from "../backends/highs.js";
import type { BlockMip } from "../problem/block-mip.js";
import { scaleFor } from "../problem/mip.js";
import { isLimit } from "./lagrangian.js";
import { LpRows } from "./lp-rows.js";
import { columnFrom, type Origin, originOf } from "./origin.js";

/** A column of the HiGHS model: one of the problem's, or an artificial one that relaxes a limit. */
interface Member {
  readonly origin: Origin | undefined;
  /** The row that an artificial column relaxes, or -1. */
  readonly limit: number;
  /** The problem's column; -1 where it is artificial, or the problem no longer has it. */
  column: number;
  /** As HiGHS has them. */
  cost: number;
  lower: number;
  upper: number;
}

export interface LpSolution {
  readonly cost: number;
  /** The columns that are not 0, with their values. */
  readonly columns: readonly number[];
  readonly values: readonly number[];
  /** By the problem's rows. */
  readonly duals: Float64Array;
  /** Whether it uses an artificial column, and so is no solution. */
  readonly isArtificial: boolean;
}

export const TOLERANCE = 1e-6;
/** The size that the largest cost is scaled to, and by what factor it may drift before all are scaled anew. */
const COST_SIZE = 1e4;
const DRIFT = 64;
const FIRST_BIG_M = 64 * COST_SIZE;
const BASIC = 1;

/**
 * The linear relaxation over some of a problem's columns, in one HiGHS model that is patched from version to
 * version and so keeps its basis. Each limit has an artificial column at a big-M cost, so the LP stays feasible.
 */
export class RestrictedMaster {
  /** Those of the last solution that used no artificial column. */
  duals?: Float64Array;
  readonly #model: Model;
  readonly #rows: LpRows;
  readonly #relaxedRows = new Set<number>();
  #problem!: BlockMip;
  #members: Member[] = [];
  /** For each of the problem's columns, its index among the members plus 1, or 0. */
  #places = new Int32Array();
  #leanSize = 0;
  #scale = 0;
  #bigM = FIRST_BIG_M;

  constructor(highs: Highs) {
    this.#model = highs.createModel();
    this.#rows = new LpRows(this.#model);
    // HiGHS chooses the primal method after columns were added. Devex weights need no set-up for a new basis.
    this.#model.options.set({ output_flag: false, simplex_strategy: 0, simplex_dual_edge_weight_strategy: 1 });
  }

  get size(): number {
    return this.#members.length;
  }

  get isBloated(): boolean {
    return this.size > 1.5 * this.#leanSize + 1000;
  }

  has(column: number): boolean {
    return this.#places[column] > 0;
  }

  /** Moves on to a new version of the problem, with the members that it still has. */
  follow(problem: BlockMip): void {
    this.#problem = problem;
    this.#leanSize ||= this.size;
    this.#places = new Int32Array(problem.cost.length);
    this.#members.forEach((member, place) => {
      const column = member.origin ? columnFrom(member.origin, problem) : -1;
      member.column = column < 0 || this.has(column) ? -1 : column;
      if (member.column >= 0) this.#places[column] = place + 1;
    });
    this.#rows.follow(problem);
    this.#patchBounds();
    this.#patchCosts();
  }

  add(columns: readonly number[]): void {
    const problem = this.#problem;
    const [starts, indices, values, limits]: number[][] = [[0], [], [], []];
    const added: Member[] = [];
    for (const column of columns) {
      added.push({ origin: originOf(problem, column), limit: -1, column, cost: 0, lower: 0, upper: Infinity });
      this.#places[column] = this.size + added.length;
      for (let entry = problem.starts[column]; entry < problem.starts[column + 1]; entry++) {
        const row = problem.entryRows[entry];
        indices.push(this.#rows.placeOf(row, problem));
        values.push(problem.entryValues[entry]);
        if (isLimit(problem, row) && !this.#relaxedRows.has(row)) this.#relaxedRows.add(limits[limits.push(row) - 1]);
      }
      starts.push(indices.length);
    }
    for (const limit of limits) {
      added.push({ origin: undefined, limit, column: -1, cost: 0, lower: 0, upper: Infinity });
      values.push(-1);
      starts.push(indices.push(this.#rows.placeOf(limit, problem)));
    }

    this.#rows.write(this.size);
    for (const member of added) member.cost = this.#costOf(member);
    const matrix = {
      starts: new Int32Array(starts),
      indices: new Int32Array(indices),
      values: new Float64Array(values),
    };
    const isInScale =
      this.#scale > 0 && added.every(({ origin, cost }) => !origin || Math.abs(cost) <= COST_SIZE * DRIFT);
    if (!isInScale) for (const member of added) member.cost = 0;
    this.#model.addCols({
      cost: new Float64Array(added.map(({ cost }) => cost)),
      lower: new Float64Array(added.length),
      upper: new Float64Array(added.length).fill(Infinity),
      matrix: { format: "csc", numRows: this.#rows.size, numCols: added.length, ...matrix },
    });
    for (const member of added) this.#members.push(member);
    if (!isInScale) this.#patchCosts();
  }

  /** Drops the members outside the basis that the problem lost, or that are idle. HiGHS gives a basis only just after a solve. */
  prune(isIdle: (column: number) => boolean): void {
    const { colStatus } = this.#model.getBasis();
    const isDropped = this.#members.map(
      ({ origin, column }, place) =>
        origin !== undefined && colStatus[place] !== BASIC && (column < 0 || isIdle(column)),
    );
    this.#model.deleteCols({ kind: "set", indices: [...isDropped.keys()].filter((place) => isDropped[place]) });
    this.#members = this.#members.filter((_, place) => !isDropped[place]);
    this.#leanSize = this.size;
    this.follow(this.#problem);
  }

  boundsOf(column: number): { readonly lower: number; readonly upper: number } {
    const { lower, upper } = this.#members[this.#places[column] - 1];
    return { lower, upper };
  }

  /** Holds until the next `follow`. */
  restrict(column: number, bounds: { readonly lower?: number; readonly upper?: number }): void {
    const place = this.#places[column] - 1;
    const { lower, upper } = Object.assign(this.#members[place], bounds);
    this.#model.changeColBounds(place, lower, upper);
  }

  /** Raises the cost of the artificial columns. False once that is too large to compute with; it then starts over. */
  raiseBigM(): boolean {
    const canRise = this.#bigM < 1e6 * COST_SIZE;
    this.#bigM = canRise ? this.#bigM * 16 : FIRST_BIG_M;
    this.#patchCosts();
    return canRise;
  }

  /** Undefined where it was stopped, HiGHS failed, or the restrictions leave no solution. */
  solve(clock: { readonly over: boolean }): LpSolution | undefined {
    if (clock.over) return undefined;
    const modelStatus = runGuarded(this.#model, {
      [CALLBACK.simplexInterrupt](event) {
        if (clock.over) event.interrupt();
      },
    });
    if (modelStatus !== STATUS.optimal) return undefined;

    const { colValue, rowDual } = this.#model.getSolution();
    const [columns, values]: number[][] = [[], []];
    let isArtificial = false;
    this.#members.forEach(({ column }, place) => {
      if (colValue[place] <= TOLERANCE) return;
      if (column < 0) isArtificial = true;
      else values[columns.push(column) - 1] = colValue[place];
    });
    const duals = this.#rows.spread(rowDual, 1 / this.#scale, this.#problem);
    if (!isArtificial) this.duals = duals;
    return { cost: this.#model.getObjectiveValue() / this.#scale, columns, values, duals, isArtificial };
  }

  dispose(): void {
    this.#model.dispose();
  }

  /** The rows imply the columns' upper bounds. Leaving those out puts all dual values on the rows. */
  #patchBounds(): void {
    const problem = this.#problem;
    const [indices, uppers]: number[][] = [[], []];
    this.#members.forEach((member, place) => {
      const isOpen = member.origin
        ? member.column >= 0 && problem.upper[member.column] > 0
        : isLimit(problem, member.limit);
      const upper = isOpen ? Infinity : 0;
      if (member.lower === 0 && member.upper === upper) return;
      Object.assign(member, { lower: 0, upper });
      uppers[indices.push(place) - 1] = upper;
    });
    if (indices.length > 0)
      this.#model.changeColsBounds({ kind: "set", indices }, new Float64Array(indices.length), uppers);
  }

  #patchCosts(): void {
    if (this.size === 0) return;
    const { cost } = this.#problem;
    const largest =
      this.#members.reduce((most, { column }) => (column < 0 ? most : Math.max(most, Math.abs(cost[column]))), 0) || 1;
    const drift = (largest * this.#scale) / COST_SIZE;
    if (drift > DRIFT || drift < 1 / DRIFT) this.#scale = scaleFor(largest, COST_SIZE);

    const [indices, costs]: number[][] = [[], []];
    this.#members.forEach((member, place) => {
      const scaled = this.#costOf(member);
      if (scaled === member.cost) return;
      member.cost = scaled;
      costs[indices.push(place) - 1] = scaled;
    });
    if (indices.length > 0) this.#model.changeColsCost({ kind: "set", indices }, costs);
  }

  #costOf({ column, origin }: Member): number {
    if (!origin) return this.#bigM;
    return column < 0 ? 0 : this.#problem.cost[column] * this.#scale;
  }
}
