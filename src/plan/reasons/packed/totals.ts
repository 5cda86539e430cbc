import { remembered } from "../../../common/collections.js";
import { compensatedSum } from "../../../common/sum.js";
import type { Choice, Demand } from "../../../evaluation/choices.js";
import { fitsInto } from "../../../language/expression.js";
import { printNumber } from "../../../language/print/clause.js";
import { spellAmount } from "../conditions.js";
import type { Stock } from "./stock.js";

/** What some requests take at the least, set against all that an empty stock has. */
export class Totals {
  readonly #optionsFor: (demand: Demand) => readonly Choice[];
  readonly #units: ReadonlyMap<string, string>;
  readonly #supplies: readonly { property: string; total: number; leastFor: (demand: Demand) => number }[];
  readonly #fewestFor = this.#least(() => 1);
  readonly #capacity: number;

  constructor(stock: Stock, optionsFor: (demand: Demand) => readonly Choice[], units: ReadonlyMap<string, string>) {
    [this.#optionsFor, this.#units] = [optionsFor, units];
    this.#capacity = stock.slots.reduce((sum, slots) => sum + slots, 0);
    const totals = new Map<string, number>();
    stock.layout.values.forEach(({ total }, value) => {
      const { property } = stock.layout.addressOf(value);
      totals.set(property, (totals.get(property) ?? 0) + Math.max(total || 0, 0));
    });
    this.#supplies = Array.from(totals, ([property, total]) => ({
      property,
      total,
      leastFor: this.#least((choice) => fixedAmountOf(choice, property)),
    }));
  }

  /** Such as `at least 40 GiB of memory, and the available hosts have 32 in all`. */
  excessOfAmounts(roots: readonly Demand[]): string | undefined {
    for (const { property, total, leastFor } of this.#supplies) {
      const need = compensatedSum(roots.map(leastFor));
      if (fitsInto(need, total * (1 + ROUNDING))) continue;
      const [wanted, had] = [need, total].map((sum) => Number(sum.toPrecision(15)));
      return `at least ${spellAmount(wanted, property, this.#units)}, and the available hosts have ${printNumber(had)} in all`;
    }
    return undefined;
  }

  excessOfDeployments(roots: readonly Demand[]): string | undefined {
    const count = roots.reduce((sum, root) => sum + this.#fewestFor(root), 0);
    if (count <= this.#capacity) return undefined;
    return `at least ${count} deployments, and the available hosts have a capacity of ${this.#capacity} in all`;
  }

  /** The least sum over the deployments of a tree. */
  #least(own: (choice: Choice) => number): (demand: Demand) => number {
    const leastFor: (demand: Demand) => number = remembered((demand) =>
      this.#optionsFor(demand).reduce(
        (least, choice) =>
          Math.min(
            least,
            choice.demands.reduce((sum, below) => sum + leastFor(below), own(choice)),
          ),
        Infinity,
      ),
    );
    return leastFor;
  }
}

/** More than a plain sum over the largest fleet can lose. */
const ROUNDING = 1e-10;

/** An amount that depends on the host counts as 0. */
const fixedAmountOf = ({ pool }: Choice, property: string): number =>
  pool.amounts.consuming.reduce(
    (sum, one) => sum + (one.property === property && one.value.kind === "number" ? one.value.value : 0),
    0,
  );
