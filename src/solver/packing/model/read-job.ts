import { fitsAlone } from "../../problem/bin.js";
import type { Block } from "../../problem/block.js";
import type { Fleet, Host } from "./fleet.js";
import { type Demand, deploys, type Job, type Option } from "./instance.js";

/** How an instance numbers its hosts, pools, levels and quotas. */
export interface Numbering {
  readonly fleet: Fleet;
  readonly ranks: readonly number[];
  readonly quotaAt: ReadonlyMap<number, number>;
}

type Writable<Value> = { -readonly [Key in keyof Value]: Value[Key] };

/** A job, with what it takes to use it again in another version of the fleet. */
export interface Reading {
  readonly job: Writable<Job>;
  /** The options that deploy, each with the row of its host or pool. Undefined where the fleet ruled out a column. */
  readonly links?: readonly { readonly option: Writable<Option>; readonly row: number }[];
}

const NONE: readonly never[] = [];

export function readJob(block: Block, index: number, { fleet, ranks, quotaAt }: Numbering): Reading {
  const { starts, entryRows, entryValues, binColumns } = block;
  const penalties: (number[] | undefined)[] = [];
  const priced = new Array<number>(block.cost.length).fill(0);
  for (const { rank, weight, columns, amounts } of block.penalties ?? NONE) {
    const level = ranks.indexOf(rank);
    for (let k = 0; k < columns.length; k++) {
      const column = columns[k];
      if (level < 0) priced[column] += weight * amounts[k];
      else {
        penalties[column] ??= ranks.map(() => 0);
        penalties[column][level] += weight * amounts[k];
      }
    }
  }

  const demands = new Map<number, Demand>();
  const byColumn: Option[] = [];
  const links: { option: Option; row: number }[] = [];
  let isWhole = true;
  for (let column = 0; column < block.cost.length; column++) {
    const supplied = demands.get(entryRows[starts[column]]) ?? { options: [] };
    demands.set(entryRows[starts[column]], supplied);
    const below: Demand[] = [];
    const takes: [number, number][] = [];
    let pool = -1;
    let host: Host | undefined;
    /** The row of its host or pool. */
    let source: number | undefined;
    for (let entry = starts[column] + 1; entry < starts[column + 1]; entry++) {
      const row = entryRows[entry];
      const demand = demands.get(row);
      const quota = quotaAt.get(row);
      if (demand) below.push(demand);
      else if (quota !== undefined) takes.push([quota, entryValues[entry]]);
      else {
        source = row;
        if (entryValues[entry] > 0) host = fleet.hostAt.get(row);
        else pool = fleet.poolAt.get(row) ?? -1;
      }
    }
    const site = binColumns?.sites.get(column);
    // A row that the fleet does not know is a pool without hosts, or a host that is out of service.
    const isPossible = host ? !site || fitsAlone(site.usage, host.bin) : source === undefined || pool >= 0;
    isWhole &&= isPossible;
    if (!isPossible) continue;
    const option: Option = {
      column,
      cost: block.cost[column] + priced[column],
      priced: priced[column],
      bottleneck: block.bottlenecks?.[column] ?? -Infinity,
      pool,
      host,
      usage: site?.usage,
      isStay: site?.isStay ?? false,
      pooled: site?.pooled === undefined ? undefined : byColumn[site.pooled],
      sited: [],
      below: below.length > 0 ? below : NONE,
      penalties: penalties[column],
      takes: takes.length > 0 ? takes : NONE,
      placings: binColumns?.placings.get(column) ?? NONE,
    };
    if (pool >= 0) option.pooled = option;
    else option.pooled?.sited.push(option);
    byColumn[column] = option;
    supplied.options.push(option);
    if (source !== undefined) links.push({ option, row: source });
  }

  let size = 0;
  for (const { options } of demands.values()) if (options.some((one) => deploys(one) || one.below.length > 0)) size++;
  const root = demands.get(block.limits[0].row) ?? { options: [] };
  const last = root.options.at(-1);
  // A column that sheds may take from a quota, and then there has to be another way to leave the job out.
  const canShed = last && !deploys(last) && last.below.length === 0 && last.takes.length === 0;
  const omission = canShed ? last : root.options[root.options.push(forbiddenOmission(ranks.length)) - 1];
  const hasPlacings = (binColumns?.placings.size ?? 0) > 0;
  const job = { index, name: block.name, root, omission, isRunning: binColumns?.isRunning ?? false, hasPlacings, size };
  return { job, links: isWhole ? links : undefined };
}

/** Gives a job the hosts and pool numbers of another fleet, in place. False where it has to be read anew. */
export function relink({ job, links }: Reading, index: number, { hostAt, poolAt }: Fleet): boolean {
  if (!links) return false;
  job.index = index;
  for (const { option, row } of links) {
    if (option.host) {
      const host = hostAt.get(row);
      if (host?.bin !== option.host.bin) return false;
      option.host = host;
    } else {
      option.pool = poolAt.get(row) ?? -1;
      if (option.pool < 0) return false;
    }
  }
  return true;
}

const forbiddenOmission = (levels: number): Option => ({
  column: -1,
  cost: 0,
  priced: 0,
  bottleneck: -Infinity,
  pool: -1,
  host: undefined,
  usage: undefined,
  isStay: false,
  pooled: undefined,
  sited: [],
  below: NONE,
  penalties: Array.from({ length: levels }, (_, level) => Number(level === 0)),
  takes: NONE,
  placings: NONE,
});
