import { type Block, PRICED } from "../../problem/block.js";
import { largestOf } from "../../problem/mip.js";
import { type Fleet, fleetOf } from "./fleet.js";
import type { Instance, Job } from "./instance.js";
import { type Numbering, type Reading, readJob, relink } from "./read-job.js";

/** Reads one version of a problem after another. It takes over the jobs of unchanged blocks, which spoils the last instance. */
export class InstanceReader {
  #readings = new WeakMap<Block, Reading>();
  /** The levels and quotas that those were read with. */
  #key = "";

  /** Under a bottleneck objective, moves are not added to the sum of costs: they are the last level before it. */
  read(blocks: readonly Block[], isBottleneck: boolean): Instance {
    const fleet = fleetOf(blocks);
    const requests = blocks.filter(({ binColumns }) => binColumns);
    const firstWeights = new Map<number, number>();
    for (const { penalties = [] } of requests)
      for (const { rank, weight } of penalties) if (!firstWeights.has(rank)) firstWeights.set(rank, weight);
    const ranks = [
      -1,
      ...[...firstWeights.keys()].filter((rank) => isBottleneck || rank !== PRICED).sort((a, b) => a - b),
    ];
    const quotaRows = blocks
      .filter(({ bin, limits }) => !bin && limits.some(isQuota))
      .flatMap(({ limits }) => limits.filter(isQuota));
    const quotaAt = new Map(quotaRows.map(({ row }, index) => [row, index]));
    const jobs = this.#jobsOf(requests, { fleet, ranks, quotaAt });
    const quotas = quotaRows.map(({ upper }) => upper);
    const costScale = costScaleOf(fleet, requests);
    const movePrice = firstWeights.get(PRICED) ?? 0;
    const levelWeights = ranks.map((_, level) => (costScale + movePrice) * 1e4 ** (ranks.length - level));
    return { ...fleet, jobs, levels: ranks.length, ranks, quotas, costScale, levelWeights };
  }

  #jobsOf(requests: readonly Block[], numbering: Numbering): Job[] {
    const key = `${numbering.ranks} ${[...numbering.quotaAt.keys()]}`;
    if (key !== this.#key) [this.#key, this.#readings] = [key, new WeakMap()];
    return requests.map((block, index) => {
      const known = this.#readings.get(block);
      if (known && relink(known, index, numbering.fleet)) return known.job;
      const reading = readJob(block, index, numbering);
      this.#readings.set(block, reading);
      return reading.job;
    });
  }
}

const isQuota = ({ lower }: Block["limits"][number]): boolean => lower === -Infinity;

function costScaleOf({ hosts, overheadCosts }: Fleet, requests: readonly Block[]): number {
  const onHosts = [...new Set(hosts.map(({ ways }) => ways))].reduce(
    (most, { costs }) => Math.max(most, largestOf(costs)),
    0,
  );
  const ofChoices = requests.reduce((most, { cost }) => Math.max(most, largestOf(cost)), 0);
  return onHosts + ofChoices + largestOf(overheadCosts) || 1;
}
