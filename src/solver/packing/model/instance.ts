import { fitsAlone, type PlacingRule, type Usage } from "../../problem/bin.js";
import { type Block, PRICED } from "../../problem/block.js";
import { type Fleet, fleetOf, type Host } from "./fleet.js";

/** Blocks in flow form with bins, read as a graph that heuristics can walk. */
export interface Instance extends Fleet {
  readonly jobs: readonly Job[];
  /**
   * How many objectives come before the cost. Level 0 counts the jobs that are left out though they cannot be shed, so
   * only a packing with 0 there is a solution. The ranks of the penalties follow.
   */
  readonly levels: number;
  /** By level, its rank; -1 for level 0. */
  readonly ranks: readonly number[];
  /** The bounds of the rows that limit something other than a host, such as the number of moves. */
  readonly quotas: readonly number[];
  /** About what the dearest deployment can cost, with the overheads that it brings about. Greater than 0. */
  readonly costScale: number;
  /** By level: for a heuristic that has to weigh a penalty against costs, a price that no cost comes near. */
  readonly levelWeights: readonly number[];
}

/** One request. */
export interface Job {
  readonly index: number;
  /** That of its block. */
  readonly name: string;
  readonly root: Demand;
  /** The last of the root's options, which serves nothing. */
  readonly omission: Option;
  readonly isRunning: boolean;
  readonly hasPlacings: boolean;
  /** How many of its demands can be met. */
  readonly size: number;
}

/** A balance row: something that one of its options has to supply. */
export interface Demand {
  readonly options: Option[];
}

/** A column. It deploys from a pool, or on one host, or only passes another demand's supply on. */
export interface Option {
  /** -1 for an omission that the block does not allow. */
  readonly column: number;
  /** With the price of its moves; with the cost on its host only if it has a `host`. */
  readonly cost: number;
  /** That part of the cost which is the price of moves. */
  readonly priced: number;
  readonly bottleneck: number;
  /** -1 for none. */
  readonly pool: number;
  readonly host?: Host;
  readonly usage?: Usage;
  readonly isStay: boolean;
  /** The same choice on any host of its pool: itself if it has a pool. */
  pooled?: Option;
  /** Of one with a pool: the same choice on particular hosts. */
  readonly sited: Option[];
  readonly below: readonly Demand[];
  /** By level; undefined where all are 0. */
  readonly penalties?: readonly number[];
  /** Pairs of an index into `Instance.quotas` and how much it takes. */
  readonly takes: readonly (readonly [number, number])[];
  readonly placings: readonly PlacingRule[];
}

export const deploys = ({ pool, host }: Option): boolean => pool >= 0 || host !== undefined;

/** Under a bottleneck objective, moves are not added to the sum of costs: they are the last level before it. */
export function instanceOf(blocks: readonly Block[], isBottleneck: boolean): Instance {
  const fleet = fleetOf(blocks);
  const requests = blocks.filter(({ binColumns }) => binColumns);
  const firstWeights = new Map<number, number>();
  for (const { penalties = NONE } of requests)
    for (const { rank, weight } of penalties) if (!firstWeights.has(rank)) firstWeights.set(rank, weight);
  const ranks = [
    -1,
    ...[...firstWeights.keys()].filter((rank) => isBottleneck || rank !== PRICED).sort((a, b) => a - b),
  ];
  const quotaRows = blocks
    .filter(({ bin, limits }) => !bin && limits.some(isQuota))
    .flatMap(({ limits }) => limits.filter(isQuota));
  const quotaAt = new Map(quotaRows.map(({ row }, index) => [row, index]));
  const jobs = requests.map((block, index) => jobOf(block, index, { fleet, ranks, quotaAt }));
  const quotas = quotaRows.map(({ upper }) => upper);
  const costScale = costScaleOf(fleet, requests);
  const movePrice = firstWeights.get(PRICED) ?? 0;
  const levelWeights = ranks.map((_, level) => (costScale + movePrice) * 1e4 ** (ranks.length - level));
  return { ...fleet, jobs, levels: ranks.length, ranks, quotas, costScale, levelWeights };
}

const isQuota = ({ lower }: Block["limits"][number]): boolean => lower === -Infinity;

interface Context {
  readonly fleet: Fleet;
  readonly ranks: readonly number[];
  readonly quotaAt: ReadonlyMap<number, number>;
}

const NONE: readonly never[] = [];

function jobOf(block: Block, index: number, { fleet, ranks, quotaAt }: Context): Job {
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
  for (let column = 0; column < block.cost.length; column++) {
    const supplied = demands.get(entryRows[starts[column]]) ?? { options: [] };
    demands.set(entryRows[starts[column]], supplied);
    const below: Demand[] = [];
    const takes: [number, number][] = [];
    let pool = -1;
    let isPossible = true;
    let host: Host | undefined;
    for (let entry = starts[column] + 1; entry < starts[column + 1]; entry++) {
      const row = entryRows[entry];
      const demand = demands.get(row);
      const quota = quotaAt.get(row);
      if (demand) below.push(demand);
      else if (quota !== undefined) takes.push([quota, entryValues[entry]]);
      else if (entryValues[entry] > 0) host = fleet.hostAt.get(row);
      else pool = fleet.poolAt.get(row) ?? -1;
      // A row that none of these knows is a pool without hosts, or a host that is out of service.
      if (!demand && quota === undefined && !host && pool < 0) isPossible = false;
    }
    const site = binColumns?.sites.get(column);
    if (!isPossible || (host && site && !fitsAlone(site.usage, host.bin))) continue;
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
  }

  let size = 0;
  for (const { options } of demands.values()) if (options.some((one) => deploys(one) || one.below.length > 0)) size++;
  const root = demands.get(block.limits[0].row) ?? { options: [] };
  const last = root.options.at(-1);
  // A column that sheds may take from a quota, and then there has to be another way to leave the job out.
  const canShed = last && !deploys(last) && last.below.length === 0 && last.takes.length === 0;
  const omission = canShed ? last : root.options[root.options.push(forbiddenOmission(ranks.length)) - 1];
  const hasPlacings = (binColumns?.placings.size ?? 0) > 0;
  return { index, name: block.name, root, omission, isRunning: binColumns?.isRunning ?? false, hasPlacings, size };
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

function costScaleOf({ hosts, overheadCosts }: Fleet, requests: readonly Block[]): number {
  const largest = (costs: Float64Array): number => costs.reduce((most, cost) => Math.max(most, Math.abs(cost)), 0);
  const onHosts = [...new Set(hosts.map(({ ways }) => ways))].reduce(
    (most, { costs }) => Math.max(most, largest(costs)),
    0,
  );
  const ofChoices = requests.reduce((most, { cost }) => Math.max(most, largest(cost)), 0);
  return onHosts + ofChoices + largest(overheadCosts) || 1;
}
