import { HOST } from "../problem/budget.js";
import { pricesAt, reducedCostsAt } from "../relaxation/lagrangian.js";
import { Derived } from "./derived.js";
import { type Forest, NONE, type Root, type Site } from "./forest.js";
import { measuresOf, NO_VALUES, programOf, type Values } from "./formulas.js";
import type { Sweep } from "./relaxation.js";
import { tangentsOf } from "./tangents.js";
import { nodesOf, Readings, type Tree } from "./tree.js";

/** A column is offered a sample of its hosts where they are more. */
const MOST_SITES = 200;

export interface Linearized {
  readonly derived: Derived;
  /** By root, the rows of its tests. They follow all others. */
  readonly limits: readonly (readonly number[])[];
}

/** A column on one host, with what it would pass up and the margins of its tests if the rest of the tree stayed. */
interface Option {
  readonly column: number;
  readonly site: number;
  readonly measures: Values;
}

/**
 * The problem with each test as limit rows that are linear around a valid tree:
 *
 *     Σ slope · (measure of the column − least measure in its slot) · x[column, host] ≤ what the margin leaves
 *
 * For a sum of delays that is one row, and for their maximum one for each path. Its LP weighs all trees at once, which
 * pricing them one by one cannot. It only guides: its solutions need not be valid, nor is its bound. It has about
 * `most` columns.
 */
export function linearized(
  forest: Forest,
  costs: Float64Array,
  { prices, trees }: Omit<Sweep, "value">,
  most: number,
): Linearized {
  const { starts, entryRows } = forest.problem;
  const hasTerms = (column: number): boolean =>
    Boolean(forest.rules[column]?.terms.length) && forest.pools[column] !== NONE;
  const derived = new Derived(forest, costs, (column) => !hasTerms(column));
  const isOffered = likelyColumns(forest, costs, { prices, trees }, most);
  const limits: number[][] = forest.roots.map(() => []);

  function addRoot({ first, end }: Root, top: Tree, rows: number[]): void {
    const readings = new Readings(forest, top);
    const nodes = new Map(
      nodesOf(top).flatMap((node) => (forest.rules[node.column] ? [[forest.slotOf(node.column), node] as const] : [])),
    );
    /** By row: its slot, and the values of the tree there; of some column where the tree does not have that slot. */
    const supplies = new Map<number, { slot: number; values: Values }>();
    const options: Option[] = [];

    for (let column = first; column < end; column++) {
      const [rule, row] = [forest.rules[column], entryRows[starts[column]]];
      const below = forest.needs[column].flatMap((needed) => supplies.get(needed) ?? []);
      if (!isOffered[column] || below.length < forest.needs[column].length) continue;
      if (!rule) {
        options.push({ column, site: NONE, measures: NO_VALUES });
        if (!supplies.has(row)) supplies.set(row, below.at(0) ?? { slot: NONE, values: NO_VALUES });
        continue;
      }
      const program = programOf(rule);
      const sites = hasTerms(column)
        ? sampled(forest.sitesOf(rule), column)
        : [{ column: NONE, terms: program.termsOn(forest.hosts[column]) }];
      for (const { column: site, terms } of sites) {
        const measures = measuresOf(program, (source) => (source === HOST ? terms : below[source].values));
        options.push({ column, site, measures });
        if (supplies.has(row)) continue;
        const node = nodes.get(rule.slot);
        supplies.set(row, { slot: rule.slot, values: node ? readings.valuesOf(node) : measures });
      }
    }

    const entries = limitsFor(top, readings, options, rows);
    for (const { column, site, measures } of options) {
      const own = entries.get(forest.rules[column]?.slot ?? NONE) ?? [];
      const values = own.map(({ measure, slope, least }) => slope * ((measures[measure] ?? least) - least));
      if (!values.every(Number.isFinite)) continue;
      derived.add(entryRows[starts[column]], forest.needs[column], column, site);
      for (const [k, { row }] of own.entries()) if (values[k] > 1e-9) derived.enter(row, values[k]);
    }
  }

  /** Adds the rows, scaled so that a deployment takes about 1 of each, and returns their terms by slot. */
  function limitsFor(top: Tree, readings: Readings, options: readonly Option[], rows: number[]): Map<number, Entry[]> {
    const ranges = new Map<number, { low: number[]; high: number[] }>();
    for (const { column, measures } of options) {
      const slot = forest.rules[column]?.slot ?? NONE;
      const range = ranges.get(slot) ?? { low: [], high: [] };
      ranges.set(slot, range);
      for (let k = 0; k < measures.length; k++) {
        if (!Number.isFinite(measures[k])) continue;
        if (!(range.low[k] <= measures[k])) range.low[k] = measures[k];
        if (!(range.high[k] >= measures[k])) range.high[k] = measures[k];
      }
    }
    const entries = new Map<number, Entry[]>();
    for (const { value, slopes } of tangentsOf(forest, top, readings)) {
      let limit = -value;
      const terms = new Map<number, Omit<Entry, "row">>();
      for (const { node, measure, slope } of slopes) {
        const slot = forest.slotOf(node.column);
        const least = ranges.get(slot)?.[slope > 0 ? "low" : "high"][measure] ?? 0;
        limit += slope * (readings.measuresOf(node)[measure] - least);
        terms.set(slot, { measure, slope, least });
      }
      if (!(limit > 0 && limit < Infinity) || terms.size < slopes.length) continue;
      const row = derived.addRow(terms.size);
      rows.push(row);
      for (const [slot, term] of terms) {
        entries.set(slot, [...(entries.get(slot) ?? []), { ...term, row, slope: (term.slope * terms.size) / limit }]);
      }
    }
    return entries;
  }

  forest.roots.forEach((root, index) => {
    if (root.first !== forest.roots[index - 1]?.first) addRoot(root, trees[index].tree, limits[index]);
  });
  return { derived, limits };
}

interface Entry {
  readonly row: number;
  readonly measure: number;
  readonly slope: number;
  readonly least: number;
}

/** About `MOST_SITES` of them, evenly spread. Each seed gives others. */
function sampled(sites: readonly Site[], seed: number): readonly Site[] {
  const stride = Math.ceil(sites.length / MOST_SITES);
  return stride > 1 ? sites.filter((_, k) => k === 0 || (k + seed) % stride === 0) : sites;
}

/** By column, whether it is among those with the least reduced costs, as a share of the price of their root's tree. */
function likelyColumns(
  forest: Forest,
  costs: Float64Array,
  { prices, trees }: Omit<Sweep, "value">,
  most: number,
): Uint8Array {
  const problem = { ...forest.problem, cost: costs };
  const reducedCosts = reducedCostsAt(
    problem,
    pricesAt(
      problem,
      prices.map((price) => -price),
    ),
  );
  const ranked = forest.roots.flatMap(({ first, end, hasBudget }, index) => {
    const { price, excess } = trees[index];
    return Array.from(reducedCosts.subarray(first, end), (reducedCost, k) => ({
      column: first + k,
      share: hasBudget ? Math.max(0, reducedCost - excess * (1 + 1e-9)) / (Math.abs(price) || 1) : 0,
      isUsable: reducedCost < Infinity,
    })).filter(({ isUsable }) => isUsable);
  });
  const isLikely = new Uint8Array(costs.length);
  let count = 0;
  for (const { column, share } of ranked.sort((a, b) => a.share - b.share)) {
    if (share > 0 && count > most) break;
    isLikely[column] = 1;
    count += forest.rules[column] ? Math.min(MOST_SITES, forest.suppliers[forest.pools[column]]?.length ?? 1) : 0;
  }
  return isLikely;
}
