import type { Host } from "./fleet.js";
import type { Job, Option } from "./instance.js";
import { compareScores, forEachNode, type Node, type Packing } from "./packing.js";

/** A change to a packing that can be taken back. */
export class Trial {
  readonly #packing: Packing;
  readonly #before: Float64Array;
  readonly #lifted: { readonly node: Node; readonly option: Option; readonly host?: Host; readonly way: number }[] = [];
  readonly #moved: Node[] = [];
  readonly #removed: Node[] = [];

  constructor(packing: Packing) {
    this.#packing = packing;
    this.#before = packing.score.slice();
  }

  /** Negative if the packing is now better than it was. */
  get change(): number {
    return compareScores(this.#packing.score, this.#before);
  }

  get costChange(): number {
    return this.#packing.cost - this.#before[this.#packing.instance.levels];
  }

  /** Takes one deployment off its host, and leaves the rest of its tree. */
  lift(node: Node): void {
    this.#moved.push(node);
    this.#take(node);
  }

  /** Takes a whole tree out, of which nothing has been lifted. */
  remove(job: Job): void {
    const tree = this.#packing.trees[job.index] as Node;
    forEachNode(tree, (node) => this.#take(node));
    this.#removed.push(tree);
    this.#packing.trees[job.index] = undefined;
  }

  undo(): void {
    const packing = this.#packing;
    for (const node of this.#moved) if (node.host) packing.lift(node);
    for (const tree of this.#removed) {
      const replacement = packing.trees[tree.job.index];
      if (replacement) forEachNode(replacement, (node) => packing.lift(node));
      packing.trees[tree.job.index] = tree;
    }
    for (const { node, option, host, way } of this.#lifted) {
      node.option = option;
      packing.drop(node, host, way);
    }
  }

  #take(node: Node): void {
    this.#lifted.push({ node, option: node.option, host: node.host, way: node.way });
    this.#packing.lift(node);
  }
}
