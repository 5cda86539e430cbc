import { type BlockMip, spanOf } from "../problem/block-mip.js";

/** How to find a column again in a later version of its problem. */
export interface Origin {
  /** Undefined for a column that was appended to the blocks. */
  readonly block: string | undefined;
  readonly offset: number;
  readonly digest: number;
}

export function originOf(problem: BlockMip, column: number): Origin {
  const { names, firsts } = problem.spans;
  const span = spanOf(problem.spans, column);
  return { block: names[span], offset: column - firsts[span], digest: digestOf(problem, column) };
}

/** The column in the same place with the same entries, or -1. Its cost may differ. */
export function columnFrom({ block, offset, digest }: Origin, problem: BlockMip): number {
  const { names, firsts, indexOf } = problem.spans;
  const span = block === undefined ? names.length : indexOf.get(block);
  if (span === undefined) return -1;
  const column = firsts[span] + offset;
  const end = block === undefined ? problem.cost.length : firsts[span + 1];
  return column < end && digestOf(problem, column) === digest ? column : -1;
}

function digestOf({ starts, entryRows, entryValues }: BlockMip, column: number): number {
  let high = 0;
  let low = 0;
  for (let entry = starts[column]; entry < starts[column + 1]; entry++) {
    high = Math.imul(high ^ (high >>> 13) ^ entryRows[entry], 0x9e3779b1) + entryValues[entry];
    low = Math.imul((low + entryValues[entry]) ^ (low >>> 15), 0x85ebca6b) + entryRows[entry];
  }
  return (high >>> 11) * 2 ** 32 + (low >>> 0);
}
