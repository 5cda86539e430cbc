import { addTo } from "../../common/collections.js";
import type { Solution } from "../problem/block-mip.js";
import { HOST } from "../problem/budget.js";
import { type Forest, NONE } from "./forest.js";
import { measuresOf, NO_VALUES, programOf, run, type Values } from "./formulas.js";

/** A column of a solution, with the columns that supply it. */
export interface Tree {
  readonly column: number;
  /** The host column that supplies its pool, where it draws on one. */
  site: number;
  /** One for each row that it needs. */
  readonly below: readonly Tree[];
}

/** The tree and all below it, parents first. */
export function nodesOf(tree: Tree, nodes: Tree[] = []): Tree[] {
  nodes.push(tree);
  for (const below of tree.below) nodesOf(below, nodes);
  return nodes;
}

export const columnsOf = (tree: Tree): number[] =>
  nodesOf(tree).flatMap(({ column, site }) => (site === NONE ? column : [column, site]));

export const costOf = (tree: Tree, costs: Float64Array): number =>
  columnsOf(tree).reduce((sum, column) => sum + costs[column], 0);

/** The column that takes a deployment's room on its host. */
export const seatOf = ({ column, site }: Tree): number => (site === NONE ? column : site);

export const hostOf = ({ hosts }: Forest, tree: Tree): number => hosts[seatOf(tree)];

/** The tree itself, or the first below it that does more than pass a supply on. */
export const deploymentAt = (forest: Forest, tree: Tree): Tree =>
  hostOf(forest, tree) === NONE && tree.below.length > 0 ? deploymentAt(forest, tree.below[0]) : tree;

/** The distinct overheads that some columns bring about. */
export const overheadsOf = ({ bins }: Forest, columns: readonly number[]): number[] =>
  bins ? [...new Set(columns.flatMap((column) => bins.overheads[column] ?? []))] : [];

export function solutionOf(forest: Forest, trees: readonly (Tree | undefined)[]): Solution {
  const columns = trees.flatMap((tree) => (tree ? columnsOf(tree) : []));
  return columns.concat(overheadsOf(forest, columns));
}

/** One tree for each root. The k-th column of a solution that draws on a pool has the k-th that supplies it. */
export function treesOf(forest: Forest, solution: Solution): Tree[] {
  const { starts, entryRows } = forest.problem;
  const supplying = new Map<number, number[]>();
  for (const column of solution.toReversed()) addTo(supplying, entryRows[starts[column]], column);
  const take = (row: number): number => supplying.get(row)?.pop() ?? NONE;
  const sites = new Map(solution.map((column) => [column, take(forest.pools[column])]));

  function treeFor(row: number): Tree {
    const column = take(row);
    return { column, site: sites.get(column) ?? NONE, below: forest.needs[column].map(treeFor) };
  }
  return forest.roots.map(({ row }) => treeFor(row));
}

/** The values that flow up a tree. A change of one host's terms takes only the way from there to the top. */
export class Readings {
  /** Whether every test holds. */
  readonly isValid: boolean;
  readonly #forest: Forest;
  readonly #nodes = new Map<Tree, { parent?: Tree; terms: Values; values: Values }>();

  constructor(forest: Forest, top: Tree) {
    this.#forest = forest;
    const visit = (tree: Tree, parent?: Tree): boolean => {
      const areValid = tree.below.map((below) => visit(below, tree)).every(Boolean);
      const rule = forest.rules[tree.column];
      const terms = rule ? programOf(rule).termsOn(hostOf(forest, tree)) : NO_VALUES;
      const values = this.#run(tree, terms);
      this.#nodes.set(tree, { parent, terms, values: values ?? NO_VALUES });
      return areValid && values !== undefined;
    };
    this.isValid = visit(top);
  }

  termsOf(tree: Tree): Values {
    return this.#nodes.get(tree)?.terms ?? NO_VALUES;
  }

  valuesOf(tree: Tree): Values {
    return this.#nodes.get(tree)?.values ?? NO_VALUES;
  }

  measuresOf(tree: Tree): Values {
    const rule = this.#forest.rules[tree.column];
    const valuesOf = (source: number): Values =>
      source === HOST ? this.termsOf(tree) : this.valuesOf(tree.below[source]);
    return rule ? measuresOf(programOf(rule), valuesOf) : NO_VALUES;
  }

  /** Whether every test would still hold if the host of a deployment brought in other terms. */
  allow(tree: Tree, terms: Values): boolean {
    let values = this.#run(tree, terms);
    for (
      let below = tree, above = this.#nodes.get(tree)?.parent;
      above && values;
      above = this.#nodes.get(below)?.parent
    ) {
      values = this.#run(above, this.termsOf(above), below, values);
      below = above;
    }
    return values !== undefined;
  }

  /** For terms that it allows. */
  set(tree: Tree, terms: Values): void {
    for (let at: Tree | undefined = tree; at; at = this.#nodes.get(at)?.parent) {
      const own = at === tree ? terms : this.termsOf(at);
      this.#nodes.set(at, { parent: this.#nodes.get(at)?.parent, terms: own, values: this.#run(at, own) ?? NO_VALUES });
    }
  }

  #run({ column, below }: Tree, terms: Values, changed?: Tree, its = NO_VALUES): Values | undefined {
    const rule = this.#forest.rules[column];
    const from = (instance: number): Values => (below[instance] === changed ? its : this.valuesOf(below[instance]));
    if (!rule) return below.length > 0 ? from(0) : NO_VALUES;
    return run(programOf(rule), (source) => (source === HOST ? terms : from(source)));
  }
}
