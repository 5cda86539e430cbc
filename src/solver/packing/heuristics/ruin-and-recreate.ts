import { fitsAlone } from "../../problem/bin.js";
import type { Host } from "../model/fleet.js";
import { deploys, type Job } from "../model/instance.js";
import type { Node, Packing } from "../model/packing.js";
import type { Random } from "../model/random.js";
import { Trial } from "../model/trial.js";
import { BestFit } from "./best-fit.js";
import { inOrder, sizesOf } from "./construction.js";
import type { Heuristic } from "./heuristic.js";
import { isOmitted, reseat } from "./insertion.js";

/** How many busy hosts, and groups of idle ones, a deployment may go to beside those that were ruined. */
const REACH = { busy: 40, groups: 24 };
const MOST_FROM_A_HOST = 12;
/** Iterations between two looks at the clock and at the jobs that are left out. */
const BATCH = 50;

/** Large neighbourhood search: empties a few hosts, puts back by best fit, and keeps the result unless it is worse. */
export const ruinAndRecreate: Heuristic = {
  weightFor: () => 1,

  improve(packing, { guidance, random }, clock) {
    const { instance, busy } = packing;
    const placer = new BestFit(packing, guidance, random);
    placer.isThorough = false;
    const [sizes, groups] = [sizesOf(instance), [...instance.groups.keys()]];
    const hasTrees = instance.jobs.some(({ size }) => size > 1);
    let omitted: Job[] = [];

    function recreateJobs(trial: Trial, nodes: readonly Node[], extra: readonly Job[]): boolean {
      const jobs = [...new Set([...extra, ...nodes.map(({ job }) => job)])];
      for (const job of jobs) trial.remove(job);
      const mode = random.next();
      const ordered = mode < 0.5 ? inOrder(instance, jobs) : mode < 0.75 ? jobs : shuffled(jobs, random);
      for (const job of ordered) {
        placer.serve(job);
        if (extra.length === 0 && isOmitted(packing.trees[job.index] as Node)) return false;
      }
      return true;
    }

    function recreateNodes(trial: Trial, nodes: readonly Node[]): boolean {
      for (const node of nodes) trial.lift(node);
      const keyed = nodes.map((node) => ({ node, key: sizes[node.option.pooled?.pool ?? 0] * (0.5 + random.next()) }));
      return keyed.sort((a, b) => b.key - a.key).every(({ node }) => reseat(packing, node, placer));
    }

    for (let iteration = 0; iteration % BATCH > 0 || !clock.over; iteration++) {
      if (iteration % (BATCH * Math.ceil(instance.jobs.length / 2000)) === 0) {
        omitted = inOrder(
          instance,
          instance.jobs.filter((job) => isOmitted(packing.trees[job.index] as Node) && job.size > 0),
        );
      }
      // The most important of those that are left out are tried most often.
      const wanted =
        omitted.length > 0 && random.next() < 0.8
          ? [0, 1, 2].map((k) => omitted[Math.floor(omitted.length * random.next() ** (k === 0 ? 3 : 1))])
          : [];
      const seed = wanted.length > 0 ? hostFor(packing, wanted[0], random) : emptier(packing, random);
      if (!seed) return;

      const ruined = [...new Set([seed, ...random.sample(busy.members, 1 + random.below(3))])];
      const nodes = ruined.flatMap((host) => {
        const residents = packing.residents[host.index];
        const share = host === seed && random.next() < 0.7 ? 1 : random.next();
        const most = host === seed && random.next() < 0.1 ? 200 : MOST_FROM_A_HOST;
        return residents.filter(() => random.next() < share * Math.min(1, most / residents.length));
      });
      placer.hosts = [...ruined, ...random.sample(busy.members, REACH.busy)];
      placer.groups = random.sample(groups, REACH.groups);
      [placer.optimism, placer.thrift, placer.blink] = [random.next(), 2 * random.next(), 0.2 * random.next() ** 2];

      const trial = new Trial(packing);
      const isWhole = wanted.length > 0 || random.next() < (hasTrees ? 0.3 : 0.5);
      const isComplete = isWhole ? recreateJobs(trial, nodes, wanted) : recreateNodes(trial, nodes);
      if (!isComplete || trial.change > 0) trial.undo();
    }
  },
};

/** The emptier of two busy hosts. */
export function emptier(packing: Packing, random: Random): Host | undefined {
  const { busy, room, instance } = packing;
  if (busy.members.length === 0) return undefined;
  const freeOf = ({ dimensions }: Host): number =>
    dimensions.reduce((sum, d) => sum + (room[d] / instance.limits[d] || 0), 0) / (dimensions.length || 1);
  const [a, b] = [random.pick(busy.members), random.pick(busy.members)];
  return freeOf(a) >= freeOf(b) ? a : b;
}

/** A host that some deployment of the job would fit if it were empty. */
function hostFor({ instance }: Packing, job: Job, random: Random): Host | undefined {
  let option = random.pick(job.root.options);
  while (option.below.length > 0 && (!deploys(option) || random.next() < 0.5))
    option = random.pick(random.pick(option.below).options) ?? job.omission;
  const pool = (option.pooled ?? job.root.options[0].pooled)?.pool ?? -1;
  let host = option.host ?? random.pick(instance.hosts);
  for (let tries = 0; host && !option.host && tries < 50; tries++, host = random.pick(instance.hosts)) {
    const way = host.ways.firsts[pool] ?? -1;
    if (way >= 0 && fitsAlone(host.ways.usages[way], host.bin)) break;
  }
  return host;
}

function shuffled<Item>(items: Item[], random: Random): Item[] {
  for (let k = items.length - 1; k > 0; k--) {
    const other = random.below(k + 1);
    [items[k], items[other]] = [items[other], items[k]];
  }
  return items;
}
