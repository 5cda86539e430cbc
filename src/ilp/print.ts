import { shortName } from "../language/addresses.js";
import { columnsWhere, excerpt } from "../solver/excerpt.js";
import { printLp } from "../solver/lp-text.js";
import { layOut } from "../solver/program.js";
import type { Ilp } from "./formulation.js";
import type { Pool } from "./hosts/pools.js";
import { requireAtMost } from "./limits.js";
import type { Named, Speller } from "./method.js";

/** LP text of the whole ILP, or of one block's columns and the rows that it owns. */
export function printBlocks(ilp: Ilp, only?: Named): string {
  const { objective } = ilp.declarations.catalogue;
  const entries = only ? [only] : [...ilp.hosts.values(), ...ilp.requests.values()];
  const program = layOut(
    entries.map(({ block }) => block),
    ilp.rowCount,
  );
  requireAtMost("columns to write out", program.cost.length);

  const pools = poolNames(ilp);
  const spell: Speller = {
    host: ({ path }) => shortName(ilp.declarations.resources, path),
    pool: (pool) => pools.get(pool) ?? "",
  };
  const names = new Map(entries.map((entry) => [entry.block.name, entry.names(spell)]));
  const columnNames = program.spans.names.flatMap((name) => names.get(name)?.columns ?? []);
  const rowNames = new Map([...names.values()].flatMap(({ rows }) => [...rows]));
  if (!only) for (const [{ row }, name] of pools) rowNames.set(row, `pool_${name}`);
  // Other blocks add to the rows that this one does not own, so its part of them would say something else.
  for (let row = 0; row < ilp.rowCount; row++) {
    if (!rowNames.has(row)) [program.rowLower[row], program.rowUpper[row]] = [-Infinity, Infinity];
  }

  const whole = program;
  const { mip, rows } = excerpt(
    whole,
    columnsWhere(whole, () => true),
  );
  return printLp(mip, {
    columnName: (column) => columnNames[column],
    rowName: (row) => rowNames.get(rows[row]) ?? "",
    objectiveName: objective.property,
    maximize: objective.sense === "maximize",
  });
}

/** After their implementations, and numbered where one has several. */
function poolNames({ batches }: Ilp): Map<Pool, string> {
  const counts = new Map<string, number>();
  const names = new Map<Pool, string>();
  for (const pool of batches.flatMap(({ pools }) => pools)) {
    const { name } = pool.filter.implementation;
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    names.set(pool, count > 1 ? `${name}_${count}` : name);
  }
  return names;
}
