import { type Limit, requireAtMost } from "../evaluation/limits.js";
import type { BinType } from "../solver/problem/bin.js";
import type { Block } from "../solver/problem/block.js";
import type { HostBlock, RequestBlock } from "./formulation.js";

/** The blocks of all requests or of all hosts, with their size. */
export interface Gathered<Entry> {
  readonly byName: ReadonlyMap<string, Entry>;
  readonly blocks: readonly Block[];
  readonly columns: number;
  readonly rows: number;
}

/** Keeps the totals of a changing list of entries, and reads only those entries that are new since the last time. */
export class Gatherer<Entry extends RequestBlock | HostBlock> {
  readonly #limit: Limit;
  readonly #isWrittenOut: boolean;
  #last?: Gathered<Entry> & {
    readonly names: readonly string[];
    readonly entries: readonly Entry[];
    readonly size: Size;
  };

  /** `limit` is that of the columns. Coefficients have one too where the ILP `isWrittenOut`. */
  constructor(limit: Limit, isWrittenOut: boolean) {
    this.#limit = limit;
    this.#isWrittenOut = isWrittenOut;
  }

  /** It throws as soon as a limit is passed, so `entryOf` is not asked for more than is allowed. */
  gather(names: readonly string[], entryOf: (name: string) => Entry): Gathered<Entry> {
    const last = this.#last?.names.length === names.length ? this.#last : undefined;
    const kept = last?.names.every((name, k) => name === names[k]) ? last : undefined;
    const [byName, blocks, size] = [new Map(kept?.byName), [...(kept?.blocks ?? [])], new Size(kept?.size)];
    const fresh = new Size();
    const entries = names.map((name, k) => {
      const entry = entryOf(name);
      if (entry === kept?.entries[k]) return entry;
      byName.set(name, entry);
      blocks[k] = entry.block;
      if (kept) size.add(kept.entries[k], -1);
      size.add(entry, 1);
      fresh.add(entry, 1);
      this.#requireSmall(fresh);
      return entry;
    });
    this.#requireSmall(size);
    this.#last = { names, entries, size, byName, blocks, columns: size.columns, rows: size.rows };
    return this.#last;
  }

  #requireSmall({ columns, coefficients }: Size): void {
    requireAtMost(this.#limit, columns);
    if (this.#isWrittenOut) requireAtMost("coefficients to write out", coefficients);
  }
}

class Size {
  columns: number;
  rows: number;
  coefficients: number;
  /** How many bins have each type. Its columns count once. */
  readonly #bins: Map<BinType, number>;

  constructor(start?: Size) {
    this.columns = start?.columns ?? 0;
    this.rows = start?.rows ?? 0;
    this.coefficients = start?.coefficients ?? 0;
    this.#bins = new Map(start ? start.#bins : []);
  }

  add({ block: { cost, entryRows, bin }, rowCount }: RequestBlock | HostBlock, sign: 1 | -1): void {
    this.columns += sign * cost.length;
    this.rows += sign * (rowCount + (bin?.dimensions.length ?? 0));
    this.coefficients += sign * entryRows.length;
    if (!bin) return;
    const before = this.#bins.get(bin.type) ?? 0;
    if (before === 0 || before + sign === 0) this.columns += sign * bin.type.pools.length;
    if (before + sign === 0) this.#bins.delete(bin.type);
    else this.#bins.set(bin.type, before + sign);
  }
}
