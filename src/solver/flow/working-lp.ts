import type { Highs, Model } from "highs";
import { STATUS, scaleFor } from "../highs.js";
import { type Program, spanOf } from "../program.js";
import { isLimit } from "./prices.js";

/** A column of the HiGHS model. */
interface Member {
  /** The program's column; -1 for one that overbooks a limit, or that the program no longer has. */
  column: number;
  /** How to find it in the next version of the program. */
  readonly origin?: { readonly block: string | undefined; readonly offset: number; readonly digest: number };
  /** As HiGHS has them. */
  cost: number;
  lower: number;
  upper: number;
}

export interface Relaxed {
  readonly cost: number;
  /** The columns that are not 0, with their values. */
  readonly columns: readonly number[];
  readonly values: readonly number[];
  /** By the program's rows. */
  readonly duals: Float64Array;
  /** Whether it exceeds a limit, and so is no solution. */
  readonly overbooked: boolean;
}

export const TOLERANCE = 1e-6;
/** The size that the largest cost is scaled to, and how far it may drift before all are scaled anew. */
const COST_SIZE = 1e4;
const DRIFT = 64;
/** HiGHS is asked to pause this often, so that a solve can be interrupted. */
const SLICE_SECONDS = 0.25;

/**
 * The linear relaxation over a working set of a program's columns, in one HiGHS model that is patched from version to
 * version and so keeps its basis. Every limit can be overbooked at a penalty, so a small working set stays feasible.
 */
export class WorkingLp {
  readonly #model: Model;
  #program!: Program;
  #members: Member[] = [];
  /** For each of the program's columns, its index among the members plus 1, or 0. */
  #places = new Int32Array();
  readonly #rows: { readonly row: number; lower: number; upper: number; overbookable: boolean }[] = [];
  readonly #rowPlaces = new Map<number, number>();
  #scale = 1;
  #penalty = 4 * COST_SIZE;

  constructor(highs: Highs) {
    this.#model = highs.createModel();
    this.#model.options.set({ output_flag: false, presolve: "off", simplex_dual_edge_weight_strategy: 1 });
  }

  get size(): number {
    return this.#members.length;
  }

  has(column: number): boolean {
    return this.#places[column] > 0;
  }

