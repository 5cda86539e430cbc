import { sprout } from "../model/answer.js";
import type { Host } from "../model/fleet.js";
import { type Demand, deploys, type Job, type Option } from "../model/instance.js";
import { type Bond, forEachNode, type Node, type Packing, respects } from "../model/packing.js";

/** A place for one deployment, and what it would add to the cost beside its option's. */
export interface Spot {
  readonly host?: Host;
  readonly way: number;
  readonly price: number;
}

/** Decides on which hosts deployments go. */
export interface Placer {
  /** About what a deployment of the pool will cost; Infinity where it has no place for one. */
  estimate(pool: number): number;
  /** For an option that draws on a pool, or names its host. */
  find(option: Option, bonds: readonly Bond[]): Spot | undefined;
  /** Told when a node takes the spot that it found, and when it gives that up again. */
  book?(node: Node, sign: 1 | -1): void;
  /** Whether a deployment that can stay does so, whatever it would save elsewhere. */
  readonly isSticky: boolean;
}

const NOWHERE: Spot = { way: -1, price: 0 };
/** This many options of a demand are compared by their real spots, and the rest by estimates. */
const COMPARED = 3;
/** Options that one insertion may try. */
const EFFORT = 400;

/** Whether an option that names its host can go there now. */
export const fitsItsHost = (packing: Packing, { host, usage }: Option, bonds: readonly Bond[]): boolean =>
  host !== undefined &&
  usage !== undefined &&
  packing.hasPlace(host) &&
  packing.hasRoom(host, usage) &&
  respects(bonds, host);

/** Serves a job that has no tree, choosing greedily from the root down and backing up where it is stuck. False if it cannot. */
export function insert(packing: Packing, job: Job, placer: Placer): boolean {
  const estimates = new Map<Demand, number>();
  let effort = EFFORT + 4 * job.size;

  /** Without the host's part. Penalties count for more than any cost, and staying for a little less than moving. */
  function priceOf(option: Option): number {
    const { costScale, levelWeights } = packing.instance;
    let price = option.cost - (option.isStay ? costScale * (placer.isSticky ? 100 : 1e-5) : 0);
    option.penalties?.forEach((penalty, level) => {
      if (penalty > 0) price += levelWeights[level] * Math.max(1, Math.min(100, penalty));
    });
    for (const below of option.below) {
      if (!estimates.has(below))
        estimates.set(
          below,
          below.options.reduce((least, one) => Math.min(least, estimateOf(one)), Infinity),
        );
      price += estimates.get(below) as number;
    }
    return price;
  }

  const estimateOf = (option: Option): number =>
    priceOf(option) + (option.pool >= 0 ? placer.estimate(option.pool) : 0);

  function supply(demand: Demand, bonds: readonly Bond[]): Node | undefined {
    const candidates = demand.options
      .filter((option) => (deploys(option) || option.below.length > 0) && packing.canAfford(option))
      .map((option) => ({ option, price: estimateOf(option), spot: undefined as Spot | undefined }))
      .filter(({ price }) => price < Infinity)
      .sort((a, b) => a.price - b.price);
    const spotFor = (option: Option): Spot | undefined =>
      deploys(option) ? placer.find(option, bondsOf(option, bonds)) : NOWHERE;

    while (candidates.length > 0 && effort > 0) {
      const compared = candidates.splice(0, placer.isSticky && candidates[0].option.isStay ? 1 : COMPARED);
      for (const candidate of compared) {
        candidate.spot = spotFor(candidate.option);
        candidate.price = candidate.spot ? priceOf(candidate.option) + candidate.spot.price : Infinity;
      }
      for (const { option, spot } of compared.sort((a, b) => a.price - b.price || 0)) {
        const node = spot && effort-- > 0 ? grow(option, spot, bonds) : undefined;
        if (node) return node;
      }
    }
    return undefined;
  }

  function grow(option: Option, { host, way }: Spot, bonds: readonly Bond[]): Node | undefined {
    const { node, bondsBelow } = sprout(job, option, bonds);
    packing.drop(node, host, way);
    placer.book?.(node, 1);
    for (const [k, below] of option.below.entries()) {
      const child = supply(below, bondsBelow(k));
      if (child) node.children.push(child);
      else {
        forEachNode(node, (undone) => {
          placer.book?.(undone, -1);
          packing.lift(undone);
        });
        return undefined;
      }
    }
    return node;
  }

  packing.trees[job.index] = supply(job.root, []);
  return packing.trees[job.index] !== undefined;
}

/** With those of its own lines that it is a member of, which so far only ask that its host be in some domain. */
function bondsOf({ placings }: Option, inherited: readonly Bond[]): readonly Bond[] {
  if (placings.length === 0) return inherited;
  return [
    ...inherited,
    ...placings.filter(({ members }) => members.includes(-1)).map((rule) => ({ rule, members: [] })),
  ];
}

/** Leaves out a job that has no tree: by shedding it, where that is allowed. */
export function omit(packing: Packing, job: Job): void {
  const shed = job.root.options.find(
    (option) => !deploys(option) && option.below.length === 0 && packing.canAfford(option),
  );
  const { node } = sprout(job, shed ?? job.omission, []);
  packing.drop(node, undefined, -1);
  packing.trees[job.index] = node;
}

export const isOmitted = ({ option }: Node): boolean => !deploys(option) && option.below.length === 0;

/** Puts a lifted deployment on a host, as a stay if it can be one there. False where the placer has no spot for it. */
export function reseat(packing: Packing, node: Node, placer: Placer): boolean {
  const { pooled } = node.option;
  let [best, chosen, least]: [Spot | undefined, Option, number] = [undefined, node.option, Infinity];
  for (const option of pooled ? [...pooled.sited, pooled] : [node.option]) {
    const spot = packing.canAfford(option) ? placer.find(option, node.bonds) : undefined;
    if (!spot) continue;
    const isPreferred = option.isStay && (placer.isSticky || pooled?.penalties !== undefined);
    const price = isPreferred
      ? -Infinity
      : option.cost + spot.price - (option.isStay ? 1e-5 * packing.instance.costScale : 0);
    if (price < least) [best, chosen, least] = [spot, option, price];
    if (isPreferred) break;
  }
  if (!best) return false;
  node.option = chosen;
  packing.drop(node, best.host, best.way);
  placer.book?.(node, 1);
  return true;
}
