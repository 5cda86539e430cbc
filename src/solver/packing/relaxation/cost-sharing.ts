/*
 * The relaxations know only hosts, so an overhead that several have in common, such as a rack's, is divided among them.
 * Any division gives a bound. The best one charges the hosts that are worth using, since they could not do without it.
 */
import type { Clock } from "../model/clock.js";
import type { Host } from "../model/fleet.js";
import type { Instance } from "../model/instance.js";
import { type Aggregate, classesOf } from "./aggregate.js";
import { type FluidSolution, solveFluid } from "./fluid.js";

/** By the name of a host, the weight of its shares; 1 where it has none. */
export type Weights = ReadonlyMap<string, number>;

export interface Division {
  readonly weights: Weights;
  readonly aggregate: Aggregate;
  readonly fluid: FluidSolution;
}

const ROUNDS = 10;
/** A host that the LP fills has its weight multiplied by e to the power of the step, which shrinks with each round. */
const FIRST_STEP = 2;

/** Multiplicative weights: each round shifts the overheads toward the hosts that the compact LP uses. */
export function redivide(instance: Instance, first: Division, ceiling: number, clock: Clock): Division {
  let [best, latest] = [first, first];
  for (let round = 0; round < ROUNDS && !clock.over; round++) {
    const weights = new Map(round > 0 ? latest.weights : []);
    for (const [index, { hosts }] of latest.aggregate.classes.entries()) {
      const factor = Math.exp((FIRST_STEP * Math.min(1, latest.fluid.bins[index] / hosts.length)) / (1 + round));
      for (const { name } of hosts) weights.set(name, factor * (weights.get(name) ?? 1));
    }
    const classes = classesOf(
      instance,
      instance.hosts,
      overheadsUnder(instance, weights),
      first.aggregate.most,
      ceiling,
    );
    if (!classes) break;
    const aggregate = { ...first.aggregate, classes };
    latest = { weights, aggregate, fluid: solveFluid(aggregate, clock.part(Math.max(0.15, 1 / (ROUNDS - round)))) };
    if (latest.fluid.bound > best.fluid.bound) best = latest;
  }
  return best;
}

/** What each host pays. Hosts of one group pay the same, as the first of them would. */
export function overheadsUnder({ hosts, groups, overheadCosts }: Instance, weights: Weights): (host: Host) => number {
  const weightOf = ({ group }: Host): number => weights.get(groups[group][0].name) ?? 1;
  const sums = new Float64Array(overheadCosts.length);
  for (const host of hosts) for (const overhead of host.overheads) sums[overhead] += weightOf(host);
  return (host) => host.overheads.reduce((sum, one) => sum + overheadCosts[one] * (weightOf(host) / sums[one]), 0);
}
