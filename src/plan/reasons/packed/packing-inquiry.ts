import { lazy } from "../../../common/collections.js";
import { listed } from "../../../common/wording.js";
import type { Demand } from "../../../evaluation/choices.js";
import type { Ilp } from "../../../ilp/live-ilp.js";
import { hasCordon, type Running } from "../../../ilp/running.js";
import type { Assignment } from "../../plan.js";
import { type Alone, type Case, EFFORT, type Inquiry, NOT_PLACED, noRoomFor, withinMoves } from "../inquiry.js";
import { type ObstacleFinder, obstacleFinder } from "../obstacles.js";
import { restraintsAmong } from "../restraints.js";
import { Premises } from "./premises.js";
import { choicesWithin, optionsWhere } from "./prospects.js";
import { Situation } from "./situation.js";
import type { Tenant } from "./stock.js";
import { Totals } from "./totals.js";
import { type Seat, Trial } from "./trial.js";

/** For hosts whose values are consumed, or among which deployments are placed. */
export class PackingInquiry implements Inquiry {
  readonly #ilp: Ilp;
  readonly #premises: Premises;
  readonly #empty: Situation;
  readonly #obstaclesTo: ObstacleFinder;
  /** The choices whose clauses an available host meets, however little it has. */
  readonly #suited = optionsWhere(({ pool }) => this.#empty.stock.groups.some(({ ways }) => ways(pool).length > 0));
  readonly #totals = lazy(
    () => new Totals(this.#empty.stock, this.#empty.prospects.withRoom, this.#ilp.declarations.catalogue.properties),
  );

  constructor(ilp: Ilp, effort: number) {
    this.#ilp = ilp;
    this.#premises = new Premises(ilp, effort);
    this.#empty = new Situation(this.#premises, []);
    this.#obstaclesTo = obstacleFinder(this.#premises.fleet, ilp.declarations.catalogue);
  }

  alone({ request, root, isRelaxed }: Case): Alone {
    const isBarred = this.#suited(root).length === 0;
    const reason = isBarred || isRelaxed ? this.#obstaclesTo(request, isBarred) : undefined;
    if (reason) return { reason };
    const fits = this.#empty.admits(root);
    if (fits) return isRelaxed ? {} : { fits };

    const eachHasRoom = this.#empty.prospects.optionsFor(root).length > 0;
    const excess = eachHasRoom && this.#excessOf([root]);
    if (excess) return { reason: `even by itself it needs ${excess}` };
    if (fits === undefined) return {};
    const cause = this.#empty.whyNot(root, this.#suited);
    return { reason: (eachHasRoom ? "even by itself, " : "") + this.#scopeOf(request) + cause };
  }

  /** Enumerated choices leave out the hosts that would break an end-to-end clause, so a reason counts only the others. */
  #scopeOf({ name }: Case["request"]): string {
    const choices = this.#ilp.requests.get(name)?.choices;
    return choices?.isEndToEnd && !choices.admits ? "within its end-to-end clauses, " : "";
  }

  beside(assignments: readonly Assignment[]): (one: Case) => string {
    const situation = lazy(() => new Situation(this.#premises, assignments));
    const restraints = restraintsAmong(this.#ilp, assignments);
    const { stock, prospects } = this.#empty;

    return ({ request, root, isRelaxed }) => {
      const fits = situation().admits(root);
      if (fits && !isRelaxed) return NOT_PLACED;
      const cause =
        fits === false
          ? this.#scopeOf(request) + situation().whyNot(root, prospects.optionsFor)
          : `no room was found on the free hosts for all its deployments${isRelaxed ? " within its end-to-end clauses" : ""}`;
      const choices = lazy(() => choicesWithin(root, prospects.optionsFor));
      const suits = (path: string): boolean => {
        const shelf = stock.layout.shelfAt(path);
        return shelf !== undefined && choices().some(({ pool }) => stock.hasEnough(shelf, pool));
      };
      return cause + restraints(request, suits);
    };
  }

  conflictAmong(cases: readonly Case[]): string {
    // What runs on a cordoned host may stay there, and so needs none of the room that is counted here.
    const movable = cases.filter(({ request }) => !this.#touchesCordon(this.#ilp.requests.get(request.name)?.running));
    const excess = this.#excessOf(movable.map(({ root }) => root));
    if (excess) return `${noRoomFor(cases)}: ${cases.length > 1 ? "they need" : "it needs"} ${excess}`;
    return noRoomFor(cases) + withinMoves(this.#ilp.maxMoves) + this.#firstMisfit(movable);
  }

  #excessOf(roots: readonly Demand[]): string | undefined {
    const ofAmounts = this.#totals().excessOfAmounts(roots);
    const ofDeployments = this.#totals().excessOfDeployments(roots);
    if (ofAmounts || !ofDeployments) return ofAmounts;
    const { layout, hasDefaultCapacity } = this.#premises;
    return ofDeployments + this.#premises.spellDefaultCapacity(layout.shelves.filter(hasDefaultCapacity));
  }

  /** Fills the hosts until a request does not fit, as an example of what is short. */
  #firstMisfit(cases: readonly Case[]): string {
    const { stock, prospects } = this.#empty;
    const trial = new Trial(stock, prospects.optionsFor);
    const tenants: Tenant[] = [];
    let effort = 5 * EFFORT.forAll;
    for (const [count, { request, root }] of cases.entries()) {
      trial.effort = Math.min(effort, EFFORT.forEach);
      effort -= trial.effort;
      const seats = trial.seat(root, { keep: true });
      effort += trial.effort;
      if (seats) {
        for (const seat of seats) tenants.push(this.#tenantOf(request.name, seat));
        continue;
      }
      const situation = seats === false && count > 0 ? new Situation(this.#premises, tenants) : undefined;
      if (situation?.admits(root) !== false) break;
      const others = listed(cases.slice(0, count), (one) => one.request.name);
      return `; with ${others} placed, for example, ${request.name} is left out: ${situation.whyNot(root, prospects.optionsFor)}`;
    }
    return "";
  }

  #tenantOf(request: string, { shelf, way }: Seat): Tenant {
    const consumes = way.dimensions.map((dimension, k) => {
      const { path, property } = this.#premises.layout.addressOf(shelf.values[dimension]);
      return { resourcePath: path, property, amount: way.amounts[k] };
    });
    return { request, resourcePath: shelf.host.path, consumes };
  }

  #touchesCordon(running: Running | undefined): boolean {
    if (!running) return false;
    const host = this.#ilp.hosts.get(running.deployed.resourcePath)?.host;
    return (
      (host !== undefined && hasCordon(host)) || [...running.instances.values()].some((one) => this.#touchesCordon(one))
    );
  }
}
