import { lpNamer } from "./lp-names.js";
import type { Mip } from "./mip.js";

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

/** CPLEX LP text, in the part of that format that HiGHS, glpsol and cbc all read alike. */
export function printLp(mip: Mip, options: LpOptions = {}): string {
  const { columnName = (j) => `x${j}`, rowName = (i) => `r${i}`, objectiveName = "cost", maximize, comment } = options;
  const { continuous, omitZeros } = options;
  const [spellColumn, spellRow] = [lpNamer(), lpNamer()];
  // The format has no empty sum, so a problem without columns gets one that is fixed at 0.
  const columns = mip.cost.length > 0 ? Array.from(mip.cost, (_, j) => spellColumn(columnName(j))) : ["nothing"];
  const zero = term(0, columns[0]);
  const upper = (j: number): number => Math.floor(mip.upper[j] ?? 0);

  // Readers number the columns as they meet them, and must meet each here or in a row.
  const isOmitted = (j: number): boolean => mip.cost[j] === 0 && mip.starts[j] < mip.starts[j + 1];
  const costs = columns.flatMap((name, j) =>
    omitZeros && isOmitted(j) ? [] : term((maximize ? -1 : 1) * (mip.cost[j] ?? 0), name),
  );
  const objective = wrap([`${spellRow(objectiveName)}:`, ...(costs.length > 0 ? costs : [zero])]);
  const termsOf = rowReader(mip, columns);
  // Each row is joined at once: all the pieces of a large problem would take several times the memory of its text.
  const rows = [...mip.rowLower].flatMap((lower, i) => {
    const limit = limitOf(lower, mip.rowUpper[i]);
    if (!limit) return [];
    const terms = termsOf(i);
    return wrap([`${spellRow(rowName(i))}:`, ...(terms.length > 0 ? terms : [zero]), limit]).join("\n");
  });
  const boundsOf = (name: string, j: number): string | [] => {
    if (j === continuous?.column) return ` ${name} >= ${continuous.lower}`;
    return upper(j) === 1 ? [] : ` 0 <= ${name} <= ${upper(j)}`;
  };
  const whole = (isBinary: boolean): string[] =>
    wrap(columns.filter((_, j) => j !== continuous?.column && (upper(j) === 1) === isBinary));

  return [
    ...(comment ? commentLines(comment) : []),
    maximize ? "Maximize" : "Minimize",
    ...objective,
    "Subject To",
    // glpsol insists on a row.
    ...(rows.length > 0 ? rows : [` ${spellRow("always")}: ${zero} >= 0`]),
    ...section("Bounds", columns.flatMap(boundsOf)),
    ...section("Binaries", whole(true)),
    ...section("Generals", whole(false)),
    "End\n",
  ].join("\n");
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

const section = (heading: string, lines: readonly string[]): string[] => (lines.length > 0 ? [heading, ...lines] : []);

function wrap(pieces: readonly string[]): string[] {
  const lines: string[] = [];
  let line = "";
  for (const piece of pieces) {
    if (line && line.length + piece.length >= WIDTH) {
      lines.push(line);
      line = "  ";
    }
    line += ` ${piece}`;
  }
  return line ? [...lines, line] : lines;
}

/** glpsol rejects control characters even here, and cbc long lines. */
function commentLines(comment: string): string[] {
  const lines = comment.replace(/[^\P{Cc}\n]/gu, " ").match(/.{1,100}/gu) ?? [];
  return lines.map((line) => `\\ ${line}`);
}
