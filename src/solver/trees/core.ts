import { HOST, type Rule } from "../problem/budget.js";
import { Derived } from "./derived.js";
import { type Forest, NONE, type Root, type Site } from "./forest.js";
import { programOf, run, type Values } from "./formulas.js";
import { areNoWorse, isOrdered } from "./frontier.js";
import { type Market, priceOf } from "./market.js";
import { hostOf, nodesOf, Readings, type Tree } from "./tree.js";

/** A deployment is offered this many hosts for each of its columns. */
const SITES = 8;
/** A tree's slack is handed out to its deployments in this many turns. */
const TURNS = 3;

/**
 * A part of the problem in plain flow form, all of whose solutions are valid. It is made from valid trees. Each
 * deployment of one has an *allowance*, the values that it may pass up, and can be replaced by any column on any host
 * that keeps to that if those below it keep to theirs. `trees` has some for each root with a budget; the others stay whole.
 */
export function coreOf(forest: Forest, market: Market, trees: readonly (readonly Tree[])[]): Derived {
  const { starts, entryRows, upper } = forest.problem;
  const core = new Derived(forest, market.costs, (column) => !forest.rules[column]);
  const widener = new Widener(forest, market, core);
  for (const [index, root] of forest.roots.entries()) {
    if (root.hasBudget) for (const tree of trees[index]) widener.widen(root, tree);
    else if (root.first !== forest.roots[index - 1]?.first) {
      for (let column = root.first; column < root.end; column++) {
        if (upper[column] > 0) core.add(entryRows[starts[column]], forest.needs[column], column, NONE);
      }
    }
  }
  return core;
}

class Widener {
  readonly #forest: Forest;
  readonly #market: Market;
  readonly #core: Derived;

  constructor(forest: Forest, market: Market, core: Derived) {
    this.#forest = forest;
    this.#market = market;
    this.#core = core;
  }

  widen(root: Root, top: Tree): void {
    const forest = this.#forest;
    const allowances = loosened(forest, top);
    const deploymentAt = (tree: Tree): Tree =>
      forest.rules[tree.column] || tree.below.length === 0 ? tree : deploymentAt(tree.below[0]);
    const known = new Map(nodesOf(top).map((node) => [node, new Map<number, number>()]));

    /** The row of the core for supplying `row` in the place of a deployment; `NONE` where nothing can. */
    const rowFor = (node: Tree, row: number, given?: number): number => {
      const rows = known.get(node);
      if (rows?.has(row)) return rows.get(row) ?? NONE;
      const children = node.below.map(deploymentAt);
      let made = given ?? NONE;
      const add = (needs: readonly number[], column: number, site = NONE): void => {
        if (made === NONE) made = this.#core.addRow();
        this.#core.add(made, needs, column, site);
      };

      // Every row that a column needs is laid out before the first of these columns: suppliers come before consumers.
      const options = forest.suppliers[row].flatMap((column) => {
        const rule = forest.rules[column];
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
    rowFor(deploymentAt(top), root.row, root.row);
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
      ? sites.slice(0, countAllowed(sites, isAllowed))
      : sites.filter(({ terms }) => isAllowed(terms));
    const turn = Math.imul(this.#core.size, 0x9e3779b1) >>> 8;
    return allowed
      .map((_, k) => allowed[(k + turn) % allowed.length].column)
      .map((site) => ({ site, price: forest.hosts[site] === host ? -Infinity : priceOf(forest, this.#market, site) }))
      .filter(({ price }) => price < Infinity)
      .sort((a, b) => a.price - b.price)
      .slice(0, SITES)
      .map(({ site }) => site);
  }
}

/** For sites with the best first, by bisection. */
function countAllowed(sites: readonly Site[], isAllowed: (terms: Values) => boolean): number {
  let [low, high] = [0, sites.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isAllowed(sites[middle].terms)) low = middle + 1;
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
      const now = countAllowed(sites, (terms) => areNoWorse(terms, readings.termsOf(node), directions));
      const most = countAllowed(sites, (terms) => readings.allow(node, terms));
      const share = now + Math.floor((most - now) / turns);
      if (share > now && readings.allow(node, sites[share - 1].terms)) readings.set(node, sites[share - 1].terms);
    }
  }
  return readings;
}
