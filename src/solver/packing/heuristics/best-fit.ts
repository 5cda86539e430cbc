import type { Usage } from "../../problem/bin.js";
import type { Host } from "../model/fleet.js";
import type { Job, Option } from "../model/instance.js";
import { type Bond, type Packing, respects } from "../model/packing.js";
import type { Random } from "../model/random.js";
import type { Guidance } from "./heuristic.js";
import { fitsItsHost, insert, omit, type Placer, type Spot } from "./insertion.js";

/** Puts a deployment where it costs least and, among equals, where it leaves the least room. */
export class BestFit implements Placer {
  isSticky = false;
  /** The hosts to try, beside an idle one of each of `groups`. All that are busy unless given. */
  hosts?: readonly Host[];
  groups?: readonly number[];
  /** Whether to try all hosts where those have no room. */
  isThorough = true;
  /** From 0, where a deployment pays the whole overhead of an idle host, to 1, where it pays for the part that it fills. */
  optimism = 1;
  /** What the shadow prices of scarce dimensions are multiplied by. */
  thrift = 1;
  /** The chance of overlooking a host. */
  blink = 0;
  /** -1 prefers the most room, which leaves some for those that have to go to the same place. */
  tightness = 1;
  readonly #packing: Packing;
  readonly #guidance: Guidance;
  readonly #random: Random;
  #best?: Spot;

  constructor(packing: Packing, guidance: Guidance, random: Random) {
    this.#packing = packing;
    this.#guidance = guidance;
    this.#random = random;
  }

  estimate(pool: number): number {
    return this.#guidance.prices[pool];
  }

  find(option: Option, bonds: readonly Bond[]): Spot | undefined {
    const { host, usage, pool } = option;
    if (host && usage)
      return fitsItsHost(this.#packing, option, bonds)
        ? { host, way: -1, price: this.#priceOn(host, usage) }
        : undefined;
    const isBound = bonds.length > 0;
    // The members that are placed may leave a single host, which a sample would miss.
    const beside = isBound
      ? bonds.flatMap(({ rule, members }) => (rule.isApart ? [] : members.flatMap((one) => one.host ?? [])))
      : [];
    const spot = this.#search(
      pool,
      bonds,
      this.hosts && beside.length > 0 ? [...beside, ...this.hosts] : this.hosts,
      this.groups,
    );
    return spot ?? (this.isThorough && (this.hosts || this.groups) ? this.#search(pool, bonds) : undefined);
  }

  /** Serves a job that has no tree, or leaves it out. */
  serve(job: Job): void {
    if (insert(this.#packing, job, this)) return;
    // The first member of a `placing` line may have gone where the others cannot follow.
    const { tightness, blink, optimism } = this;
    let isServed = false;
    for (let attempt = 0; job.hasPlacings && attempt < (this.isThorough ? 8 : 1) && !isServed; attempt++) {
      [this.tightness, this.blink, this.optimism] = [-(10 ** (2 * attempt)), attempt / 10, 1];
      isServed = insert(this.#packing, job, this);
    }
    [this.tightness, this.blink, this.optimism] = [tightness, blink, optimism];
    if (!isServed) omit(this.#packing, job);
  }

  #search(pool: number, bonds: readonly Bond[], hosts?: readonly Host[], groups?: readonly number[]): Spot | undefined {
    const { busy, idle } = this.#packing;
    this.#best = undefined;
    for (const host of hosts ?? busy.members) this.#consider(host, pool, bonds);
    for (let k = 0; k < (groups ?? idle).length; k++) {
      const { members } = idle[groups ? groups[k] : k];
      if (members.length > 0) this.#consider(members[members.length - 1], pool, bonds);
    }
    return this.#best;
  }

  #consider(host: Host, pool: number, bonds: readonly Bond[]): void {
    const packing = this.#packing;
    const { firsts, pools, costs, usages } = host.ways;
    for (let way = firsts[pool]; way >= 0 && way < pools.length && pools[way] === pool; way++) {
      if (!packing.hasRoom(host, usages[way]) || costs[way] > packing.ceiling) continue;
      if (host.bin.isCordoned || !packing.hasPlace(host)) return;
      const price = costs[way] + this.#priceOn(host, usages[way]);
      if (this.#best && price >= this.#best.price) continue;
      if (!respects(bonds, host) || (this.blink > 0 && this.#random.next() < this.blink)) return;
      this.#best = { host, way, price };
    }
  }

  #priceOn(host: Host, { dimensions, amounts, overheads }: Usage): number {
    const { room, users, residents, instance } = this.#packing;
    const { limits, overheadCosts, overheadSharers, costScale } = instance;
    const { scarcity } = this.#guidance;
    const count = residents[host.index].length;
    let [price, share, left] = [0, 0, 0];
    for (let k = 0; k < dimensions.length; k++) {
      const dimension = host.dimensions[dimensions[k]];
      if (amounts[k] === 0) continue;
      share += amounts[k] / limits[dimension];
      left += (room[dimension] - amounts[k]) / limits[dimension];
      if (scarcity) price += this.thrift * scarcity[dimension] * amounts[k];
    }
    share = Math.max(share / (dimensions.length || 1), 1 / host.capacity, share > 0 ? 0 : 0.01);
    left = dimensions.length > 0 ? left / dimensions.length : 1 - count / host.capacity;
    if (count === 0) {
      for (const overhead of host.overheads) {
        if (users[overhead] === 0)
          price += overheadCosts[overhead] * (share / overheadSharers[overhead]) ** this.optimism;
      }
    }
    for (const part of overheads)
      if (users[host.partOverheads[part]] === 0) price += overheadCosts[host.partOverheads[part]];
    return price + 1e-6 * costScale * this.tightness * left;
  }
}
