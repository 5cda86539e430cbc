import { counted } from "../../common/wording.js";
import type { Pool } from "../../evaluation/hosts/pools.js";
import { requireAtMost } from "../../evaluation/limits.js";
import { shortName } from "../../language/addresses.js";
import { lpChunks } from "../../solver/backends/lp-text.js";
import { type Expansion, expand } from "../../solver/packing/exact/expand.js";
import { compactSizeOf } from "../../solver/packing/exact/solve-exactly.js";
import { type BlockMip, layOut } from "../../solver/problem/block-mip.js";
import { columnsWhere, subproblem } from "../../solver/problem/subproblem.js";
import type { HostBlock, Named, RequestBlock, Speller } from "../formulation.js";
import type { Ilp } from "../live-ilp.js";
import { type NamedMip, withCeiling } from "./ceiling.js";
import { rangeWarning } from "./range.js";

export interface LpText {
  /** An estimate. */
  readonly characters: number;
  /** Whole lines, which are written as they are asked for. */
  readonly chunks: Iterable<string>;
  /** Why other solvers may misread it. The text begins with this, as a comment. */
  readonly warning?: string;
}

/** The blocks as one problem, with names for its columns, and for its rows by number. */
interface Spelt {
  readonly problem: BlockMip;
  readonly columns: readonly string[];
  readonly rows: ReadonlyMap<number, string>;
  /** Those of the rows that bins bring. */
  readonly binRows: ReadonlyMap<number, string>;
  readonly spell: Speller;
}

/** LP text whose optimum is the model's. */
export function printWhole(ilp: Ilp): LpText {
  const { problem, columns, rows } = spelt(ilp);
  const whole = partOf(problem, columns, rows, () => true);
  if (!problem.bottlenecks?.some((bottleneck) => bottleneck > -Infinity)) return print(ilp, whole);
  const { property } = ilp.declarations.catalogue.objective;
  return print(ilp, withCeiling(whole, problem.bottlenecks), [`T is the greatest ${property} of any deployment.`]);
}

/** The request's own columns and rows. Other blocks add to the rest, so its part of those would say something else. */
export function printRequestBlock(ilp: Ilp, request: string, entry: RequestBlock): LpText {
  const { problem, columns, spell } = spelt(ilp, false);
  const { firsts, indexOf } = problem.spans;
  const span = indexOf.get(entry.block.name) ?? 0;
  const part = partOf(problem, columns, entry.names(spell).rows, (j) => firsts[span] <= j && j < firsts[span + 1]);
  const shared = ilp.flow
    ? "A column that chooses an implementation also draws on its pool, which the hosts supply."
    : "A column that places an implementation also counts toward its host's capacity.";
  return printBlock(ilp, part, `request ${request}`, shared);
}

/** The host's row, and the columns in it. */
export function printHostBlock(ilp: Ilp, entry: HostBlock): LpText {
  const { problem, columns, spell, binRows } = spelt(ilp);
  const { starts, entryRows } = problem;
  const ofBlocks = problem.spans.firsts[problem.spans.names.length];
  const isInRow = (j: number): boolean => entryRows.subarray(starts[j], starts[j + 1]).includes(entry.host.id);
  const part = partOf(
    problem,
    columns,
    new Map([...entry.names(spell).rows, ...binRows]),
    (j) => j >= ofBlocks || isInRow(j),
  );
  const shared = ilp.flow
    ? "Each column also supplies its pool, which the requests draw on."
    : "The columns belong to the requests' blocks.";
  return printBlock(ilp, part, `host ${spell.host(entry.host)}`, shared);
}

function printBlock(ilp: Ilp, part: NamedMip, title: string, shared: string): LpText {
  const size = `${counted(part.columnNames.length, "column")}, ${counted(part.rowNames.filter(Boolean).length, "row")}`;
  if (part.columnNames.length === 0) {
    return { characters: 0, chunks: [`\\ The block of ${title} has no columns: no implementation fits.\n`] };
  }
  const comment = [`The block of ${title}: ${size}.`, shared];
  if (ilp.declarations.catalogue.objective.aggregate === "maximum")
    comment.push("The greatest cost of a deployment is minimized first, and then the sum.");
  return print(ilp, part, comment);
}

