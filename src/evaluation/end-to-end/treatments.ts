import { remembered } from "../../common/collections.js";
import { type Comparison, isLink } from "../contracts/algebra.js";
import { type Contract, withConditions } from "../contracts/contract.js";
import { requireAtMost } from "../limits.js";
import { enumerator } from "./enumerate.js";
import { refusalOf } from "./refusal.js";
import { type Link, type Reads, Relaxation } from "./relax.js";
import type { Context } from "./supply.js";

/** A contract whose clauses read no instance. In a relaxation, those that did are in its link. */
export interface Case {
  readonly contract: Contract;
  readonly link?: Link;
}

/** A slot and those of a contract's instances, as keys. */
export interface Place {
  readonly slot: object;
  readonly below: readonly object[];
}

/** What becomes of the clauses that read an instance, for one request. */
export interface Treatment {
  /** Whether a contract has to pass through `casesOf` although no clause of it reads an instance. */
  readonly covers?: (contract: Contract) => boolean;
  readonly prepare?: (contract: Contract) => Contract;
  /** Counts work, and throws `Unsuited` where that is too much. */
  readonly spend?: (steps: number) => void;
  /** For a contract where `clauses` must hold too. */
  readonly casesOf: (contract: Contract, clauses: readonly Comparison[], place: Place) => readonly Case[];
}

/** Thrown by a treatment that leaves the request to the next one. */
export class Unsuited extends Error {}

export const refusing: Treatment = {
  covers: ({ charges }) => charges.some(({ size }) => size > 0),
  casesOf({ implementation }) {
    throw refusalOf(implementation);
  },
};

/** `open` is told of the contracts that another demand might come to need a pool for. */
export function enumerating(
  context: Context,
  request: string,
  open: (contract: Contract) => void,
  isTooMuch: (steps: number) => boolean,
): Treatment {
  let spent = 0;
  function spend(steps: number): void {
    spent += steps;
    if (isTooMuch(spent)) throw new Unsuited();
    requireAtMost("steps to list its end-to-end values", spent, `the request "${request}"`);
  }
  let enumerate: ReturnType<typeof enumerator> | undefined;
  return {
    spend,
    casesOf(contract, clauses) {
      enumerate ??= enumerator(context, spend, open);
      return enumerate(contract, clauses).map((one) => ({ contract: one }));
    },
  };
}

export function relaxing(context: Context): Treatment {
  const relaxation = new Relaxation(context);
  const readsOf = remembered((_: object): Reads => new Map());
  return {
    covers: () => true,
    prepare: relaxation.lifted,
    casesOf(contract, clauses, { slot, below }) {
      // The tree solver takes the cost and the amounts of each column as given.
      if (contract.linkedCost || contract.amounts.areLinked) throw new Unsuited();
      const onHardware = clauses.filter((clause) => !isLink(clause));
      const narrowed = withConditions(contract, onHardware);
      return relaxation
        .linksOf(narrowed, clauses.filter(isLink), readsOf(slot), below.map(readsOf))
        .map(({ conditions, link }) => ({ contract: withConditions(narrowed, conditions), link }));
    },
  };
}
