import { HOST, type Rule } from "../problem/budget.js";
import type { Derived } from "./derived.js";
import { type Forest, NONE, type Root } from "./forest.js";
import { programOf, run, type Values } from "./formulas.js";
import { areNoWorse, isOrdered } from "./frontier.js";
import { type Market, priceOf } from "./market.js";
import { deploymentAt, hostOf, nodesOf, Readings, type Tree } from "./tree.js";

/** A deployment is offered this many hosts for each of its columns. */
const SITES = 8;
/** A tree's slack is handed out to its deployments in this many turns. */
const TURNS = 3;

/**
 * Adds columns to a problem in plain flow form, such that each way to choose among them is a valid tree. They are made
 * from one valid tree. Each deployment of it has an *allowance*, the values that it may pass up, and can be replaced by
 * any column on any host that keeps to that if those below it keep to theirs.
 */
export class Widener {
  readonly #forest: Forest;
  readonly #market: Market;
  readonly #core: Derived;
  readonly #isOffered?: Uint8Array;

  /** `isOffered` says by column which may replace another; without it, all. */
  constructor(forest: Forest, market: Market, core: Derived, isOffered?: Uint8Array) {
    this.#forest = forest;
    this.#market = market;
    this.#core = core;
    this.#isOffered = isOffered;
  }

  widen(root: Root, top: Tree): void {
    const forest = this.#forest;
    const allowances = loosened(forest, top);
    const known = new Map(nodesOf(top).map((node) => [node, new Map<number, number>()]));

    /** The row of the core for supplying `row` in the place of a deployment; `NONE` where nothing can. */
    const rowFor = (node: Tree, row: number, given?: number): number => {
      const rows = known.get(node);
      if (rows?.has(row)) return rows.get(row) ?? NONE;
      const children = node.below.map((below) => deploymentAt(forest, below));
      let made = given ?? NONE;
      const add = (needs: readonly number[], column: number, site = NONE): void => {
        if (made === NONE) made = this.#core.addRow();
        this.#core.add(made, needs, column, site);
      };

      // Every row that a column needs is laid out before the first of these columns: suppliers come before consumers.
      const options = forest.suppliers[row].flatMap((column) => {
        const rule = forest.rules[column];
        if (rule && this.#isOffered?.[column] === 0 && column !== node.column) return [];
        const below = forest.needs[column].map((needed) =>
          rule ? children.find((child) => forest.slotOf(child.column) === this.#slotAt(needed)) : node,
        );
        const needs = below.map((child, k) => (child ? rowFor(child, forest.needs[column][k]) : NONE));
        return needs.includes(NONE) ? [] : { column, rule, below, needs };
      });
      for (const { column, rule, below, needs } of options) {
        if (!rule) {
          add(needs, column);
          continue;
        }
        const program = programOf(rule);
        const directions = program.stages[program.stages.length - 1].directions;
        const given = below.map((child) => (child ? allowances.valuesOf(child) : []));
        const isAllowed = (terms: Values): boolean => {
          const values = run(program, (source) => (source === HOST ? terms : given[source]));
          return values !== undefined && areNoWorse(values, allowances.valuesOf(node), directions);
        };
        if (forest.pools[column] === NONE) {
          if (isAllowed(program.termsOn(forest.hosts[column]))) add(needs, column);
          continue;
        }
        for (const site of this.#bestSites(rule, isAllowed, hostOf(forest, node))) {
          add(needs, column, site);
        }
      }
      rows?.set(row, made);
      return made;
    };
    rowFor(deploymentAt(forest, top), root.row, root.row);
  }

  #slotAt(row: number): number {
    const { suppliers, rules, needs } = this.#forest;
    const column = suppliers[row].find((one) => rules[one]) ?? suppliers[row].at(0);
    return column === undefined ? NONE : (rules[column]?.slot ?? this.#slotAt(needs[column][0]));
  }

  /** The cheapest that are allowed, and the one on `host`. Of equally cheap ones, each call takes others. */
  #bestSites(rule: Rule, isAllowed: (terms: Values) => boolean, host: number): number[] {
    const forest = this.#forest;
    const sites = forest.sitesOf(rule);
    const allowed = isOrdered(programOf(rule).termDirections)
      ? sites.slice(0, countAllowed(forest, rule, isAllowed))
      : sites.filter((site) => isAllowed(forest.termsOf(rule, site)));
    const turn = Math.imul(this.#core.size, 0x9e3779b1) >>> 8;
    return allowed
      .map((_, k) => allowed[(k + turn) % allowed.length])
      .map((site) => ({ site, price: forest.hosts[site] === host ? -Infinity : priceOf(forest, this.#market, site) }))
      .filter(({ price }) => price < Infinity)
      .sort((a, b) => a.price - b.price)
      .slice(0, SITES)
      .map(({ site }) => site);
  }
}

/** How many of a rule's sites, from the best on, are allowed. */
function countAllowed(forest: Forest, rule: Rule, isAllowed: (terms: Values) => boolean): number {
  const sites = forest.sitesOf(rule);
  let [low, high] = [0, sites.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isAllowed(forest.termsOf(rule, sites[middle]))) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The values of a tree whose deployments had as poor hosts as its tests allow. */
function loosened(forest: Forest, top: Tree): Readings {
  const readings = new Readings(forest, top);
  const nodes = nodesOf(top);
  for (let turns = TURNS; turns > 0; turns--) {
    for (const node of nodes) {
      const rule = forest.rules[node.column];
      const directions = rule && programOf(rule).termDirections;
      if (!rule || !directions || !isOrdered(directions)) continue;
      const sites = forest.sitesOf(rule);
      const now = countAllowed(forest, rule, (terms) => areNoWorse(terms, readings.termsOf(node), directions));
      const most = countAllowed(forest, rule, (terms) => readings.allow(node, terms));
      const share = now + Math.floor((most - now) / turns);
      const terms = share > now && forest.termsOf(rule, sites[share - 1]);
      if (terms && readings.allow(node, terms)) readings.set(node, terms);
    }
  }
  return readings;
}
