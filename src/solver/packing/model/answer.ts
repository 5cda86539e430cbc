import type { Location, Locations } from "../../problem/bin.js";
import { type Demand, deploys, type Instance, type Job, type Option } from "./instance.js";
import { type Bond, forEachNode, Node, Packing } from "./packing.js";

/** A solution as the session hands it out. */
export interface Placement {
  readonly best: ReadonlyMap<string, readonly number[]>;
  readonly locations: Locations;
}

export function placementOf({ trees }: Packing): Placement {
  const [best, locations] = [new Map<string, number[]>(), new Map<string, Map<number, Location>>()];
  for (const tree of trees) {
    if (!tree) continue;
    const [columns, located] = [[] as number[], new Map<number, Location>()];
    forEachNode(tree, ({ option: { column, pool }, host, way }) => {
      columns.push(column);
      if (host && pool >= 0) located.set(column, { bin: host.name, way: way - host.ways.firsts[pool] });
    });
    best.set(tree.job.name, columns);
    if (located.size > 0) locations.set(tree.job.name, located);
  }
  return { best, locations };
}

/** The inverse of `placementOf`. */
export function packingOf(instance: Instance, { best, locations }: Placement, ceiling?: number): Packing {
  const packing = new Packing(instance, ceiling);
  const hosts = new Map(instance.hosts.map((host) => [host.name, host]));
  for (const job of instance.jobs) {
    const columns = new Set(best.get(job.name));
    const build = (demand: Demand, inherited: readonly Bond[]): Node => {
      const option = demand.options.find(({ column }) => columns.has(column)) ?? job.omission;
      const { node, bondsBelow } = sprout(job, option, inherited);
      const location = locations.get(job.name)?.get(option.column);
      const host = location ? hosts.get(location.bin) : option.host;
      packing.drop(node, host, host && location ? host.ways.firsts[option.pool] + location.way : -1);
      for (const [k, below] of option.below.entries()) node.children.push(build(below, bondsBelow(k)));
      return node;
    };
    packing.trees[job.index] = build(job.root, []);
  }
  return packing;
}

/** A node that has joined its bonds, and the bonds that the node for each of its demands is to join. */
export function sprout(
  job: Job,
  option: Option,
  inherited: readonly Bond[],
): { readonly node: Node; readonly bondsBelow: (demand: number) => readonly Bond[] } {
  if (!deploys(option)) return { node: new Node(job, option, []), bondsBelow: () => inherited };
  const own = option.placings.map((rule): Bond => ({ rule, members: [] }));
  const bondsBelow = (member: number): readonly Bond[] => own.filter(({ rule }) => rule.members.includes(member));
  const node = new Node(job, option, own.length > 0 ? [...inherited, ...bondsBelow(-1)] : inherited);
  for (const { members } of node.bonds) members.push(node);
  return { node, bondsBelow };
}