function print(ilp: Ilp, { mip, columnNames, rowNames, continuous }: NamedMip, comment: string[] = []): LpText {
  // A column is spelt out in each of its rows, in the objective and with its type, each time beside a few characters.
  const characters = columnNames.reduce(
    (sum, name, j) => sum + (Math.min(name.length, 100) + 8) * (mip.starts[j + 1] - mip.starts[j] + 2),
    0,
  );
  const { property, sense } = ilp.declarations.catalogue.objective;
  const warning = rangeWarning(mip);
  const chunks = lpChunks(mip, {
    columnName: (column) => columnNames[column],
    rowName: (row) => rowNames[row],
    objectiveName: property,
    maximize: sense === "maximize",
    comment: [...(warning ? [`Warning: ${warning}.`] : []), ...comment].join("\n"),
    continuous,
    omitZeros: true,
  });
  return { characters, chunks, warning };
}

function spelt(ilp: Ilp, withBins = ilp.packed): Spelt {
  const pools = poolNames(ilp);
  const spell: Speller = {
    host: ({ path }) => shortName(ilp.declarations.resources, path),
    pool: (pool) => pools.get(pool) ?? "",
  };
  const entries: Named[] = [...ilp.requests.values(), ...ilp.hosts.values()];
  const names = new Map(entries.map((entry) => [entry.block.name, entry.names(spell)]));
  const expansion = withBins ? expanded(ilp, spell, pools) : undefined;
  const problem = expansion?.problem ?? layOut(ilp.blocks, ilp.rowCount);
  const binRows = expansion?.rowNames ?? new Map<number, string>();
  const columns = problem.spans.names
    .flatMap((name) => names.get(name)?.columns ?? [])
    .concat(expansion?.columnNames ?? []);
  const rows = new Map([...names.values()].flatMap((named) => [...named.rows]));
  for (const [{ id }, name] of pools) rows.set(id, `pool_${name}`);
  for (const [row, name] of binRows) rows.set(row, name);
  return { problem, columns, rows, binRows, spell };
}

function expanded(
  { blocks, rowCount, hosts, declarations }: Ilp,
  { host }: Speller,
  pools: Map<Pool, string>,
): Expansion {
  requireAtMost("columns to write out", compactSizeOf(blocks));
  const poolNames = new Map(Array.from(pools, ([{ id }, name]) => [id, name]));
  const binNames = new Map(Array.from(hosts.values(), (entry) => [entry.block, host(entry.host)]));
  return expand(blocks, rowCount, {
    isExact: true,
    isBottleneck: declarations.catalogue.objective.aggregate === "maximum",
    spell: { pool: (row) => poolNames.get(row) ?? "", bin: (block) => binNames.get(block) ?? "" },
  });
}

/** The columns that pass, in the rows that have a name. */
function partOf(
  problem: BlockMip,
  columnNames: readonly string[],
  rowNames: ReadonlyMap<number, string>,
  test: (column: number) => boolean,
): NamedMip {
  const columns = columnsWhere(problem, test);
  const rowLower = problem.rowLower.map((lower, row) => (rowNames.has(row) ? lower : -Infinity));
  const rowUpper = problem.rowUpper.map((upper, row) => (rowNames.has(row) ? upper : Infinity));
  const { mip, rows } = subproblem({ ...problem, rowLower, rowUpper }, columns);
  return { mip, columnNames: columns.map((j) => columnNames[j]), rowNames: rows.map((row) => rowNames.get(row) ?? "") };
}

/** After their implementations, and numbered where one has several. */
function poolNames({ batches }: Ilp): Map<Pool, string> {
  const counts = new Map<string, number>();
  const names = new Map<Pool, string>();
  for (const pool of batches.flatMap(({ pools }) => pools)) {
    const { name } = pool.filter.implementation;
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    names.set(pool, count > 1 ? `${name}.${count}` : name);
  }
  return names;
}
