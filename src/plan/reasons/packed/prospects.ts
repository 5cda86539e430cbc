import { remembered } from "../../../common/collections.js";
import type { Choice, Demand } from "../../../evaluation/choices.js";
import type { Pool } from "../../../evaluation/hosts/pools.js";
import { SELF } from "../../../language/declarations.js";
import { type Misplacement, misplacementOf } from "./placing.js";
import type { Stock } from "./stock.js";

/** A choice that fails for a cause of its own. Without a `misplacement`, no host has room for its pool. */
export interface Blocked {
  readonly demand: Demand;
  readonly choice: Choice;
  readonly misplacement?: Misplacement;
}

type OptionsFor = (demand: Demand) => readonly Choice[];

/** The choices that pass a test, as do some for each of their demands. */
export function optionsWhere(
  test: (choice: Choice) => boolean,
  among: OptionsFor = ({ accepted }) => accepted,
): OptionsFor {
  const optionsFor: OptionsFor = remembered((demand) =>
    among(demand).filter((choice) => choice.demands.every((below) => optionsFor(below).length > 0) && test(choice)),
  );
  return optionsFor;
}

/** Those of all the options for a demand, at any depth. */
export function choicesWithin(root: Demand, optionsFor: OptionsFor): Choice[] {
  const choices = new Set<Choice>();
  const demands = new Set([root]);
  for (const demand of demands) {
    for (const choice of optionsFor(demand)) {
      choices.add(choice);
      for (const below of choice.demands) demands.add(below);
    }
  }
  return [...choices];
}

/** Which choices a stock allows, where each deployment and each `placing` line is taken alone. */
export class Prospects {
  readonly #stock: Stock;
  readonly #hasRoom = remembered((pool: Pool) => this.#stock.hasRoomFor(pool));
  /** Whatever their `placing` lines say. */
  readonly withRoom = optionsWhere(({ pool }) => this.#hasRoom(pool));
  readonly optionsFor = optionsWhere((choice) => !this.#misplacementOf(choice), this.withRoom);

  constructor(stock: Stock) {
    this.#stock = stock;
  }

  /** For a demand that has `ample` options and none here: blocked choices, of which every way to meet it needs one. */
  blocking(root: Demand, ample: OptionsFor): Blocked[] {
    const blocked = new Map<Pool | string, Blocked>();
    const demands = new Set([root]);
    for (const demand of demands) {
      for (const choice of ample(demand)) {
        if (!this.#hasRoom(choice.pool)) {
          blocked.set(choice.pool, { demand, choice });
          continue;
        }
        const below = choice.demands.find((one) => this.optionsFor(one).length === 0);
        const misplacement = !below && this.#misplacementOf(choice);
        if (below) demands.add(below);
        if (misplacement)
          blocked.set(choice.implementation.name + misplacement.words, { demand, choice, misplacement });
      }
    }
    return [...blocked.values()];
  }

  readonly #misplacementOf = remembered(({ implementation, pool, demands }: Choice): Misplacement | false => {
    for (const placing of implementation.placing) {
      const members = placing.members.map((member) =>
        member === SELF
          ? { name: implementation.parts[0].name, pools: [pool] }
          : {
              name: implementation.instances[member].name,
              pools: [...new Set(this.optionsFor(demands[member]).map((choice) => choice.pool))],
            },
      );
      const misplacement = misplacementOf(placing, members, this.#stock);
      if (misplacement) return misplacement;
    }
    return false;
  });
}
