import type { Highs, Model } from "highs";
import { merged } from "../../common/merged.js";
import { runGuarded, STATUS } from "../backends/highs.js";
import { scaleFor } from "../problem/mip.js";
import type { Forest } from "./forest.js";
import { book } from "./market.js";
import { columnsOf, costOf, type Tree } from "./tree.js";

export interface MasterSolution {
  readonly cost: number;
  /** By row of the forest. */
  readonly duals: Float64Array;
  /** The trees that it uses, with their shares. */
  readonly shares: readonly { readonly root: number; readonly tree: Tree; readonly share: number }[];
}

/**
 * The Dantzig-Wolfe master: an LP whose columns are whole valid trees.
 *
 *     Σ x[trees of a root] = 1                  for each root
 *     Σ room that a tree takes · x ≤ limit      for each limit, which can be exceeded at a penalty
 */
export class TreeMaster {
  readonly #forest: Forest;
  readonly #costs: Float64Array;
  readonly #model: Model;
  readonly #scale: number;
  /** By row of the forest, its place among the limits. Their rows follow those of the roots. */
  readonly #places: ReadonlyMap<number, number>;
  /** The columns after those that exceed a limit. */
  readonly #members: { readonly root: number; readonly tree: Tree }[] = [];
  readonly #known = new Set<string>();

  constructor(highs: Highs, forest: Forest, costs: Float64Array, penalty: number) {
    const { roots, limits, problem } = forest;
    this.#forest = forest;
    this.#costs = costs;
    this.#scale = scaleFor(penalty, 1e6);
    this.#places = new Map(limits.map((row, k) => [row, roots.length + k]));
    this.#model = highs.createModel();
    this.#model.options.set({ output_flag: false, presolve: "off", simplex_strategy: 0 });
    const [numCols, numRows] = [limits.length, roots.length + limits.length];
    this.#model.passModel({
      numCols,
      numRows,
      colCost: new Float64Array(numCols).fill(penalty * this.#scale),
      colLower: new Float64Array(numCols),
      colUpper: new Float64Array(numCols).fill(Infinity),
      rowLower: new Float64Array(numRows).fill(-Infinity).fill(1, 0, roots.length),
      rowUpper: new Float64Array([...roots.map(() => 1), ...limits.map((row) => problem.rowUpper[row])]),
      matrix: {
        format: "csc",
        numRows,
        numCols,
        starts: Int32Array.from({ length: numCols + 1 }, (_, k) => k),
        indices: Int32Array.from(this.#places.values()),
        values: new Float64Array(numCols).fill(-1),
      },
    });
  }

  /** Takes a tree for each root, and returns how many were new. */
  add(trees: readonly (Tree | undefined)[]): number {
    const [costs, starts, indices, values]: number[][] = [[], [0], [], []];
    const room = new Float64Array(this.#forest.suppliers.length);
    for (const [root, tree] of trees.entries()) {
      const columns = tree ? columnsOf(tree) : [];
      const key = `${root} ${columns}`;
      if (!tree || this.#known.has(key)) continue;
      this.#known.add(key);
      this.#members.push({ root, tree });
      costs.push(costOf(tree, this.#costs) * this.#scale);
      values[indices.push(root) - 1] = 1;
      for (const column of columns) book(this.#forest, room, column, -1);
      for (const row of columns.flatMap((column) => this.#forest.limitsOf(column))) {
        if (room[row] > 0) values[indices.push(this.#places.get(row) ?? 0) - 1] = room[row];
        room[row] = 0;
      }
      starts.push(indices.length);
    }
    const [numCols, numRows] = [costs.length, trees.length + this.#places.size];
    if (numCols === 0) return 0;
    this.#model.addCols({
      cost: new Float64Array(costs),
      lower: new Float64Array(numCols),
      upper: new Float64Array(numCols).fill(Infinity),
      matrix: {
        format: "csc",
        numRows,
        numCols,
        starts: new Int32Array(starts),
        indices: new Int32Array(indices),
        values: new Float64Array(values),
      },
    });
    return numCols;
  }

  /** Whether every solution must have this tree from now on. */
  fix(tree: Tree, isFixed: boolean): void {
    const column = this.#places.size + this.#members.findIndex((member) => member.tree === tree);
    this.#model.changeColBounds(column, Number(isFixed), Infinity);
  }

  /** Takes out the trees that fail a test. */
  keep(test: (tree: Tree) => boolean): void {
    for (const [k, { tree }] of this.#members.entries())
      if (!test(tree)) this.#model.changeColBounds(this.#places.size + k, 0, 0);
  }

  /** Undefined where HiGHS failed. */
  solve(): MasterSolution | undefined {
    if (runGuarded(this.#model, {}) !== STATUS.optimal) return undefined;
    const { colValue, rowDual } = this.#model.getSolution();
    const duals = new Float64Array(this.#forest.suppliers.length);
    for (const [row, place] of this.#places) duals[row] = rowDual[place] / this.#scale;
    const shares = this.#members.flatMap((member, k) => {
      const share = colValue[this.#places.size + k];
      return share > 1e-6 ? merged(member, { share }) : [];
    });
    return { cost: this.#model.getObjectiveValue() / this.#scale, duals, shares };
  }

  dispose(): void {
    this.#model.dispose();
  }
}
