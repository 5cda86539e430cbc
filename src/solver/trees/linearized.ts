import { addTo } from "../../common/collections.js";
import { merged } from "../../common/merged.js";
import { HOST } from "../problem/budget.js";
import { pricesAt, reducedCostsAt } from "../relaxation/lagrangian.js";
import { type Forest, NONE, type Root } from "./forest.js";
import { measuresOf, NO_VALUES, programOf, type Values } from "./formulas.js";
import type { Sweep } from "./relaxation.js";
import { tangentsOf } from "./tangents.js";
import { nodesOf, Readings, type Tree } from "./tree.js";

/** A column is offered a sample of its hosts where they are more. */
const MOST_SITES = 200;

/**
 * The tests of one root as limits that are linear around a valid tree:
 *
 *     Σ slope · (measure of the column − least measure in its slot) · x[column, host] ≤ what the margin leaves
 *
 * For a sum of delays that is one limit, and for their maximum one for each path. They only guide: a tree within them
 * need not be valid.
 */
export interface Linearized {
  /** Scaled so that a deployment takes about 1 of each. */
  readonly limits: readonly number[];
  readonly options: readonly Option[];
  /** By slot. */
  readonly terms: ReadonlyMap<number, readonly Term[]>;
}

/** A column on one host, with what it would pass up and the margins of its tests if the rest of the tree stayed. */
export interface Option {
  readonly column: number;
  readonly site: number;
  readonly slot: number;
  readonly measures: Values;
}

interface Term {
  /** Into `Linearized.limits`. */
  readonly limit: number;
  readonly measure: number;
  readonly slope: number;
  readonly least: number;
}

/** How much of the term's limit an option takes. */
export const amountOf = ({ measures }: Option, { measure, slope, least }: Term): number =>
  slope * ((measures[measure] ?? least) - least);

export function linearized(forest: Forest, root: Root, top: Tree, isOffered: Uint8Array): Linearized {
  const readings = new Readings(forest, top);
  const all = optionsOf(forest, root, top, readings, isOffered);
  const ranges = new Map<number, { readonly low: number[]; readonly high: number[] }>();
  for (const { slot, measures } of all) {
    const range = ranges.get(slot) ?? { low: [], high: [] };
    ranges.set(slot, range);
    for (let k = 0; k < measures.length; k++) {
      if (!Number.isFinite(measures[k])) continue;
      if (!(range.low[k] <= measures[k])) range.low[k] = measures[k];
      if (!(range.high[k] >= measures[k])) range.high[k] = measures[k];
    }
  }

  const [limits, terms] = [[] as number[], new Map<number, Term[]>()];
  for (const { value, slopes } of tangentsOf(forest, top, readings)) {
    let room = -value;
    const found = slopes.map(({ node, measure, slope }) => {
      const slot = forest.slotOf(node.column);
      const least = ranges.get(slot)?.[slope > 0 ? "low" : "high"][measure] ?? 0;
      room += slope * (readings.measuresOf(node)[measure] - least);
      return { slot, measure, slope, least };
    });
    if (!(room > 0 && room < Infinity)) continue;
    const limit = limits.push(found.length) - 1;
    for (const { slot, ...term } of found)
      addTo(terms, slot, merged(term, { limit, slope: (term.slope * found.length) / room }));
  }
  const hasAmounts = (option: Option): boolean =>
    terms.get(option.slot)?.every((term) => amountOf(option, term) < Infinity) ?? true;
  return { limits, options: all.filter(hasAmounts), terms };
}

function optionsOf(
  forest: Forest,
  { first, end }: Root,
  top: Tree,
  readings: Readings,
  isOffered: Uint8Array,
): Option[] {
  const { starts, entryRows } = forest.problem;
  const nodes = new Map(nodesOf(top).map((node) => [forest.rules[node.column]?.slot, node]));
  /** By row: the values of the tree in its slot; those of some column where the tree does not have that slot. */
  const supplies = new Map<number, Values>();
  const options: Option[] = [];

  for (let column = first; column < end; column++) {
    const [rule, row, needs] = [forest.rules[column], entryRows[starts[column]], forest.needs[column]];
    if (!isOffered[column] || !needs.every((needed) => supplies.has(needed))) continue;
    const below = needs.map((needed) => supplies.get(needed) ?? NO_VALUES);
    if (!rule) {
      options.push({ column, site: NONE, slot: NONE, measures: NO_VALUES });
      if (!supplies.has(row)) supplies.set(row, below.at(0) ?? NO_VALUES);
      continue;
    }
    const [program, node] = [programOf(rule), nodes.get(rule.slot)];
    for (const site of forest.pools[column] === NONE ? [NONE] : sampled(forest.sitesOf(rule), column)) {
      const terms = forest.termsOf(rule, site === NONE ? column : site);
      const measures = measuresOf(program, (source) => (source === HOST ? terms : below[source]));
      options.push({ column, site, slot: rule.slot, measures });
      if (!supplies.has(row)) supplies.set(row, node ? readings.valuesOf(node) : measures);
    }
  }
  return options;
}

/** About `MOST_SITES` of them, evenly spread. Each seed gives others. */
function sampled(sites: readonly number[], seed: number): readonly number[] {
  const stride = Math.ceil(sites.length / MOST_SITES);
  return stride > 1 ? sites.filter((_, k) => k === 0 || (k + seed) % stride === 0) : sites;
}

/** By column, whether it is among those with the least reduced costs, as a share of the price of their root's tree. They make about `most` options. */
export function likelyColumns(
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
