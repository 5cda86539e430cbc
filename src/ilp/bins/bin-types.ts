import { remembered } from "../../common/collections.js";
import { merged } from "../../common/merged.js";
import type { Hardware } from "../../evaluation/hosts/hardware.js";
import { serialOf } from "../../evaluation/hosts/host.js";
import type { Batch, Pool } from "../../evaluation/hosts/pools.js";
import { requireAtMost, requireSummable } from "../../evaluation/limits.js";
import type { BinType, Usage } from "../../solver/problem/bin.js";
import { usageOf } from "./contents.js";

/** The same for hosts on which every contract runs in the same ways at the same cost. Totals and names play no part. */
export const kindOf = remembered(
  ({ type, values, consumable, labels, overhead, cordoned, parts }: Hardware): string => {
    const numbers = values.map((value) => (Object.is(value, -0) ? "-0" : value));
    return `${serialOf(type)} ${numbers} ${consumable} ${JSON.stringify([...labels])} ${overhead > 0} ${cordoned} (${parts.map(kindOf)})`;
  },
);

/** One version of the ways in which the open pools run on one kind of host. */
export interface Offering {
  readonly type: BinType;
  /** Each that has a way, once. */
  readonly pools: readonly Pool[];
  /** The open pools that it was computed for. */
  readonly batches: readonly Batch[];
}

let typeCount = 0;

export const NO_WAYS: BinType = { id: 0, pools: new Int32Array(), costs: new Float64Array(), usages: [] };

/** Evaluates each pool once for each kind of host, however many hosts there are of it. */
export class BinTypes {
  /** The blocks of its hosts keep an offering alive. */
  readonly #latest = new Map<string, WeakRef<Offering>>();
  #sizeAfterSweep = 0;

  /** `count` is told how many sets of hardware conditions had to be evaluated. */
  offeringOf(hardware: Hardware, batches: readonly Batch[], count: (evaluations: number) => void): Offering {
    const kind = kindOf(hardware);
    const known = this.#latest.get(kind)?.deref();
    if (known?.batches === batches) return known;

    const seen = known?.batches.at(-1)?.serial ?? 0;
    const unseen = batches.filter(({ serial }) => serial > seen);
    count(unseen.length);
    const offering = merged(extended(known, hardware, unseen), { batches });
    this.#latest.set(kind, new WeakRef(offering));
    if (this.#latest.size > 2 * this.#sizeAfterSweep) this.#sweep();
    return offering;
  }

  #sweep(): void {
    for (const [kind, offering] of this.#latest) if (!offering.deref()) this.#latest.delete(kind);
    this.#sizeAfterSweep = this.#latest.size;
  }
}

/** Without the pools that were dropped, and with those of the new batches. The type stays if that changes nothing. */
function extended(
  known: Offering | undefined,
  hardware: Hardware,
  unseen: readonly Batch[],
): Omit<Offering, "batches"> {
  const pools = known?.pools.filter(({ isDropped }) => !isDropped) ?? [];
  const isWhole = pools.length === known?.pools.length;
  const [rows, costs, usages]: [number[], number[], Usage[]] = [[], [], []];
  const keptRows = new Set(pools.map(({ id }) => id));
  known?.type.pools.forEach((row, way) => {
    if (!keptRows.has(row)) return;
    rows.push(row);
    costs.push(known.type.costs[way]);
    usages.push(known.type.usages[way]);
  });

  for (const batch of unseen) {
    batch.pools.forEach((pool, k) => {
      const fits = pool.fitsOn(hardware);
      // The pools of a batch bind the same parts, so one tells how many ways the rest will have.
      requireAtMost("ways to run on one kind of host", rows.length + fits.length * (batch.pools.length - k));
      if (fits.length > 0) pools.push(pool);
      for (const fit of fits) {
        rows.push(pool.id);
        costs.push(fit.cost);
        usages.push(usageOf(pool, fit));
      }
    });
  }
  if (isWhole && pools.length === known.pools.length) return known;
  const type = { id: ++typeCount, pools: new Int32Array(rows), costs: new Float64Array(costs), usages };
  requireSummable(type.costs, `the host "${hardware.name}"`);
  return { type, pools };
}
