import { nameOfSlot } from "../check/violation.js";
import { tryFindResource } from "../language/addresses.js";
import type { Declarations } from "../language/declarations.js";
import type { Deployment } from "../language/solution.js";
import type { Baseline } from "../plan/baseline.js";
import { type Current, isSamePlace } from "../plan/deployments.js";
import type { Assignment } from "../plan/plan.js";
import type { StepKind } from "./agenda.js";
import { type Goal, Incarnation, representatives } from "./incarnation.js";

/** What a loop knows to be on the hosts, or on its way there. */
export class Inventory {
  /** The requests that have lost a deployment through a change to the model. The loop empties this set. */
  readonly broken = new Set<string>();
  readonly #bySlot = new Map<string, Incarnation[]>();
  /** The version of the model that the incarnations were last reviewed under. */
  #declarations: Declarations;
  /** Hosts that are gone and have failed to answer a stop. */
  readonly #unreachable = new Set<string>();

  constructor(baseline: Baseline) {
    this.#declarations = baseline.declarations;
    this.adopt(baseline);
  }

  /** Those that hold room. */
  holding(): Incarnation[] {
    return this.#all().filter(({ state }) => state !== "planned");
  }

  /** By slot, the failed starts that the goal still has. The others are forgotten. */
  retrying(goal: Goal): Map<string, Incarnation> {
    const planned = this.#all().filter(({ state }) => state === "planned");
    const isWanted = (one: Incarnation): boolean => !one.isDoubtful && !one.current.replaced && one.isIn(goal);
    for (const one of planned) if (!isWanted(one)) this.forget(one);
    return new Map(planned.filter(isWanted).map((one) => [one.slot, one]));
  }

  /** Those of the goal that neither run nor are starting. */
  missing(goal: Goal): Assignment[] {
    const missing: Assignment[] = [];
    for (const [slot, wanted] of goal)
      if (!this.#at(slot).some((one) => one.isKeepable && one.isIn(goal))) missing.push(wanted);
    return missing;
  }

  /** In the order of the goal. */
  running(goal: Goal, declarations: Declarations): readonly Assignment[] {
    const slots = new Set([...goal.keys(), ...this.#bySlot.keys()]);
    const runs = (one: Incarnation): boolean =>
      (one.state === "running" || one.state === "stopping") && !one.isDoubtful && !one.isHostGoneIn(declarations);
    const incarnations = [...slots].flatMap((slot) => this.#at(slot).filter(runs));
    return Object.freeze(incarnations.map(({ current }) => current));
  }

  /** What the next plan should start from: one deployment for each slot. */
  deployments(goal: Goal): Current[] {
    const all = this.#all();
    const replaced = all.filter((one) => one.state === "running" && !one.isDoubtful && one.current.replaced);
    const bySlot = new Map([...replaced.map((one) => [one.slot, one] as const), ...representatives(all, goal)]);
    return [...bySlot.values()].map(({ current }) => current);
  }

  /** Notes what has gone since the version of the model that it saw last. */
  review(declarations: Declarations): void {
    if (declarations === this.#declarations) return;
    const away = new Set<string>();
    for (const one of this.#all()) {
      const { isKeepable } = one;
      one.review(this.#declarations, declarations);
      if (isKeepable && !one.isKeepable) this.broken.add(one.current.request);
      if (!one.isDoubtful || !one.isHostGoneIn(declarations)) continue;
      away.add(one.current.resourcePath);
      one.attempt?.hurry();
      endPause(one);
    }
    for (const path of this.#unreachable) if (!away.has(path)) this.#unreachable.delete(path);
    this.#declarations = declarations;
  }

  /** Takes a caller's word for what runs. The executor has the last word on what it is starting or stopping. */
  adopt({ assignments, declarations }: Baseline): void {
    this.review(declarations);
    const observed = new Map(assignments.map((one) => [nameOfSlot(one), one]));
    for (const one of this.#all())
      if (one.state === "running" && !(one.isKeepable && one.isIn(observed))) this.forget(one);
    for (const [slot, assignment] of observed) {
      if (this.#at(slot).some((one) => one.state !== "planned" && one.isIn(observed))) continue;
      const incarnation = new Incarnation(assignment, "running");
      incarnation.isDoubtful = assignment.replaced === "resource" || incarnation.isHostGoneIn(declarations);
      this.#add(incarnation);
    }
  }

  /** Returns whether any of them was known. */
  lose(deployments: readonly (Deployment & Partial<Current>)[], { resources }: Declarations): boolean {
    const lost = deployments.flatMap((given) => {
      const host = given.resourcePath ?? tryFindResource(resources, given.resource)?.path ?? given.resource;
      const candidates = this.#at(nameOfSlot(given)).filter(
        ({ state, current }) =>
          state !== "planned" && current.resourcePath === host && current.implementation === given.implementation,
      );
      // While it moves from one GPU to another, only the parts tell the two apart.
      const consumed = (one: Incarnation): boolean => isSamePlace({ ...one.current, parts: given.parts }, one.current);
      return candidates.filter(consumed);
    });
    for (const one of lost) {
      if (one.state === "starting" || one.attempt) one.isDoubtful = true;
      else this.forget(one);
    }
    return lost.length > 0;
  }

  begin(kind: StepKind, incarnation: Incarnation): void {
    incarnation.state = kind === "start" ? "starting" : "stopping";
    this.#add(incarnation);
  }

  finish(kind: StepKind, incarnation: Incarnation): void {
    endPause(incarnation);
    incarnation.failures = 0;
    if (kind === "start") incarnation.state = "running";
    else this.forget(incarnation);
  }

  /** A call that had been given up has succeeded after all. Returns whether that is news. */
  succeedLate(kind: StepKind, incarnation: Incarnation): boolean {
    const isKnown = this.#at(incarnation.slot).includes(incarnation);
    if (isKnown && !incarnation.attempt && incarnation.state === (kind === "start" ? "planned" : "stopping")) {
      this.finish(kind, incarnation);
      return true;
    }
    const isTwin = (one: Incarnation): boolean =>
      one.state !== "planned" && isSamePlace(one.current, incarnation.current);
    if (kind === "stop" || this.#at(incarnation.slot).some(isTwin)) return false;
    const stray = new Incarnation(incarnation.started, "running");
    stray.isDoubtful = true;
    this.#add(stray);
    return true;
  }

  forget(incarnation: Incarnation): void {
    endPause(incarnation);
    const others = this.#at(incarnation.slot).filter((one) => one !== incarnation);
    if (others.length > 0) this.#bySlot.set(incarnation.slot, others);
    else this.#bySlot.delete(incarnation.slot);
  }

  noteUnreachable({ current }: Incarnation): void {
    this.#unreachable.add(current.resourcePath);
  }

  isUnreachable(incarnation: Incarnation): boolean {
    return this.#unreachable.has(incarnation.current.resourcePath) && incarnation.isHostGoneIn(this.#declarations);
  }

  cancelPauses(): void {
    for (const one of this.#all()) endPause(one);
  }

  #add(incarnation: Incarnation): void {
    const others = this.#at(incarnation.slot);
    if (!others.includes(incarnation)) this.#bySlot.set(incarnation.slot, [...others, incarnation]);
  }

  #at(slot: string): readonly Incarnation[] {
    return this.#bySlot.get(slot) ?? [];
  }

  #all(): Incarnation[] {
    const all: Incarnation[] = [];
    for (const incarnations of this.#bySlot.values()) all.push(...incarnations);
    return all;
  }
}

function endPause(incarnation: Incarnation): void {
  incarnation.cancelPause?.();
  incarnation.cancelPause = undefined;
}
