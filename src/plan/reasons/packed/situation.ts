import { lazy, remembered } from "../../../common/collections.js";
import { listed } from "../../../common/wording.js";
import type { Choice, Demand } from "../../../evaluation/choices.js";
import type { Host } from "../../../evaluation/hosts/hardware.js";
import type { Pool } from "../../../evaluation/hosts/pools.js";
import { printPlacing } from "../../../language/print/clause.js";
import { sampled, summaryOf } from "../inquiry.js";
import type { Shelf } from "./layout.js";
import type { Premises } from "./premises.js";
import { type Blocked, choicesWithin, Prospects } from "./prospects.js";
import { Shortages } from "./shortage.js";
import { loadOf, Stock, type Tenant } from "./stock.js";
import { type Seat, Trial } from "./trial.js";

/** A stock with the means to search it. */
function searchable(stock: Stock): { stock: Stock; prospects: Prospects; trial: () => Trial } {
  const prospects = new Prospects(stock);
  return { stock, prospects, trial: lazy(() => new Trial(stock, prospects.withRoom)) };
}

/** Packed hosts with some deployments on them. It tells whether one more request fits, and if not, why. */
export class Situation {
  readonly stock: Stock;
  readonly prospects: Prospects;
  readonly #premises: Premises;
  readonly #tenants: readonly Tenant[];
  readonly #trial: () => Trial;
  /** As it would be if no host limited the number of its deployments. */
  readonly #uncapped = lazy(() => this.#stockWith(() => Infinity));
  /** As it would be if the default capacity were unlimited. */
  readonly #lifted = lazy(() =>
    searchable(this.#stockWith((shelf) => (this.#premises.hasDefaultCapacity(shelf) ? Infinity : shelf.host.capacity))),
  );
  /** The hosts that are out of service, or have a part that is, as they would be with everything online. */
  readonly #dormant = lazy(() => {
    const layout = this.#premises.dormant();
    return new Stock(layout, loadOf(layout, layout.shelves.length > 0 ? this.#tenants : []), () => Infinity);
  });
  readonly #shortages = lazy(() => new Shortages(this.#uncapped(), this.#premises.declarations));

  constructor(premises: Premises, tenants: readonly Tenant[]) {
    [this.#premises, this.#tenants] = [premises, tenants];
    const { layout } = premises;
    const { stock, prospects, trial } = searchable(
      new Stock(layout, loadOf(layout, tenants), ({ host }) => host.capacity),
    );
    [this.stock, this.prospects, this.#trial] = [stock, prospects, trial];
  }

  /** Undefined where the search did not settle it. */
  admits(root: Demand): boolean | undefined {
    const options = this.prospects.optionsFor(root);
    if (options.length === 0) return false;
    if (options.some(({ demands }) => demands.length === 0)) return true;
    const seats = this.#seat(this.#trial(), root);
    return seats && true;
  }

  /** For a request that it does not admit. `ample` gives the choices that were possible before room was considered. */
  whyNot(root: Demand, ample: (demand: Demand) => readonly Choice[]): string {
    const cause =
      this.prospects.optionsFor(root).length === 0
        ? summaryOf(this.prospects.blocking(root, ample).map((blocked) => () => this.#spell(blocked, root)))
        : this.#whyNotAll(root);
    return cause + this.#defaultCapacityAgainst(root);
  }

  #spell({ demand, choice: { implementation, pool }, misplacement }: Blocked, root: Demand): string {
    const { component } = demand.slot;
    const name = `${implementation.name} of ${component.name}`;
    const isOnly = demand === root && component.implementations.length === 1;
    if (!misplacement) {
      const { isShort, words } = this.#lackOf(pool);
      if (isShort) return isOnly ? words : `${name} ${words}`;
      const enough = pool.amounts.consuming.length > 0 ? "that have enough free" : "that it needs";
      return `the hosts ${enough} for ${isOnly ? component.name : name} are taken: ${words}`;
    }
    const { words, pools, wouldHelp } = misplacement;
    const full = this.#tenants.length > 0 ? " beside what runs" : "";
    return words + full + (isOnly ? "" : `, for ${name}`) + this.#dormantFor(pools, wouldHelp);
  }

  /** What a pool is short of, or else the hosts on which only their capacity keeps it out. */
  readonly #lackOf = remembered((pool: Pool): { readonly isShort: boolean; readonly words: string } => {
    const spell = ({ host, index }: Shelf): string =>
      `${this.#premises.fleet.nameOf(host)} (by ${listed(new Set(this.stock.load.tenants[index]), String, 3)})`;
    const taken = sampled(this.#uncapped().shelvesFor([pool]), spell);
    return { isShort: !taken, words: (taken || this.#shortages().spell(pool)) + this.#dormantFor([pool]) };
  });

  /** Where each of its deployments has room, but not all of them at once. */
  #whyNotAll(root: Demand): string {
    const choices = choicesWithin(root, this.prospects.withRoom);
    const pools = new Set(choices.map(({ pool }) => pool));
    const hosts = sampled(this.stock.shelvesFor(pools), ({ host }) => this.#premises.fleet.nameOf(host));
    const implementations = new Set(choices.map(({ implementation }) => implementation));
    const lines = new Set(
      [...implementations].flatMap((one) => one.placing.map((line) => `placing ${printPlacing(line, one)}`)),
    );
    const properties = new Set(
      [...implementations].flatMap(({ consuming }) => consuming.map(({ property }) => property)),
    );

    const isPlacing = lines.size > 0 && this.#seat(this.#trial(), root, false) !== false;
    const contested = listed([...properties, "capacity"], String, 6);
    const condition = isPlacing ? ` in a way that meets ${listed(lines)}` : "";
    const free = this.#tenants.length > 0 ? "free " : "";
    const cause = `its deployments fit one by one, but not all at once into the ${free}${contested} of ${hosts}${condition}`;
    return cause + this.#dormantFor(pools);
  }

  /** Names the default capacity if the request would fit without it. */
  #defaultCapacityAgainst(root: Demand): string {
    if (!this.#premises.hasAnyDefaultCapacity()) return "";
    const { stock, prospects, trial } = this.#lifted();
    const options = prospects.optionsFor(root);
    const single = options.find(({ demands }) => demands.length === 0);
    if (single) {
      const [shelf] = stock.shelvesFor([single.pool]);
      return this.#premises.spellDefaultCapacity([shelf]);
    }
    const seats = options.length > 0 && this.#seat(trial(), root);
    if (!seats) return "";
    const shelves = seats.map(({ shelf }) => shelf);
    const isOverfull = (shelf: Shelf): boolean =>
      shelves.filter((one) => one === shelf).length > this.stock.slots[shelf.index];
    return this.#premises.spellDefaultCapacity(new Set(shelves.filter(isOverfull)));
  }

  #dormantFor(pools: Iterable<Pool>, wouldHelp = (_: Host): boolean => true): string {
    const stock = this.#dormant();
    function* hosts(): Iterable<Host> {
      for (const { host } of stock.shelvesFor(pools)) if (wouldHelp(host)) yield host;
    }
    const names = sampled(hosts(), this.#premises.fleet.withHindrance);
    return names && `; ${names} would have room`;
  }

  #seat(trial: Trial, root: Demand, placing = true): readonly Seat[] | false | undefined {
    trial.effort = this.#premises.effort;
    return trial.seat(root, { placing });
  }

  #stockWith(capacityOf: (shelf: Shelf) => number): Stock {
    return new Stock(this.stock.layout, this.stock.load, capacityOf);
  }
}
