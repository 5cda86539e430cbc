import { addTo } from "../../../common/collections.js";
import { brimOf } from "../../packing/model/units.js";
import { type Bin, fitsAlone, type PlacingRule, type Usage } from "../../problem/bin.js";
import { type Block, emptyBlock } from "../../problem/block.js";
import { type BlockMip, layOut } from "../../problem/block-mip.js";
import type { Bins } from "./bins.js";

/** Packed hosts in flow form: each has a column for each way that fits, and a limit for each value that is consumed. */
export interface Unpacked {
  readonly problem: BlockMip;
  readonly blocks: ReadonlyMap<string, Block>;
  readonly bins: Bins;
  /** By host column: its place among the ways of its pool. */
  readonly ways: readonly number[];
  /** Stays the same for as long as the rows of the limits mean the same. */
  readonly numbering: string;
}

/** A column that puts a deployment in a bin. */
interface Entrant {
  readonly column: number;
  readonly usage: Usage;
}

/** A bin's block with its columns. */
interface Opened {
  readonly block: Block;
  readonly bin: Bin;
  /** Into its `BinType`, one for each column. */
  readonly ways: readonly number[];
}

/** A bin with all that can go into it. */
interface Tenancy {
  /** The row of its capacity, and those of its dimensions. */
  readonly host: number;
  readonly rows: readonly number[];
  readonly bin: Bin;
  readonly entrants: readonly Entrant[];
}

/** Amounts are rounded up to multiples of this share of a total, so that adding and taking them away is exact. */
const GRAIN = 2 ** -50;

const OVERHEADS = "overheads";

export function unpack(given: readonly Block[], rowCount: number, isBottleneck: boolean): Unpacked {
  const requests = given.filter(({ binColumns }) => binColumns);
  const most = requests.reduce((count, { cost }) => count + cost.length, 0);
  const drawn = new Set(requests.flatMap(({ entryRows }) => [...entryRows]));
  const opened = given.flatMap((block) => (block.bin ? open(block, block.bin, drawn, most, isBottleneck) : []));
  const overheads = new Map(opened.flatMap(({ bin }) => overheadsIn(bin).map(({ name, cost }) => [name, cost])));
  const dimensions = new Set(opened.flatMap(({ bin }) => bin.dimensions.map(({ name }) => name)));
  // The new rows begin at a round number, so that they keep theirs while requests come and go.
  const spare = 2 ** Math.ceil(Math.log2(rowCount + 1));
  const rows = new Map(Array.from(dimensions, (name, k) => [name, spare + 1 + k]));

  const all = [
    ...opened.map(({ block }) => block),
    ...given.filter(({ bin }) => !bin),
    overheadBlock([...overheads.values()], spare),
  ];
  const laidOut = layOut(all, spare + 1 + rows.size);
  const firstOf = (name: string): number => laidOut.spans.firsts[laidOut.spans.indexOf.get(name) ?? 0];

  const [entrants, ways] = [new Map<number, Entrant[]>(), [] as number[]];
  for (const { block, bin, ways: own } of opened) {
    const { pools, usages } = bin.type;
    const first = firstOf(block.name);
    entrants.set(
      hostRowOf(block),
      own.map((way, k) => ({ column: first + k, usage: usages[way] })),
    );
    for (const way of own) ways.push(placeInPool(pools, way));
  }
  const binsByRow = new Map(opened.map(({ block, bin }) => [hostRowOf(block), bin]));
  const [placings, stays] = [new Map<number, readonly PlacingRule[]>(), new Map<number, number | undefined>()];
  for (const { name, binColumns, starts, entryRows } of requests) {
    const first = firstOf(name);
    for (const [column, rules] of binColumns?.placings ?? []) placings.set(first + column, rules);
    for (const [column, { usage, pooled, isStay }] of binColumns?.sites ?? []) {
      const host = entryRows[starts[column] + 1];
      const bin = binsByRow.get(host);
      if (bin && fitsAlone(usage, bin)) addTo(entrants, host, { column: first + column, usage });
      else laidOut.upper[first + column] = 0;
      if (isStay) stays.set(first + column, pooled === undefined ? undefined : first + pooled);
    }
  }

  const rowsOf = (bin: Bin): number[] => bin.dimensions.map(({ name }) => rows.get(name) ?? 0);
  const tenancies = Array.from(binsByRow, ([host, bin]) => ({
    host,
    bin,
    rows: rowsOf(bin),
    entrants: entrants.get(host) ?? [],
  }));
  const problem = withDimensions(laidOut, tenancies);
  const overheadColumns = new Map(Array.from(overheads.keys(), (name, k) => [name, firstOf(OVERHEADS) + k]));
  return {
    problem,
    blocks: new Map(all.map((block) => [block.name, block])),
    bins: {
      hosts: new Map(tenancies.map(({ host, bin }) => [host, bin.domains])),
      dimensions: new Set(rows.values()),
      ...chargesOf(problem, tenancies, overheadColumns),
      placings,
      stays,
    },
    ways,
    numbering: JSON.stringify([spare, ...rows.keys()]),
  };
}

const hostRowOf = ({ limits }: Block): number => limits[0].row;

const overheadsIn = (bin: Bin): Bin["overheads"] => [...bin.overheads, ...bin.partOverheads];

function placeInPool(pools: Int32Array, way: number): number {
  let first = way;
  while (pools[first - 1] === pools[way]) first--;
  return way - first;
}

