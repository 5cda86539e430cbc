import { addTo } from "../common/collections.js";
import { type Derived, derived } from "../common/derived.js";
import type { Ids } from "../common/ids.js";
import { merged } from "../common/merged.js";
import type { Host } from "../evaluation/hosts/hardware.js";
import { fitsInto } from "../language/expression.js";
import { type Block, emptyBlock } from "../solver/problem/block.js";
import { shortagesAmong } from "./bins/footprint.js";
import type { Placed } from "./running.js";

/** Each request with its deployments, if it can stay as it is. */
type Kept = readonly (readonly [request: string, placed: readonly Placed[]])[];

/** Requests that could each stay as they are, but not all together, since a host's capacity or one of its values shrank. */
interface Crowding {
  readonly requests: ReadonlySet<string>;
  /** Enough moves to stop whichever of them have to go. */
  readonly moves: number;
}

/**
 * The rows of `maxMoves`. The second is used only while a host is overfull:
 *
 *     Σ moves of the requests that can stay, and are on no overfull host ≤ maxMoves
 *     Σ moves of the requests that can stay                              ≤ maxMoves + moves that crowding forces
 */
export class MoveLimit {
  readonly #ids: Ids;
  readonly #crowding: Derived<Crowding>;
  readonly #block: Derived<Block | undefined>;
  #rows?: readonly [free: number, all: number];

  constructor(policy: { readonly maxMoves?: number }, ids: Ids, kept: () => Kept) {
    this.#ids = ids;
    this.#crowding = derived(() => crowdingOf(kept()));
    const block = (): Block | undefined => {
      const { maxMoves = Infinity } = policy;
      if (maxMoves === Infinity) return undefined;
      // Solvers compute badly with limits that are far beyond any plan.
      const most = Math.min(maxMoves, 1e7);
      const uppers = [most, most + this.#crowding.get().moves];
      return emptyBlock(
        "moves",
        this.#takeRows().map((row, k) => ({ row, lower: -Infinity, upper: uppers[k] })),
      );
    };
    this.#block = derived(block, { keepAlive: true });
  }

  /** Undefined where there is no limit. */
  get block(): Block | undefined {
    return this.#block.get();
  }

  rowsOf(request: string): readonly number[] {
    const [free, all] = this.#takeRows();
    const { requests } = this.#crowding.get();
    if (requests.size === 0) return [free];
    return requests.has(request) ? [all] : [free, all];
  }

  #takeRows(): readonly [number, number] {
    this.#rows ??= [this.#ids.take(), this.#ids.take()];
    return this.#rows;
  }
}

function crowdingOf(kept: Kept): Crowding {
  const occupants = new Map<Host, Kept[number][]>();
  for (const entry of kept) for (const { host } of entry[1]) addTo(occupants, host, entry);
  const requests = new Set<string>();
  let moves = 0;
  function evict(entries: Kept, count: number): void {
    for (const [request] of entries) requests.add(request);
    const sizes = Array.from(new Set(entries), ([, placed]) => placed.length).sort((a, b) => b - a);
    for (const size of sizes.slice(0, count)) moves += size;
  }

  for (const [{ capacity }, entries] of occupants)
    if (entries.length > capacity) evict(entries, entries.length - capacity);
  const consuming = kept.flatMap((entry) =>
    entry[1].flatMap((one) => (one.fit.amounts?.length ? merged(one, { entry }) : [])),
  );
  for (const { total, consumers } of shortagesAmong(consuming)) {
    // As many can stay as the smallest amounts leave room for.
    let [used, staying] = [0, 0];
    for (const { amount } of consumers.toSorted((a, b) => a.amount - b.amount)) {
      used += amount;
      if (fitsInto(used, total)) staying++;
    }
    evict(
      consumers.map(({ item }) => item.entry),
      consumers.length - staying,
    );
  }
  return { requests, moves };
}
