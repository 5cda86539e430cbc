import { addTo, sameItems } from "../common/collections.js";
import { compensatedSum } from "../common/sum.js";
import type { Block, Loss } from "./block.js";
import type { Mip } from "./mip.js";

/** Blocks laid out as one problem. */
export interface Program extends Mip {
  readonly spans: Spans;
  readonly peaks?: Float64Array;
  /** With columns that count from the start of the program. */
  readonly losses: readonly Loss[];
}

/** Which columns came from which block. */
export interface Spans {
  readonly names: readonly string[];
  /** Block i has the columns from `firsts[i]` up to `firsts[i + 1]`. */
  readonly firsts: Int32Array;
  readonly indexOf: ReadonlyMap<string, number>;
}

/** A solution: its columns, each as often as its value says. */
export type Picks = readonly number[];

export function layOut(unordered: Iterable<Block>, rowCount: number): Program {
  const blocks = [...unordered].sort((a, b) => a.tier - b.tier);
  const firsts = new Int32Array(blocks.length + 1);
  let entries = 0;
  blocks.forEach((block, index) => {
    firsts[index + 1] = firsts[index] + block.cost.length;
    entries += block.entryRows.length;
  });
  const columns = firsts[blocks.length];
  const names = blocks.map(({ name }) => name);
  const program: Program = {
    spans: { names, firsts, indexOf: new Map(names.map((name, index) => [name, index])) },
    cost: new Float64Array(columns),
    upper: new Float64Array(columns),
    rowLower: new Float64Array(rowCount),
    rowUpper: new Float64Array(rowCount),
    starts: new Int32Array(columns + 1),
    entryRows: new Int32Array(entries),
    entryValues: new Float64Array(entries),
    peaks: blocks.some(({ peaks }) => peaks) ? new Float64Array(columns).fill(-Infinity) : undefined,
    losses: blocks.flatMap(({ losses = [] }, index) =>
      losses.map((loss) => ({ ...loss, columns: loss.columns.map((column) => column + firsts[index]) })),
    ),
  };
  for (const [index, block] of blocks.entries()) write(program, block, firsts[index]);
  return program;
}

/**
 * Puts new versions of blocks in the place of the old ones, which is far quicker than laying all out anew. Returns
 * false, with nothing changed, where they do not fit there.
 */
export function overwrite(program: Program, versions: readonly { before?: Block; after: Block }[]): boolean {
  const fits = ({ before, after }: (typeof versions)[number]): boolean =>
    before?.cost.length === after.cost.length &&
    before.entryRows.length === after.entryRows.length &&
    areSame(before.losses, after.losses);
  if (!versions.every(fits)) return false;
  for (const { before } of versions) {
    for (const { row } of before?.limits ?? []) [program.rowLower[row], program.rowUpper[row]] = [0, 0];
  }
  const { firsts, indexOf } = program.spans;
  for (const { after } of versions) write(program, after, firsts[indexOf.get(after.name) ?? 0]);
  return true;
}

function areSame(a: readonly Loss[] = [], b: readonly Loss[] = []): boolean {
  return (
    a.length === b.length &&
    a.every(
      ({ rank, weight, columns, amounts }, k) =>
        rank === b[k].rank &&
        weight === b[k].weight &&
        sameItems(columns, b[k].columns) &&
        sameItems(amounts, b[k].amounts),
    )
  );
}

function write(program: Program, block: Block, first: number): void {
  const firstEntry = program.starts[first];
  const columns = block.cost.length;
  for (let j = 1; j <= columns; j++) program.starts[first + j] = firstEntry + block.starts[j];
  program.cost.set(block.cost, first);
  program.upper.fill(block.upper, first, first + columns);
  program.entryRows.set(block.entryRows, firstEntry);
  program.entryValues.set(block.entryValues, firstEntry);
  if (block.peaks) program.peaks?.set(block.peaks, first);
  for (const { row, lower, upper } of block.limits) {
    program.rowLower[row] = lower;
    program.rowUpper[row] = upper;
  }
}

/** The index of the block that a column came from; the number of blocks for one that was appended. */
export function spanOf({ firsts }: Spans, column: number): number {
  let [low, high] = [0, firsts.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (firsts[middle] <= column) low = middle;
    else high = middle - 1;
  }
  return low;
}

export function picksByBlock(spans: Spans, picks: Picks): Map<string, number[]> {
  const byBlock = new Map<string, number[]>();
  for (const column of picks) {
    const span = spanOf(spans, column);
    if (span < spans.names.length) addTo(byBlock, spans.names[span], column - spans.firsts[span]);
  }
  return byBlock;
}

/** `values[k]` is the value of column `columns[k]`; a negative column is left out. */
export function picksOf(values: ArrayLike<number>, columns: ArrayLike<number>): Picks {
  const picks: number[] = [];
  for (let k = 0; k < columns.length; k++) {
    if (columns[k] >= 0) for (let count = Math.round(values[k]); count > 0; count--) picks.push(columns[k]);
  }
  return picks;
}

export const totalOf = (picks: Picks, perColumn: Float64Array): number =>
  compensatedSum(picks.map((column) => perColumn[column]));
