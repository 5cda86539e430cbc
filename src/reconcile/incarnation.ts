import { nameOfSlot } from "../check/violation.js";
import { resourceAt } from "../language/addresses.js";
import type { Declarations } from "../language/declarations.js";
import { type Current, isSamePlace, placesOf, replacementOf } from "../plan/deployments.js";
import type { Assignment } from "../plan/plan.js";
import type { Attempt } from "./attempt.js";

/** The assignments of the plan that is worked toward, by slot. */
export type Goal = ReadonlyMap<string, Assignment>;

/** One life of a deployment, from its start to its stop. In the middle of a move, a slot has two. */
export class Incarnation {
  readonly slot: string;
  /** A `planned` one holds no room: its start has not begun, or has failed. A `stopping` one holds it to the end. */
  state: "planned" | "starting" | "running" | "stopping";
  /** As the executor was given it. */
  started: Current;
  /** Its assignment in the latest plan that kept it, whose values and amounts may be newer than those of `started`. */
  current: Current;
  /** It may or may not run, since its host was away or it was reported lost. Only a stop makes sure. */
  isDoubtful = false;
  isHostRemoved = false;
  /** Whether its host is cordoned because it would not stop. */
  hasCordoned = false;
  attempt?: Attempt;
  /** How often its current step has failed. */
  failures = 0;
  /** Set while it waits to try a failed step again. */
  cancelPause?: () => void;

  constructor(assignment: Current, state: "planned" | "running") {
    this.slot = nameOfSlot(assignment);
    this.state = state;
    this.started = assignment;
    this.current = assignment;
  }

  /** Whether it runs, or is about to, and a plan may keep it. */
  get isKeepable(): boolean {
    return (this.state === "starting" || this.state === "running") && !this.isDoubtful && !this.current.replaced;
  }

  isIn(goal: Goal): boolean {
    const wanted = goal.get(this.slot);
    return wanted !== undefined && (wanted === this.current || isSamePlace(this.current, wanted));
  }

  isHostGoneIn({ resources }: Declarations): boolean {
    return this.isHostRemoved || !resourceAt(resources, this.current.resourcePath)?.available;
  }

  /** Notes whether its host, a part or its request has gone. That stays so even if one of the same name comes back. */
  review(before: Declarations, after: Declarations): void {
    const { current } = this;
    let replaced = after.requests.has(current.request) ? replacementOf(current, before, after) : "request";
    if (before.resources !== after.resources) {
      const [host, ...parts] = placesOf(current).map((path) => resourceAt(after.resources, path));
      const earlier = resourceAt(before.resources, current.resourcePath) ?? host;
      this.isHostRemoved ||= !host || host.resource.identity !== earlier?.resource.identity;
      if (parts.includes(undefined)) replaced ??= "resource";
      this.isDoubtful ||= this.isHostRemoved || !host?.available;
    }
    if (replaced !== current.replaced) this.current = { ...current, replaced };
  }
}

/** For each slot, the incarnation that the next plan starts from: the one in the goal, or else one that runs. */
export function representatives(incarnations: Iterable<Incarnation>, goal: Goal): Map<string, Incarnation> {
  const rankOf = (one: Incarnation): number => 2 * Number(one.isIn(goal)) + Number(one.state === "running");
  const chosen = new Map<string, Incarnation>();
  for (const one of incarnations) {
    if (!one.isKeepable) continue;
    const best = chosen.get(one.slot);
    if (!best || rankOf(one) >= rankOf(best)) chosen.set(one.slot, one);
  }
  return chosen;
}