/** Each column supplies its pool's row, and takes room on the host. No plan has more than `most` deployments. */
function open(given: Block, bin: Bin, drawn: ReadonlySet<number>, most: number, isBottleneck: boolean): Opened {
  const { pools, costs, usages } = bin.type;
  const ways = [...pools.keys()].filter((way) => drawn.has(pools[way]) && fitsAlone(usages[way], bin));
  const [limit] = given.limits;
  const capacity = Math.min(limit.upper, most);
  const cost = Float64Array.from(ways, (way) => costs[way]);
  const block: Block = {
    ...given,
    limits: [{ ...limit, upper: capacity }],
    upper: bin.isCordoned ? 0 : capacity,
    cost,
    starts: Int32Array.from({ length: ways.length + 1 }, (_, column) => 2 * column),
    entryRows: Int32Array.from({ length: 2 * ways.length }, (_, k) => (k % 2 === 0 ? pools[ways[k / 2]] : limit.row)),
    entryValues: new Float64Array(2 * ways.length).fill(1),
    bottlenecks: isBottleneck ? cost : undefined,
  };
  return { block, bin, ways };
}

/** Its columns supply a row that nothing draws on, so no relaxation uses them. */
const overheadBlock = (costs: readonly number[], row: number): Block => ({
  ...emptyBlock(OVERHEADS, []),
  tier: 2,
  cost: new Float64Array(costs),
  starts: Int32Array.from({ length: costs.length + 1 }, (_, column) => column),
  entryRows: new Int32Array(costs.length).fill(row),
  entryValues: new Float64Array(costs.length).fill(1),
});

const powerOfTwoAbove = (value: number): number => 2 ** Math.min(1023, Math.ceil(Math.log2(value)));

/** Σ amount · x ≤ total, for each dimension, in a unit that is about what a deployment takes. */
function withDimensions(problem: BlockMip, tenancies: readonly Tenancy[]): BlockMip {
  const [sums, counts] = [new Float64Array(problem.rowUpper.length), new Float64Array(problem.rowUpper.length)];
  const tenants = new Array<{ readonly usage: Usage; readonly rows: readonly number[] } | undefined>(
    problem.cost.length,
  );
  for (const { rows, entrants } of tenancies) {
    for (const { column, usage } of entrants) {
      tenants[column] = { usage, rows };
      for (const [k, amount] of usage.amounts.entries()) {
        sums[rows[usage.dimensions[k]]] += amount;
        if (amount > 0) counts[rows[usage.dimensions[k]]]++;
      }
    }
  }

  const [grains, scales] = [new Float64Array(sums.length), new Float64Array(sums.length)];
  for (const { bin, rows } of tenancies) {
    for (const [k, row] of rows.entries()) {
      if (counts[row] === 0) continue;
      const { total } = bin.dimensions[k];
      grains[row] = Math.max(Number.MIN_VALUE, GRAIN * powerOfTwoAbove(total));
      scales[row] = grains[row] / powerOfTwoAbove(Math.max(grains[row], sums[row] / counts[row]));
      problem.rowLower[row] = -Infinity;
      problem.rowUpper[row] = Math.floor(brimOf(total) / grains[row]) * scales[row];
    }
  }

  const size = counts.reduce((sum, count) => sum + count, problem.entryRows.length);
  const [starts, entryRows, entryValues] = [problem.starts.slice(), new Int32Array(size), new Float64Array(size)];
  for (let column = 0, to = 0; column < problem.cost.length; column++) {
    for (let from = problem.starts[column]; from < problem.starts[column + 1]; from++, to++) {
      entryRows[to] = problem.entryRows[from];
      entryValues[to] = problem.entryValues[from];
    }
    const tenant = tenants[column];
    tenant?.usage.amounts.forEach((amount, k) => {
      if (amount === 0) return;
      const row = tenant.rows[tenant.usage.dimensions[k]];
      entryRows[to] = row;
      entryValues[to++] = Math.ceil(amount / grains[row]) * scales[row];
    });
    starts[column + 1] = to;
  }
  return { ...problem, starts, entryRows, entryValues };
}

/** A column's share of its host is that of the limit which its entrants would fill first. */
function chargesOf(
  { cost, rowUpper, starts, entryRows, entryValues }: BlockMip,
  tenancies: readonly Tenancy[],
  columns: ReadonlyMap<string, number>,
): Pick<Bins, "overheads" | "sharers" | "shares"> {
  const overheads = new Array<readonly number[] | undefined>(cost.length);
  const [sharers, shares] = [new Map<number, number>(), new Float64Array(cost.length)];
  function shareOf(column: number, row: number): number {
    for (let entry = starts[column]; entry < starts[column + 1]; entry++)
      if (entryRows[entry] === row && rowUpper[row] > 0) return entryValues[entry] / rowUpper[row];
    return 0;
  }

  for (const { host, rows, bin, entrants } of tenancies) {
    const [own, ofParts] = [bin.overheads, bin.partOverheads].map((some) =>
      some.map(({ name }) => columns.get(name) ?? 0),
    );
    for (const overhead of [...own, ...ofParts]) sharers.set(overhead, (sharers.get(overhead) ?? 0) + 1);
    if (own.length + ofParts.length === 0) continue;
    const limits = [host, ...rows];
    const loads = limits.map((row) => entrants.reduce((sum, { column }) => sum + shareOf(column, row), 0));
    const scarcest = limits[loads.indexOf(Math.max(...loads))];
    for (const { column, usage } of entrants) {
      overheads[column] = usage.overheads.length > 0 ? [...own, ...usage.overheads.map((k) => ofParts[k])] : own;
      shares[column] = shareOf(column, scarcest);
    }
  }
  return { overheads, sharers, shares };
}
