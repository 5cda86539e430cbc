import type { PlacingRule, Usage } from "../../problem/bin.js";
import type { Host } from "./fleet.js";
import { deploys, type Instance, type Job, type Option } from "./instance.js";

/** One option in the tree that serves a job. */
export class Node {
  readonly job: Job;
  option: Option;
  /** Undefined while it is lifted off its host, and for an option that deploys nothing. */
  host: Host | undefined = undefined;
  /** Into the host's ways; -1 for an option that names its host. */
  way = -1;
  readonly children: Node[] = [];
  /** The `placing` lines that it is a member of: its own, and its parent's. */
  readonly bonds: readonly Bond[];

  constructor(job: Job, option: Option, bonds: readonly Bond[]) {
    this.job = job;
    this.option = option;
    this.bonds = bonds;
  }
}

/** A `placing` line in one tree, with the members that the tree has so far. */
export interface Bond {
  readonly rule: PlacingRule;
  readonly members: Node[];
}

export function forEachNode(node: Node, visit: (node: Node) => void): void {
  visit(node);
  for (const child of node.children) forEachNode(child, visit);
}

/** Whether a deployment with these bonds may go on the host, beside the members that are on theirs. */
export function respects(bonds: readonly Bond[], host: Host): boolean {
  for (const { rule, members } of bonds) {
    const domain = domainOf(host, rule);
    if (domain === undefined) return false;
    for (const member of members) {
      if (member.host && (domainOf(member.host, rule) === domain) === rule.isApart) return false;
    }
  }
  return true;
}

export const domainOf = (host: Host, { grouping }: PlacingRule): string | undefined =>
  grouping === undefined ? host.name : host.bin.domains.get(grouping);

export const usageOf = ({ option, way }: Node, host: Host): Usage => option.usage ?? host.ways.usages[way];

/**
 * Which tree serves each job and on which hosts, with what that leaves free and what it costs. A node counts toward all
 * of that between `drop` and `lift`.
 */
export class Packing {
  readonly instance: Instance;
  /** No deployment may cost more. It is finite only under a bottleneck objective. */
  ceiling: number;
  /** By job. */
  readonly trees: (Node | undefined)[];
  /** By host. */
  readonly residents: Node[][];
  /** The hosts that hold something, and by group those that do not. */
  readonly busy: HostSet;
  readonly idle: readonly HostSet[];
  /** By dimension, what is left. */
  readonly room: Float64Array;
  /** By overhead, how many deployments bring it about. */
  readonly users: Int32Array;
  readonly quotas: number[];
  /** The levels, the cost, the running jobs that are stopped, and minus the deployments that stay. Less is better. */
  readonly score: Float64Array;
  /** By dimension and by entry of the score: the running sum, and what rounding has lost of it. */
  readonly #used: Sums;
  readonly #totals: Sums;

  constructor(instance: Instance, ceiling = Infinity) {
    const { jobs, hosts, groups, limits, overheadCosts, quotas, levels } = instance;
    this.instance = instance;
    this.ceiling = ceiling;
    this.trees = jobs.map(() => undefined);
    this.residents = hosts.map(() => []);
    const places = new Int32Array(hosts.length);
    this.busy = new HostSet(places, []);
    this.idle = groups.map((members) => new HostSet(places, members.toReversed()));
    this.room = limits.slice();
    this.users = new Int32Array(overheadCosts.length);
    this.quotas = [...quotas];
    this.score = new Float64Array(levels + 3);
    this.#used = new Sums(limits.length);
    this.#totals = new Sums(this.score.length);
  }

  get cost(): number {
    return this.score[this.instance.levels];
  }

  /** Whether every job is served or may be shed. */
  get isSolution(): boolean {
    return this.score[0] === 0;
  }

  hasPlace(host: Host): boolean {
    return this.residents[host.index].length < host.capacity;
  }

  hasRoom(host: Host, { dimensions, amounts }: Usage): boolean {
    for (let k = 0; k < dimensions.length; k++)
      if (!(amounts[k] <= this.room[host.dimensions[dimensions[k]]])) return false;
    return true;
  }

