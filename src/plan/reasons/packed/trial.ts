import { remembered } from "../../../common/collections.js";
import type { Choice, Demand } from "../../../evaluation/choices.js";
import type { Host } from "../../../evaluation/hosts/hardware.js";
import { placingRulesOf } from "../../../ilp/bins/footprint.js";
import { SELF } from "../../../language/declarations.js";
import type { PlacingRule, Usage } from "../../../solver/problem/bin.js";
import type { Shelf } from "./layout.js";
import { fits, type Stock } from "./stock.js";

/** Where one deployment goes. */
export interface Seat {
  readonly shelf: Shelf;
  readonly way: Usage;
}

/** A `placing` line of a choice that was made, with the domains of the members that have a host so far. */
interface Rule extends PlacingRule {
  readonly domains: string[];
}

interface Pending {
  readonly demand: Demand;
  /** Those of its parent that it is a member of. */
  readonly rules: readonly Rule[];
  readonly rest?: Pending;
}

/** The effort of seating one deployment, where testing one way is 1. It also bounds the depth of the recursion. */
const STEP = 100;

export const domainOf = (host: Host, grouping: string | undefined): string | undefined =>
  grouping === undefined ? host.path : host.domains.get(grouping);

/** Fits requests into a stock, whatever it costs: it backtracks over choices, hosts and ways. */
export class Trial {
  /** What is left of it. A search gives up when it runs out. */
  effort = 0;
  readonly #stock: Stock;
  readonly #optionsFor: (demand: Demand) => readonly Choice[];
  readonly #room: Float64Array;
  readonly #slots: Float64Array;
  /** By shelf: how many deployments the trial has put there. */
  readonly #guests: Int32Array;
  #seats: Seat[] = [];
  #keeps = false;
  #obeysPlacing = true;

  /** `optionsFor` leaves out choices that cannot succeed. */
  constructor(stock: Stock, optionsFor: (demand: Demand) => readonly Choice[]) {
    this.#stock = stock;
    this.#optionsFor = optionsFor;
    this.#room = stock.room.slice();
    this.#slots = stock.slots.slice();
    this.#guests = new Int32Array(stock.slots.length);
  }

  /** Where it fits; false where it does not; undefined where the effort did not settle that. With `keep`, it stays there. */
  seat(root: Demand, { keep = false, placing = true } = {}): readonly Seat[] | false | undefined {
    [this.#seats, this.#keeps, this.#obeysPlacing] = [[], keep, placing];
    return this.#meet({ demand: root, rules: [] }) && this.#seats;
  }

  #meet(pending: Pending | undefined): boolean | undefined {
    if (!pending) return true;
    for (const choice of this.#optionsFor(pending.demand)) {
      const own = this.#obeysPlacing
        ? placingRulesOf(choice.implementation).map((rule): Rule => ({ ...rule, domains: [] }))
        : [];
      const rulesOn = (member: number): Rule[] => own.filter(({ members }) => members.includes(member));
      const next = choice.demands.reduce<Pending | undefined>(
        (rest, demand, instance) => ({ demand, rules: rulesOn(instance), rest }),
        pending.rest,
      );
      const outcome = this.#place(choice, [...pending.rules, ...rulesOn(SELF)], next);
      if (outcome !== false) return outcome;
    }
    return false;
  }

  #place({ pool }: Choice, rules: readonly Rule[], next: Pending | undefined): boolean | undefined {
    for (const group of this.#stock.groupsFor(pool)) {
      const ways = group.ways(pool);
      const failed = new Set<string>();
      for (const shelf of group.shelves) {
        this.effort -= ways.length;
        if (this.effort < 0) return undefined;
        if (this.#slots[shelf.index] <= 0 || !rules.every((rule) => allows(rule, shelf.host))) continue;
        const isUntouched = this.#guests[shelf.index] === 0;
        if (isUntouched && failed.size > 0 && failed.has(this.#likenessOf(shelf))) continue;
        let wasTried = false;
        for (const way of ways) {
          if (!fits(way, shelf, this.#room)) continue;
          const outcome = this.#meetWith({ shelf, way }, rules, next);
          if (outcome !== false) return outcome;
          wasTried = true;
        }
        if (isUntouched && wasTried) failed.add(this.#likenessOf(shelf));
      }
    }
    return false;
  }

  #meetWith(seat: Seat, rules: readonly Rule[], next: Pending | undefined): boolean | undefined {
    const { shelf, way } = seat;
    const values = way.dimensions.map((dimension) => shelf.values[dimension]);
    const before = values.map((value) => this.#room[value]);
    this.effort -= STEP;
    for (const [k, value] of values.entries()) this.#room[value] -= way.amounts[k];
    this.#slots[shelf.index]--;
    this.#guests[shelf.index]++;
    for (const { domains, grouping } of rules) domains.push(domainOf(shelf.host, grouping) ?? "");

    const outcome = this.#meet(next);
    if (outcome) this.#seats.push(seat);
    if (outcome && this.#keeps) return true;

    for (const { domains } of rules) domains.pop();
    this.#guests[shelf.index]--;
    this.#slots[shelf.index]++;
    for (const [k, value] of values.entries()) this.#room[value] = before[k];
    return outcome;
  }

  /** The same for hosts of one group that can change places while the trial has put nothing on them. */
  readonly #likenessOf = remembered((shelf: Shelf): string => {
    const { layout, room, slots } = this.#stock;
    if (layout.sharesValues(shelf)) return `${shelf.index}`;
    return `${slots[shelf.index]} ${shelf.values.map((value) => room[value])} ${JSON.stringify([...shelf.host.domains])}`;
  });
}

function allows({ grouping, isApart, domains }: Rule, host: Host): boolean {
  const domain = domainOf(host, grouping);
  return domain !== undefined && (domains.length === 0 || domains.includes(domain) !== isApart);
}
