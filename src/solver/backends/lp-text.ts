import type { Mip } from "../problem/mip.js";
import { lpNamer } from "./lp-names.js";

/** Names may be any text: they are respelt where the format needs it. */
export interface LpOptions {
  /** `x0`, `x1`, … unless given. */
  readonly columnName?: (column: number) => string;
  readonly rowName?: (row: number) => string;
  readonly objectiveName?: string;
  /** States the same problem as the maximum of the negated costs. */
  readonly maximize?: boolean;
  readonly comment?: string;
  /** A column that need not be whole. It has this lower bound, and no upper one. */
  readonly continuous?: { readonly column: number; readonly lower: number };
  /** Leaves out of the objective what costs nothing. Readers then number the columns in another order. */
  readonly omitZeros?: boolean;
}

const WIDTH = 120;
const LINES_IN_A_CHUNK = 1000;

/** CPLEX LP text, in the part of that format that HiGHS, glpsol and cbc all read alike. */
export function printLp(mip: Mip, options?: LpOptions): string {
  return [...lpChunks(mip, options)].join("");
}

/** The same text, some lines at a time: that of a large problem takes hundreds of megabytes. */
export function* lpChunks(mip: Mip, options: LpOptions = {}): Generator<string> {
  let lines: string[] = [];
  for (const line of linesOf(mip, options)) {
    if (lines.push(line) < LINES_IN_A_CHUNK) continue;
    yield `${lines.join("\n")}\n`;
    lines = [];
  }
  if (lines.length > 0) yield `${lines.join("\n")}\n`;
}

function* linesOf(mip: Mip, options: LpOptions): Generator<string> {
  const { columnName = (j) => `x${j}`, rowName = (i) => `r${i}`, objectiveName = "cost", maximize, comment } = options;
  const { continuous, omitZeros } = options;
  const spellRow = lpNamer();
  const columns = columnsOf(mip, columnName);
  const upper = (j: number): number => Math.floor(mip.upper[j] ?? 0);
  const sum = (name: string, terms: Iterable<string>, limit?: string): Iterable<string> =>
    wrap(sumOf(spellRow(name), terms, term(0, columns[0]), limit));

  function* costs(): Generator<string> {
    for (const [j, name] of columns.entries()) {
      // Readers number the columns as they meet them, and must meet each here or in a row.
      const isOmitted = omitZeros && mip.cost[j] === 0 && mip.starts[j] < mip.starts[j + 1];
      if (!isOmitted) yield term((maximize ? -1 : 1) * (mip.cost[j] ?? 0), name);
    }
  }

  function* bounds(): Generator<string> {
    for (const [j, name] of columns.entries()) {
      if (j === continuous?.column) yield ` ${name} >= ${continuous.lower}`;
      else if (upper(j) !== 1) yield ` 0 <= ${name} <= ${upper(j)}`;
    }
  }

  const whole = (isBinary: boolean): Iterable<string> =>
    wrap(columns.filter((_, j) => j !== continuous?.column && (upper(j) === 1) === isBinary));

  if (comment) yield* commentLines(comment);
  yield maximize ? "Maximize" : "Minimize";
  yield* sum(objectiveName, costs());
  yield "Subject To";
  const termsOf = rowReader(mip, columns);
  const limits = Array.from(mip.rowLower, (lower, i) => limitOf(lower, mip.rowUpper[i]));
  for (const [i, limit] of limits.entries()) if (limit) yield* sum(rowName(i), termsOf(i), limit);
  // glpsol insists on a row.
  if (!limits.some(Boolean)) yield* sum("always", [], ">= 0");
  yield* section("Bounds", bounds());
  yield* section("Binaries", whole(true));
  yield* section("Generals", whole(false));
  yield "End";
}

/** The format has no empty sum, so a problem without columns gets one that is fixed at 0. */
function columnsOf({ cost }: Mip, nameOf: (column: number) => string): string[] {
  const spell = lpNamer();
  return cost.length > 0 ? Array.from(cost, (_, j) => spell(nameOf(j))) : ["nothing"];
}

function* sumOf(name: string, terms: Iterable<string>, zero: string, limit?: string): Generator<string> {
  yield `${name}:`;
  let isEmpty = true;
  for (const one of terms) {
    isEmpty = false;
    yield one;
  }
  if (isEmpty) yield zero;
  if (limit) yield limit;
}

function rowReader({ rowLower, starts, entryRows, entryValues }: Mip, columns: string[]): (row: number) => string[] {
  const firsts = new Int32Array(rowLower.length).fill(-1);
  const [nexts, columnOf] = [new Int32Array(entryRows.length), new Int32Array(entryRows.length)];
  for (let j = starts.length - 2; j >= 0; j--) {
    for (let entry = starts[j]; entry < starts[j + 1]; entry++) {
      columnOf[entry] = j;
      nexts[entry] = firsts[entryRows[entry]];
      firsts[entryRows[entry]] = entry;
    }
  }
  return (row) => {
    const terms: string[] = [];
    for (let entry = firsts[row]; entry >= 0; entry = nexts[entry])
      terms.push(term(entryValues[entry], columns[columnOf[entry]]));
    return terms;
  };
}

function term(coefficient: number, column: string): string {
  const size = Math.abs(coefficient);
  return `${coefficient < 0 ? "-" : "+"} ${size === 1 ? column : `${size} ${column}`}`;
}

/** Undefined for a row that allows everything. */
function limitOf(lower: number, upper: number): string | undefined {
  if (lower === upper) return `= ${lower}`;
  if (Number.isFinite(lower)) return `>= ${lower}`;
  return Number.isFinite(upper) ? `<= ${upper}` : undefined;
}

function* section(heading: string, lines: Iterable<string>): Generator<string> {
  let isFirst = true;
  for (const line of lines) {
    if (isFirst) yield heading;
    isFirst = false;
    yield line;
  }
}

function* wrap(pieces: Iterable<string>): Generator<string> {
  let line = "";
  for (const piece of pieces) {
    if (line && line.length + piece.length >= WIDTH) {
      yield line;
      line = "  ";
    }
    line += ` ${piece}`;
  }
  if (line) yield line;
}

/** glpsol rejects control characters even here, and cbc long lines. */
function commentLines(comment: string): string[] {
  const lines = comment.replace(/[^\P{Cc}\n]/gu, " ").match(/.{1,100}/gu) ?? [];
  return lines.map((line) => `\\ ${line}`);
}