  canAfford({ takes, bottleneck }: Option): boolean {
    for (const [quota, amount] of takes) if (amount > this.quotas[quota]) return false;
    return bottleneck <= this.ceiling;
  }

  /** The caller has seen that it fits. */
  drop(node: Node, host: Host | undefined, way: number): void {
    node.host = host;
    node.way = way;
    if (host && this.residents[host.index].push(node) === 1) {
      this.idle[host.group].delete(host);
      this.busy.add(host);
    }
    this.#count(node, 1);
  }

  lift(node: Node): void {
    this.#count(node, -1);
    const { host } = node;
    if (!host) return;
    const residents = this.residents[host.index];
    residents[residents.lastIndexOf(node)] = residents[residents.length - 1];
    residents.pop();
    node.host = undefined;
    if (residents.length > 0) return;
    this.busy.delete(host);
    this.idle[host.group].add(host);
  }

  #count(node: Node, sign: number): void {
    const { option, host, job } = node;
    const { levels, limits } = this.instance;
    this.#add(levels, sign * option.cost);
    if (option.penalties) for (let level = 0; level < levels; level++) this.#add(level, sign * option.penalties[level]);
    for (const [quota, amount] of option.takes) this.quotas[quota] -= sign * amount;
    if (job.isRunning && !deploys(option) && option.below.length === 0) this.#add(levels + 1, sign);
    if (option.isStay) this.#add(levels + 2, -sign);
    if (!host) return;

    if (!option.host) this.#add(levels, sign * host.ways.costs[node.way]);
    const { dimensions, amounts, overheads } = usageOf(node, host);
    for (let k = 0; k < dimensions.length; k++) {
      const dimension = host.dimensions[dimensions[k]];
      this.room[dimension] = limits[dimension] - this.#used.add(dimension, sign * amounts[k]);
    }
    for (const overhead of host.overheads) this.#use(overhead, sign);
    for (const overhead of overheads) this.#use(host.partOverheads[overhead], sign);
  }

  #use(overhead: number, sign: number): void {
    const before = this.users[overhead];
    this.users[overhead] += sign;
    if (before === 0 || before + sign === 0)
      this.#add(this.instance.levels, sign * this.instance.overheadCosts[overhead]);
  }

  #add(entry: number, term: number): void {
    if (term !== 0) this.score[entry] = this.#totals.add(entry, term);
  }
}

/** Scores that differ by less than this fraction are equal, rounded in different ways. */
const ROUNDING = 1e-13;

/** Negative if the first is better. Only the first `length` entries count. */
export function compareScores(a: ArrayLike<number>, b: ArrayLike<number>, length = a.length): number {
  for (let entry = 0; entry < length; entry++) {
    const difference = a[entry] - b[entry];
    if (Math.abs(difference) > ROUNDING * Math.max(Math.abs(a[entry]), Math.abs(b[entry]))) return difference;
  }
  return 0;
}

/** Neumaier's sums, so that adding a term and taking it away again a million times leaves no drift. */
class Sums {
  readonly #sums: Float64Array;
  readonly #lost: Float64Array;

  constructor(length: number) {
    this.#sums = new Float64Array(length);
    this.#lost = new Float64Array(length);
  }

  /** Returns the new sum. */
  add(index: number, term: number): number {
    const sum = this.#sums[index];
    const next = sum + term;
    this.#lost[index] += Math.abs(sum) >= Math.abs(term) ? sum - next + term : term - next + sum;
    this.#sums[index] = next;
    return next + this.#lost[index];
  }
}

/** A set that can be sampled. A host is in one of them at a time, so they share the array of its place. */
export class HostSet {
  readonly members: Host[] = [];
  readonly #places: Int32Array;

  constructor(places: Int32Array, members: readonly Host[]) {
    this.#places = places;
    for (const host of members) this.add(host);
  }

  add(host: Host): void {
    this.#places[host.index] = this.members.push(host) - 1;
  }

  delete(host: Host): void {
    const last = this.members.pop() as Host;
    if (last === host) return;
    this.#places[last.index] = this.#places[host.index];
    this.members[this.#places[host.index]] = last;
  }
}
