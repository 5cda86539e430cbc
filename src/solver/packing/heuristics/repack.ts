import { sameEntries } from "../../../common/collections.js";
import type { Clock } from "../model/clock.js";
import type { Host } from "../model/fleet.js";
import type { Node, Packing } from "../model/packing.js";
import { Trial } from "../model/trial.js";
import { type Aggregate, type BinClass, classesOf } from "../relaxation/aggregate.js";
import { ColumnGeneration } from "../relaxation/column-generation.js";
import type { Load } from "../relaxation/pricer.js";
import { BestFit } from "./best-fit.js";
import { diveForLoads } from "./dive.js";
import type { Heuristic, Surroundings } from "./heuristic.js";
import { reseat } from "./insertion.js";
import { homesOf, Reservations } from "./reservations.js";
import { emptier } from "./ruin-and-recreate.js";

/** With more deployments than this in a mean bin, loads are too many for column generation to settle. */
export const MOST_PER_BIN = 14;

export const meanLoadOf = ({ busy, residents }: Packing): number =>
  busy.members.reduce((sum, { index }) => sum + residents[index].length, 0) / (busy.members.length || 1);

/** Large neighbourhood search that packs the deployments of some hosts anew, by column generation and a dive. */
export const repack: Heuristic = {
  weightFor: (packing, { highs }) =>
    highs &&
    packing.instance.overheadCosts.length > 0 &&
    packing.busy.members.length > 3 &&
    meanLoadOf(packing) <= MOST_PER_BIN
      ? 3
      : 0,

  improve(packing, surroundings, clock) {
    const { random } = surroundings;
    while (!clock.over) {
      const seed = emptier(packing, random);
      if (!seed) return;
      const peers = new Set(packing.busy.members.filter((host) => isInterchangeable(packing, host, seed)));
      const hosts = new Set<Host>();
      for (
        let size = Math.min(peers.size, 12 + random.below(24)), tries = 0;
        hosts.size < size && tries < 1000;
        tries++
      ) {
        const host = emptier(packing, random);
        if (host && peers.has(host)) hosts.add(host);
      }
      repackHosts(packing, [...hosts], surroundings, clock);
    }
  },
};

/** Moving deployments among the hosts of one domain keeps every `placing` line that groups hosts. */
export const isInterchangeable = ({ residents }: Packing, host: Host, other: Host): boolean =>
  !host.bin.isCordoned && sameEntries(host.bin.domains, other.bin.domains) && residents[host.index].every(isMovable);

const isMovable = ({ option, bonds }: Node): boolean =>
  option.pooled !== undefined &&
  !(option.isStay && option.pooled.penalties) &&
  bonds.every(({ rule }) => rule.isApart || rule.grouping !== undefined);

/** Onto the same hosts and any idle ones of their domain. It keeps the result unless that is worse. */
export function repackHosts(
  packing: Packing,
  hosts: readonly Host[],
  surroundings: Surroundings,
  { timeOnly: clock }: Clock,
): void {
  const { highs, guidance, random } = surroundings;
  if (!highs || hosts.length === 0) return;
  const nodes = hosts.flatMap(({ index }) => packing.residents[index]);
  const current = hosts.map((host) => ({ host, ways: packing.residents[host.index].map(({ way }) => way) }));
  const trial = new Trial(packing);
  for (const node of nodes) trial.lift(node);

  const aggregate = subproblemOf(packing, nodes, hosts[0]);
  let isComplete = false;
  if (aggregate) {
    const generation = new ColumnGeneration(highs, aggregate, guidance.prices, loadsOf(aggregate.classes, current));
    try {
      const solution = generation.solve(clock, clock.part(0.5), 1e-3, 8 + hosts.length / 2);
      const isPromising = solution && solution.cost < -trial.costChange;
      const loads = isPromising ? diveForLoads(generation, solution, clock, clock.part(0.7)) : [];
      const reservations = new Reservations(packing, aggregate.classes, loads, guidance.prices, homesOf(nodes));
      const left = [true, false].reduce((waiting, isForStays) => {
        reservations.isForStays = isForStays;
        return waiting.filter((node) => !reseat(packing, node, reservations));
      }, nodes);
      const placer = new BestFit(packing, guidance, random);
      placer.optimism = 0.5;
      isComplete = loads.length > 0 && left.every((node) => reseat(packing, node, placer));
    } finally {
      generation.dispose();
    }
  }
  if (!isComplete || trial.change > 0) trial.undo();
}

/** The loads that these hosts have, for those that are of a class. A way of -1 is not one of the bin type's. */
export function loadsOf(
  classes: readonly BinClass[],
  held: readonly { readonly host: Host; readonly ways: readonly number[] }[],
): Load[] {
  const classOf = new Map(classes.flatMap(({ hosts }, index) => hosts.map((host) => [host, index] as const)));
  return held.flatMap(({ host, ways }) => {
    const binClass = classOf.get(host);
    return binClass === undefined ? [] : { binClass, ways: ways.filter((way) => way >= 0) };
  });
}

function subproblemOf(
  { instance, idle, users, ceiling }: Packing,
  nodes: readonly Node[],
  { bin }: Host,
): Aggregate | undefined {
  const [demand, mostInBin] = [new Float64Array(instance.poolAt.size), new Float64Array(instance.poolAt.size)];
  const counted = new Set<string>();
  for (const { option, bonds, job } of nodes) {
    const pool = option.pooled?.pool ?? 0;
    demand[pool]++;
    if (!counted.has(`${job.index} ${pool}`)) mostInBin[pool]++;
    if (bonds.some(({ rule }) => rule.isApart)) counted.add(`${job.index} ${pool}`);
  }
  const free = idle.flatMap(({ members }) =>
    members.length > 0 && sameEntries(members[0].bin.domains, bin.domains) ? members.slice(-nodes.length) : [],
  );
  const overheadOf = ({ overheads }: Host): number =>
    overheads.reduce(
      (sum, one) => sum + (users[one] > 0 ? 0 : instance.overheadCosts[one] / instance.overheadSharers[one]),
      0,
    );
  const classes = classesOf(instance, free, overheadOf, demand, ceiling);
  return classes && { classes, needs: [], constant: 0, demand, most: demand, mostInBin, costWeight: 1 };
}
