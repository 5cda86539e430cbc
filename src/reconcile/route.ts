import { nameOfSlot } from "../check/violation.js";
import type { Declarations } from "../language/declarations.js";
import { orderTransitions } from "../plan/changes/changes.js";
import { type Claims, Room, take } from "../plan/changes/room.js";
import { usersFirst } from "../plan/changes/steps.js";
import type { Current } from "../plan/deployments.js";
import type { Amount, Assignment } from "../plan/plan.js";
import { Agenda } from "./agenda.js";
import { type Goal, Incarnation, representatives } from "./incarnation.js";
import { Sequence } from "./sequence.js";

/**
 * The steps from what runs now, or is on its way up or down, to a plan for these declarations. `paused` holds, by slot,
 * the starts that have failed and that the plan still has.
 */
export function route(
  all: readonly Incarnation[],
  paused: ReadonlyMap<string, Incarnation>,
  wholeGoal: Goal,
  declarations: Declarations,
): Agenda {
  const { incarnations, goal } = onChangingHosts(all, wholeGoal);
  const chosen = representatives(incarnations, goal);
  const kept = new Set([...chosen.values()].filter((one) => one.isIn(goal)));
  for (const one of kept) one.current = goal.get(one.slot) ?? one.current;
  for (const one of outgrown(kept, goal, declarations)) chosen.delete(one.slot);

  const room = new Room(declarations.resources);
  const held = new Map(incarnations.map((one) => [one, holdingOf(one)]));
  const claimsOf = (one: Incarnation): Claims => room.claimsOf(held.get(one));
  const isChosen = (one: Incarnation): boolean => chosen.get(one.slot) === one;
  const before = new Map([...held].filter(([one]) => isChosen(one)).map(([one, holding]) => [holding, one]));
  const after = [...goal].map(([slot, wanted]) => {
    const one = chosen.get(slot);
    return (one && kept.has(one) && held.get(one)) || wanted;
  });
  const transitions = orderTransitions([...before.keys()], after, declarations.resources, { isStrict: true });
  for (const { to } of transitions) room.claimsOf(to);
  room.occupy(held.values());

  const sequence = new Sequence(room);
  for (const one of incarnations) if (one.state === "starting") sequence.underWay(one, isChosen(one));
  const surplus = incarnations.filter((one) => !isChosen(one)).sort((a, b) => usersFirst(a.current, b.current));
  // A host that is only said to be gone may be alive, so its work is taken up elsewhere before it is told to stop.
  const canWait = (one: Incarnation): boolean =>
    one.state !== "stopping" &&
    one.isHostGoneIn(declarations) &&
    !one.isHostRemoved &&
    one.current.replaced !== "request";
  for (const one of surplus) if (!canWait(one)) sequence.stop(one, claimsOf(one));
  for (const { from, to } of transitions) {
    const [leaving, arriving] = [from && before.get(from), to && instanceFor(to, paused)];
    if (leaving && arriving) sequence.move(leaving, claimsOf(leaving), arriving);
    else if (leaving) sequence.stop(leaving, claimsOf(leaving));
    else if (arriving) sequence.start(arriving);
  }
  for (const one of surplus) if (canWait(one)) sequence.stop(one, claimsOf(one));
  return sequence.agenda;
}

/** Without a plan to carry out, only the steps that have begun are seen through. */
export function standStill(incarnations: readonly Incarnation[]): Agenda {
  const agenda = new Agenda();
  for (const one of incarnations)
    if (one.state !== "running") agenda.add(one.state === "starting" ? "start" : "stop", one, []);
  return agenda;
}

/** What is on the hosts where something is to happen. Mostly those are few, and the rest needs no look. */
function onChangingHosts(
  incarnations: readonly Incarnation[],
  goal: Goal,
): { incarnations: Incarnation[]; goal: Goal } {
  const hosts = new Set<string>();
  const steady = new Set<Assignment>();
  for (const one of incarnations) {
    const { current } = one;
    const isSteady = one.state === "running" && one.isKeepable && current === goal.get(one.slot);
    if (isSteady && holdingOf(one) === current) steady.add(current);
    else hosts.add(current.resourcePath);
  }
  for (const wanted of goal.values()) if (!steady.has(wanted)) hosts.add(wanted.resourcePath);
  const changing = new Map<string, Assignment>();
  for (const [slot, wanted] of goal) if (hosts.has(wanted.resourcePath)) changing.set(slot, wanted);
  return { incarnations: incarnations.filter(({ current }) => hosts.has(current.resourcePath)), goal: changing };
}

function instanceFor(assignment: Assignment, paused: ReadonlyMap<string, Incarnation>): Incarnation {
  const incarnation = paused.get(nameOfSlot(assignment)) ?? new Incarnation(assignment, "planned");
  [incarnation.started, incarnation.current] = [assignment, assignment];
  return incarnation;
}

/** An executor learns amounts only from a start, so one that the model has lowered since is not free yet. */
function holdingOf({ started, current }: Incarnation): Current {
  const lowered = started.consumes === current.consumes ? [] : started.consumes.filter((one) => isAbove(one, current));
  if (lowered.length === 0) return current;
  const others = current.consumes.filter((one) => !lowered.some((other) => isOfSame(one, other)));
  return { ...current, consumes: [...lowered, ...others] };
}

const isOfSame = (a: Amount, b: Amount): boolean => a.resourcePath === b.resourcePath && a.property === b.property;

const isAbove = (one: Amount, { consumes }: Assignment): boolean =>
  one.amount > (consumes.find((other) => isOfSame(one, other))?.amount ?? 0);

/** Those that have to start again with their lower amounts, since the plan has given the difference to others. */
function outgrown(kept: ReadonlySet<Incarnation>, goal: Goal, { resources }: Declarations): Incarnation[] {
  const shrunk = [...kept].filter((one) => holdingOf(one) !== one.current);
  if (shrunk.length === 0) return [];
  const room = new Room(resources);
  for (const wanted of goal.values()) take(room.claimsOf(wanted));
  return shrunk.filter((one) => {
    const planned = room.claimsOf(one.current);
    const extra = [...room.claimsOf(holdingOf(one))].map(
      ([account, amount]) => [account, amount - (planned.get(account) ?? 0)] as const,
    );
    if (extra.some(([account, amount]) => !account.hasRoomFor(amount))) return true;
    take(new Map(extra));
    return false;
  });
}
