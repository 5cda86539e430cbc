import { groupBy } from "../../../common/collections.js";
import { type Host, hasSharedOverheads } from "../model/fleet.js";
import type { Node, Packing } from "../model/packing.js";
import { Trial } from "../model/trial.js";
import { BestFit } from "./best-fit.js";
import { sizesOf } from "./construction.js";
import type { Heuristic } from "./heuristic.js";
import { reseat } from "./insertion.js";

/** How many busy hosts, and groups of idle ones, a deployment may go to. */
const REACH = { busy: 60, groups: 200 };

/**
 * The drop and swap moves of facility location, for overheads that hosts share, such as a rack's. It empties all hosts
 * under one, and may open one other. Host by host that would never pay, since only the last one saves the overhead.
 */
export const closing: Heuristic = {
  weightFor: ({ instance }) => (hasSharedOverheads(instance) ? 2 : 0),

  improve(packing, { guidance, random }, clock) {
    const { instance, busy, users, residents } = packing;
    const { groups, overheadSharers } = instance;
    const sizes = sizesOf(instance);
    const sharedBy = ({ overheads }: Host): number[] => overheads.filter((one) => overheadSharers[one] > 1);
    const groupsByShared = [...groupBy(groups.keys(), (group) => `${sharedBy(groups[group][0])}`).values()];
    const placer = new BestFit(packing, guidance, random);
    placer.isThorough = false;

    while (!clock.over) {
      const inUse = [...new Set(busy.members.flatMap(sharedBy))];
      if (inUse.length === 0) return;
      const [first, second] = [random.pick(inUse), random.pick(inUse)];
      const closed = users[first] <= users[second] ? first : second;
      const loads = busy.members
        .filter(({ overheads }) => overheads.includes(closed))
        .map(({ index }) => residents[index].toSorted((a, b) => sizeOf(b, sizes) - sizeOf(a, sizes)));
      const trial = new Trial(packing);
      for (const node of loads.flat()) trial.lift(node);

      const open = groupsByShared.filter(([group]) => sharedBy(groups[group][0]).every((one) => users[one] > 0));
      placer.groups = [
        ...random.sample(open.flat(), REACH.groups),
        ...(random.next() < 0.3 ? random.pick(groupsByShared) : []),
      ];
      placer.hosts = random.sample(busy.members, REACH.busy);
      [placer.optimism, placer.thrift] = [0.6 + 0.4 * random.next(), random.next()];
      const nodes =
        random.next() < 0.5 ? loads.flat() : loads.flat().sort((a, b) => sizeOf(b, sizes) - sizeOf(a, sizes));
      if (!nodes.every((node) => seat(packing, node, placer)) || trial.change > 0) trial.undo();
    }
  },
};

const sizeOf = ({ option }: Node, sizes: Float64Array): number => sizes[option.pooled?.pool ?? 0];

/** A host that it opens is tried for the next ones too. */
function seat(packing: Packing, node: Node, placer: BestFit): boolean {
  if (!reseat(packing, node, placer)) return false;
  const { host } = node;
  if (host && packing.residents[host.index].length === 1) placer.hosts = [host, ...(placer.hosts ?? [])];
  return true;
}
