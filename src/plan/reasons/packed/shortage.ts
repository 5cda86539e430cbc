import { groupBy } from "../../../common/collections.js";
import { counted, listed } from "../../../common/wording.js";
import type { Pool } from "../../../evaluation/hosts/pools.js";
import { shortName } from "../../../language/addresses.js";
import type { Declarations } from "../../../language/declarations.js";
import { printNumber } from "../../../language/print/clause.js";
import { spellAmount } from "../conditions.js";
import type { Shelf } from "./layout.js";
import type { Stock } from "./stock.js";

/** The `consuming` lines of a pool that take the same fixed amount of one property, from parts of one type. */
interface Need {
  readonly lines: readonly number[];
  readonly property: string;
  readonly amount: number;
  /** Undefined for the host itself. */
  readonly partType?: string;
}

/** Puts into words why no host of a stock has enough for a pool that some of them suit. */
export class Shortages {
  readonly #stock: Stock;
  readonly #declarations: Declarations;
  readonly #isEmpty: boolean;
  /** By property: the greatest room on any host. */
  #greatest?: Map<string, number>;

  constructor(stock: Stock, declarations: Declarations) {
    this.#stock = stock;
    this.#declarations = declarations;
    this.#isEmpty = stock.load.tenants.every((tenants) => !tenants);
  }

  /** Such as `needs 12 GiB of memory, and the most that is free is 8 on node3`. */
  spell(pool: Pool): string {
    const needs = needsOf(pool);
    for (const need of needs) {
      const shortfall = this.#shortfallOf(pool, need);
      if (shortfall) return `needs ${this.#spellNeed(need)}, and ${shortfall}`;
    }
    const free = this.#isEmpty ? "" : " free";
    const areFixed = pool.amounts.consuming.every(({ value }) => value.kind === "number");
    const finding = areFixed
      ? `needs ${listed(needs, (need) => this.#spellNeed(need))}, and no suitable host has all of that${free} at once`
      : `needs more than any suitable host has${free}`;
    return `${finding}: ${this.#nearestMiss(pool)}`;
  }

  #spellNeed({ lines, amount, property, partType }: Need): string {
    const where = lines.length > 1 ? `each of ${counted(lines.length, partType ?? "")}` : `one ${partType}`;
    return this.#spellAmount(amount, property) + (partType ? ` on ${where}` : "");
  }

  /** Undefined where some host has enough for this need alone. */
  #shortfallOf(pool: Pool, { lines, amount, property, partType }: Need): string | undefined {
    const { groups, room } = this.#stock;
    let most: number | undefined;
    let best: { readonly count: number; readonly shelf: Shelf } | undefined;
    for (const { ways, frontier } of groups) {
      // Ways that mirror each other are listed once, so only the lines together tell which resources they can take.
      const dimensions = new Set<number>();
      for (const way of ways(pool)) for (const line of lines) dimensions.add(way.dimensions[line]);
      if (dimensions.size === 0) continue;
      for (const shelf of frontier) {
        let count = 0;
        for (const dimension of dimensions) {
          const value = shelf.values[dimension];
          if (amount <= room[value]) count++;
          if (room[value] > (most === undefined ? -Infinity : room[most])) most = value;
        }
        if (count >= lines.length) return undefined;
        if (count > (best?.count ?? 0)) best = { count, shelf };
      }
    }

    if (most === undefined) return `no suitable ${partType ?? "host"} has a value for it`;
    if (best) {
      const where = this.#nameOf(best.shelf.host.path);
      return `no suitable host has more than the ${best.count} with that much${this.#isEmpty ? "" : " free"} on ${where}`;
    }
    const where = this.#nameOf(this.#stock.layout.addressOf(most).path);
    const among = this.#greatestOf(property) > room[most] ? ", among those that suit it" : "";
    const free = printNumber(this.#stock.freeOf(most));
    return `the most that is free is ${free} on ${where}${among}${this.#isEmpty ? ", even with nothing running" : ""}`;
  }

  /** The amount that is the furthest out of reach, in the way that comes nearest to fitting. */
  #nearestMiss(pool: Pool): string {
    const { groups, room, layout } = this.#stock;
    let nearest = { share: -Infinity, value: -1, amount: 0 };
    for (const { ways, frontier } of groups) {
      for (const { dimensions, amounts } of ways(pool)) {
        for (const { values } of frontier) {
          let [least, line] = [Infinity, 0];
          for (let k = 0; k < dimensions.length && least > nearest.share; k++) {
            const left = room[values[dimensions[k]]];
            const share = left < 0 ? -1 : left < amounts[k] ? left / amounts[k] : Infinity;
            if (share < least) [least, line] = [share, k];
          }
          if (least > nearest.share) nearest = { share: least, value: values[dimensions[line]], amount: amounts[line] };
        }
      }
    }
    const { path, property } = layout.addressOf(nearest.value);
    const free = this.#stock.freeOf(nearest.value);
    const offer = Number.isNaN(free) ? "no value for it" : `${printNumber(free)}${this.#isEmpty ? "" : " free"}`;
    return `it would take ${this.#spellAmount(nearest.amount, property)} on ${this.#nameOf(path)}, which has ${offer}`;
  }

  #greatestOf(property: string): number {
    if (!this.#greatest) {
      const { layout, room, groups } = this.#stock;
      this.#greatest = new Map();
      for (const value of groups.flatMap(({ frontier }) => frontier.flatMap(({ values }) => values))) {
        const { property } = layout.addressOf(value);
        this.#greatest.set(property, Math.max(room[value], this.#greatest.get(property) ?? -Infinity));
      }
    }
    return this.#greatest.get(property) ?? -Infinity;
  }

  #spellAmount(amount: number, property: string): string {
    return spellAmount(amount, property, this.#declarations.catalogue.properties);
  }

  #nameOf(path: string): string {
    return shortName(this.#declarations.resources, path);
  }
}

function needsOf({ amounts, filter: { implementation } }: Pool): Need[] {
  const fixed = amounts.consuming.flatMap(({ part, property, value }, line) => {
    const partType = part > 0 ? implementation.parts[part].type.name : undefined;
    return value.kind === "number" ? { line, property, amount: value.value, partType } : [];
  });
  const alike = groupBy(fixed, ({ partType, property, amount }) => `${partType} ${property} ${amount}`);
  return Array.from(alike.values(), (lines) => ({ ...lines[0], lines: lines.map(({ line }) => line) }));
}