  /** Moves on to a new version of the program, with the members that it still has. */
  follow(program: Program): void {
    const { firsts, indexOf, names } = program.spans;
    this.#program = program;
    this.#places = new Int32Array(program.cost.length);
    this.#members.forEach((member, place) => {
      member.column = -1;
      if (!member.origin) return;
      const { block, offset, digest } = member.origin;
      const span = block === undefined ? names.length : indexOf.get(block);
      if (span === undefined) return;
      const column = firsts[span] + offset;
      const exists = column < (firsts[span + 1] ?? program.cost.length) && !this.has(column);
      if (!exists || digestOf(program, column) !== digest) return;
      member.column = column;
      this.#places[column] = place + 1;
    });
    this.#patchRows();
    this.#patchBounds();
    this.#patchCosts();
  }

  add(columns: readonly number[]): void {
    const { starts, entryRows, entryValues, spans, cost } = this.#program;
    const matrix = { starts: [0], indices: [] as number[], values: [] as number[] };
    const added: Member[] = [];
    const knownRows = this.#rows.length;
    for (const column of columns) {
      const span = spanOf(spans, column);
      const origin = {
        block: spans.names[span],
        offset: column - spans.firsts[span],
        digest: digestOf(this.#program, column),
      };
      this.#places[column] = this.size + added.push({ column, origin, cost: 0, lower: 0, upper: Infinity });
      for (let entry = starts[column]; entry < starts[column + 1]; entry++) {
        matrix.indices.push(this.#placeOfRow(entryRows[entry]));
        matrix.values.push(entryValues[entry]);
      }
      matrix.starts.push(matrix.indices.length);
    }
    for (const place of new Set(matrix.indices)) {
      const row = this.#rows[place];
      if (row.overbookable || !isLimit(this.#program, row.row)) continue;
      row.overbookable = true;
      added.push({ column: -1, cost: 0, lower: 0, upper: Infinity });
      matrix.values.push(-1);
      matrix.starts.push(matrix.indices.push(place));
      this.#overbooks.set(added[added.length - 1], row.row);
    }

    this.#addRows(knownRows);
    for (const member of added) this.#members.push(member);
    const fits = knownRows > 0 && columns.every((j) => Math.abs(cost[j]) * this.#scale <= COST_SIZE * DRIFT);
    if (fits) for (const member of added) member.cost = this.#costOf(member);
    this.#model.addCols({
      cost: new Float64Array(added.map((member) => member.cost)),
      lower: new Float64Array(added.length),
      upper: new Float64Array(added.length).fill(Infinity),
      matrix: {
        format: "csc",
        numRows: this.#rows.length,
        numCols: added.length,
        starts: new Int32Array(matrix.starts),
        indices: new Int32Array(matrix.indices),
        values: new Float64Array(matrix.values),
      },
    });
    if (!fits) this.#patchCosts();
  }

  readonly #overbooks = new WeakMap<Member, number>();

  /** Drops the members outside the basis that the program lost, or that `isIdle`. */
  prune(isIdle: (column: number) => boolean): void {
    const { colStatus } = this.#model.getBasis();
    const isDropped = this.#members.map(
      ({ origin, column }, place) => origin !== undefined && colStatus[place] !== 1 && (column < 0 || isIdle(column)),
    );
    this.#model.deleteCols({ kind: "set", indices: isDropped.flatMap((dropped, place) => (dropped ? place : [])) });
    this.#members = this.#members.filter((_, place) => !isDropped[place]);
    this.follow(this.#program);
  }

  /** Holds until the next `follow`. */
  restrict(column: number, lower: number, upper: number): void {
    const place = this.#places[column] - 1;
    Object.assign(this.#members[place], { lower, upper });
    this.#model.changeColBounds(place, lower, upper);
  }

  boundsOf(column: number): { readonly lower: number; readonly upper: number } {
    const { lower, upper } = this.#members[this.#places[column] - 1];
    return { lower, upper };
  }

  /** False once the penalty is too large to compute with; it then starts over. */
  raisePenalty(): boolean {
    const canRise = this.#penalty < 1e6 * COST_SIZE;
    this.#penalty = canRise ? this.#penalty * 16 : 4 * COST_SIZE;
    this.#patchCosts();
    return canRise;
  }

  /** Undefined where it was stopped, or the restrictions leave no solution. */
  solve(clock: { readonly seconds: number; readonly over: boolean }): Relaxed | undefined {
    for (let slice = SLICE_SECONDS; !clock.over; slice *= 1.25) {
      this.#model.zeroAllClocks();
      this.#model.options.set("time_limit", Math.max(0, Math.min(slice, clock.seconds)));
      const { modelStatus } = this.#model.run();
      if (modelStatus === STATUS.optimal) return this.#read();
      if (modelStatus !== STATUS.timeLimit) break;
    }
    return undefined;
  }

  dispose(): void {
    this.#model.dispose();
  }

  #read(): Relaxed {
    const { colValue, rowDual } = this.#model.getSolution();
    const [columns, values]: number[][] = [[], []];
    let overbooked = false;
    this.#members.forEach(({ column }, place) => {
      if (colValue[place] <= TOLERANCE) return;
      if (column < 0) overbooked = true;
      else values[columns.push(column) - 1] = colValue[place];
    });
    const duals = new Float64Array(this.#program.rowLower.length);
    this.#rows.forEach(({ row }, place) => {
      if (row < duals.length) duals[row] = rowDual[place] / this.#scale;
    });
    return { cost: this.#model.getObjectiveValue() / this.#scale, columns, values, duals, overbooked };
  }

  #placeOfRow(row: number): number {
    let place = this.#rowPlaces.get(row);
    if (place === undefined) {
      const { rowLower, rowUpper } = this.#program;
      place = this.#rows.push({ row, lower: rowLower[row], upper: rowUpper[row], overbookable: false }) - 1;
      this.#rowPlaces.set(row, place);
    }
    return place;
  }

  #addRows(first: number): void {
    const rows = this.#rows.slice(first);
    if (rows.length === 0) return;
    const starts = new Int32Array(rows.length + 1);
    this.#model.addRows({
      lower: new Float64Array(rows.map(({ lower }) => lower)),
      upper: new Float64Array(rows.map(({ upper }) => upper)),
      matrix: {
        format: "csr",
        numRows: rows.length,
        numCols: this.size,
        starts,
        indices: new Int32Array(),
        values: new Float64Array(),
      },
    });
  }

  #patchRows(): void {
    const { rowLower, rowUpper } = this.#program;
    this.#rows.forEach((known, place) => {
      const [lower, upper] = [rowLower[known.row] ?? 0, rowUpper[known.row] ?? 0];
      if (lower === known.lower && upper === known.upper) return;
      Object.assign(known, { lower, upper });
      this.#model.changeRowBounds(place, lower, upper);
    });
  }

  /** The rows imply the columns' upper bounds. Leaving those out puts all dual values on the rows. */
  #patchBounds(): void {
    const program = this.#program;
    const [indices, uppers]: number[][] = [[], []];
    this.#members.forEach((member, place) => {
      const isOpen = member.origin
        ? program.upper[member.column] > 0
        : isLimit(program, this.#overbooks.get(member) ?? -1);
      const upper = isOpen ? Infinity : 0;
      if (member.lower === 0 && member.upper === upper) return;
      Object.assign(member, { lower: 0, upper });
      uppers[indices.push(place) - 1] = upper;
    });
    if (indices.length > 0)
      this.#model.changeColsBounds({ kind: "set", indices }, new Float64Array(indices.length), uppers);
  }

  #patchCosts(): void {
    const { cost } = this.#program;
    const largest = this.#members.reduce(
      (most, { column }) => (column < 0 ? most : Math.max(most, Math.abs(cost[column]))),
      0,
    );
    const drift = (largest * this.#scale) / COST_SIZE;
    if (this.#isFresh || drift > DRIFT || drift < 1 / DRIFT) this.#scale = scaleFor(largest || 1, COST_SIZE);
    this.#isFresh = this.size === 0;

    const [indices, costs]: number[][] = [[], []];
    this.#members.forEach((member, place) => {
      const scaled = this.#costOf(member);
      if (scaled === member.cost) return;
      member.cost = scaled;
      costs[indices.push(place) - 1] = scaled;
    });
    if (indices.length > 0) this.#model.changeColsCost({ kind: "set", indices }, costs);
  }

  #isFresh = true;

  #costOf({ column, origin }: Member): number {
    if (!origin) return this.#penalty;
    return column < 0 ? 0 : this.#program.cost[column] * this.#scale;
  }
}

/** Tells whether a column still has the entries that HiGHS knows. */
function digestOf({ starts, entryRows, entryValues }: Program, column: number): number {
  let [high, low] = [0, 0];
  for (let entry = starts[column]; entry < starts[column + 1]; entry++) {
    high = Math.imul(high ^ entryRows[entry], 0x9e3779b1) + entryValues[entry];
    low = Math.imul((low + entryValues[entry]) ^ (low >>> 15), 0x85ebca6b) + entryRows[entry];
  }
  return (high >>> 11) * 2 ** 32 + (low >>> 0);
}
