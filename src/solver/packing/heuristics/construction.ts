import { remembered } from "../../../common/collections.js";
import { type Demand, deploys, type Instance, type Job, type Option } from "../model/instance.js";
import { compareScores, Node, Packing } from "../model/packing.js";
import { BestFit } from "./best-fit.js";
import type { Surroundings } from "./heuristic.js";
import { fitsItsHost } from "./insertion.js";

/** In jobs times hosts. Beyond it, a job tries the hosts that were opened last and a sample of the rest. */
const MOST_LOOKS = 12_000_000;

/** Best fit decreasing. What runs keeps its place wherever it can, so from a running plan this is its repair. */
export function construct(instance: Instance, surroundings: Surroundings, ceiling = Infinity, thrift = 1): Packing {
  const packing = new Packing(instance, ceiling);
  const jobs = inOrder(instance, instance.jobs);
  const running = jobs.filter(({ isRunning }) => isRunning);
  const held = new Map<Job, Node[]>();
  for (const job of running) if (!keepSingle(packing, job)) held.set(job, holdPlaces(packing, job));
  const placer = new BestFit(packing, surroundings.guidance, surroundings.random);
  Object.assign(placer, { isSticky: true, thrift, optimism: running.length > 0.9 * jobs.length ? 0.3 : 1 });
  const release = (job: Job): void => held.get(job)?.forEach((node) => void packing.lift(node));
  serveAll(packing, [...held.keys(), ...jobs.filter(({ isRunning }) => !isRunning)], placer, surroundings, release);
  return packing;
}

export function serveAll(
  packing: Packing,
  jobs: readonly Job[],
  placer: BestFit,
  { random }: Surroundings,
  before?: (job: Job) => void,
): void {
  const { busy, instance } = packing;
  const newcomers = jobs.filter(({ isRunning }) => !isRunning).length;
  const reach = Math.max(100, Math.floor(MOST_LOOKS / (newcomers || 1) / 2));
  const groups = [...instance.groups.keys()];
  for (const [k, job] of jobs.entries()) {
    before?.(job);
    if (busy.members.length > 2 * reach)
      placer.hosts = [...busy.members.slice(-reach / 4), ...random.sample(busy.members, reach)];
    if (groups.length > 2 * reach && k % 16 === 0) placer.groups = random.sample(groups, reach);
    placer.serve(job);
  }
}

/** Those that are worst to leave out come first, and of equals the largest. */
export function inOrder(instance: Instance, jobs: readonly Job[]): Job[] {
  const keysOf = sortKeysOf(instance);
  return jobs.toSorted((a, b) => compareScores(keysOf[b.index], keysOf[a.index]));
}

const sortKeysOf = remembered((instance: Instance): number[][] => {
  const sizes = sizesOf(instance);
  const sizeOf = remembered(({ options }: Demand): number =>
    options.reduce((least, option) => {
      if (!deploys(option) && option.below.length === 0) return least;
      return Math.min(
        least,
        option.below.reduce((sum, below) => sum + sizeOf(below), option.pooled ? sizes[option.pooled.pool] : 0),
      );
    }, Number.MAX_VALUE),
  );
  return instance.jobs.map(({ root }) => {
    const shed = root.options.find((option) => !deploys(option) && option.below.length === 0);
    return [...(shed?.penalties ?? instance.ranks.map(() => 0)), sizeOf(root)];
  });
});

/** By pool, the fraction of a mean host that a deployment takes, added up over the dimensions. */
export const sizesOf = remembered(({ hosts, poolAt, totals }: Instance): Float64Array => {
  const [sizes, counts] = [new Float64Array(poolAt.size), new Float64Array(poolAt.size)];
  const means = new Map<(typeof hosts)[number]["ways"], { sums: number[]; count: number }>();
  for (const { ways, dimensions } of hosts) {
    const mean = means.get(ways) ?? { sums: dimensions.map(() => 0), count: 0 };
    means.set(ways, mean);
    mean.count++;
    for (const [k, dimension] of dimensions.entries()) mean.sums[k] += totals[dimension] || 0;
  }
  for (const [{ firsts, usages }, { sums, count }] of means) {
    firsts.forEach((way, pool) => {
      if (way < 0) return;
      const { dimensions, amounts } = usages[way];
      sizes[pool] +=
        count *
        dimensions.reduce(
          (sum, dimension, k) => sum + (sums[dimension] > 0 ? (count * amounts[k]) / sums[dimension] : 0),
          0,
        );
      counts[pool] += count;
    });
  }
  return sizes.map((size, pool) => size / (counts[pool] || 1));
});

/** The short way for most running jobs: a single deployment, with no `placing` line, that can stay. */
function keepSingle(packing: Packing, job: Job): boolean {
  const stay = job.size === 1 && !job.hasPlacings ? job.root.options.find(({ isStay }) => isStay) : undefined;
  if (!stay || stay.below.length > 0 || !fitsItsHost(packing, stay, []) || !packing.canAfford(stay)) return false;
  const node = new Node(job, stay, []);
  packing.drop(node, stay.host, -1);
  packing.trees[job.index] = node;
  return true;
}

/** Keeps others off the room of a job's running deployments until its own turn comes. */
function holdPlaces(packing: Packing, job: Job): Node[] {
  const known = new Map<Demand, readonly Option[]>();
  function staysOf(demand: Demand): readonly Option[] {
    let most = known.get(demand);
    if (most) return most;
    most = [];
    for (const option of demand.options) {
      const stays = [...(option.isStay ? [option] : []), ...option.below.flatMap(staysOf)];
      if (stays.length > most.length) most = stays;
    }
    known.set(demand, most);
    return most;
  }
  return staysOf(job.root).flatMap((option) => {
    if (!fitsItsHost(packing, option, []) || !packing.canAfford(option)) return [];
    const node = new Node(job, option, []);
    packing.drop(node, option.host, -1);
    return node;
  });
}
