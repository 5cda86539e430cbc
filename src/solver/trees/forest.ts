import type { Block } from "../problem/block.js";
import type { BlockMip } from "../problem/block-mip.js";
import type { Rule } from "../problem/budget.js";
import { isLimit } from "../relaxation/lagrangian.js";
import type { Bins } from "./bins/bins.js";
import { NO_VALUES, programOf, type Values } from "./formulas.js";
import { isOrdered, rankOf } from "./frontier.js";

/** One unit of demand from outside, which one tree of columns meets. */
export interface Root {
  readonly row: number;
  /** The columns of its block are those from `first` up to `end`. */
  readonly first: number;
  readonly end: number;
  readonly hasBudget: boolean;
}

export const NONE = -1;

/** A problem in flow form, read as trees whose deployments each have a host. */
export class Forest {
  readonly problem: BlockMip;
  /** Where hosts are packed. */
  readonly bins?: Bins;
  readonly roots: Root[] = [];
  readonly limits: readonly number[];
  /** By row: the columns that supply it and are not ruled out. */
  readonly suppliers: number[][];
  /** By column: the rows of its own block that it draws on, the pool that it draws on, and the host that it names. */
  readonly needs: (readonly number[])[] = [];
  readonly pools: Int32Array;
  readonly hosts: Int32Array;
  readonly rules: (Rule | undefined)[];
  readonly #isHost: Uint8Array;
  readonly #poolsByRule = new Map<Rule, number>();
  readonly #sites = new Map<Rule, readonly number[]>();
  readonly #sitesByPool = new Map<number, readonly number[]>();

  constructor(problem: BlockMip, blocks: ReadonlyMap<string, Block>, bins?: Bins) {
    const { cost, upper, rowLower, starts, entryRows, spans } = problem;
    this.problem = problem;
    this.bins = bins;
    this.limits = [...rowLower.keys()].filter((row) => isLimit(problem, row));
    this.suppliers = Array.from(rowLower, (): number[] => []);
    this.pools = new Int32Array(cost.length).fill(NONE);
    this.hosts = new Int32Array(cost.length).fill(NONE);
    this.rules = new Array(cost.length);

    const isHost = new Uint8Array(rowLower.length);
    this.#isHost = isHost;
    for (const row of bins?.hosts.keys() ?? []) isHost[row] = 1;
    /** By row, the span that supplies it. The columns that were appended to the blocks are one more. */
    const owners = new Int32Array(rowLower.length).fill(NONE);
    for (let span = 0; span <= spans.names.length; span++) {
      const block = blocks.get(spans.names[span]);
      const [first, end] = [spans.firsts[span], spans.firsts[span + 1] ?? cost.length];
      for (let column = first; column < end; column++) {
        const row = entryRows[starts[column]];
        for (let unit = 0; owners[row] === NONE && unit < rowLower[row]; unit++) {
          this.roots.push({ row, first, end, hasBudget: block?.budget !== undefined });
        }
        owners[row] = span;
        if (upper[column] > 0) this.suppliers[row].push(column);

        const rule = block?.budget?.rules[column - first];
        const second = entryRows[starts[column] + 1];
        if ((block?.tier === 0 || rule) && isLimit(problem, second)) isHost[second] = 1;
        let needs = NOTHING;
        for (let entry = starts[column] + 1; entry < starts[column + 1]; entry++) {
          const drawn = entryRows[entry];
          if (isHost[drawn]) this.hosts[column] = drawn;
          else if (owners[drawn] === span) needs = [...needs, drawn];
          else if (!isLimit(problem, drawn)) this.pools[column] = drawn;
        }
        this.needs.push(needs);
        this.rules[column] = rule;
        if (rule && this.pools[column] !== NONE) this.#poolsByRule.set(rule, this.pools[column]);
      }
    }
    // A request without any column is a root too, so that no solution is found.
    for (const [row, demand] of rowLower.entries())
      if (demand > 0 && owners[row] === NONE) this.roots.push({ row, first: 0, end: 0, hasBudget: false });
  }

  /** The same for the columns of one root that are alternatives for one deployment, as far as that is known. */
  slotOf(column: number): number {
    return this.rules[column]?.slot ?? this.problem.entryRows[this.problem.starts[column]];
  }

  /** The limits that a column takes room in. */
  limitsOf(column: number): number[] {
    const { starts, entryRows } = this.problem;
    const limits: number[] = [];
    for (let entry = starts[column] + 1; entry < starts[column + 1]; entry++)
      if (isLimit(this.problem, entryRows[entry])) limits.push(entryRows[entry]);
    return limits;
  }

  /** How much room a column takes in a limit. */
  amountIn(column: number, row: number): number {
    const { starts, entryRows, entryValues } = this.problem;
    for (let entry = starts[column] + 1; entry < starts[column + 1]; entry++)
      if (entryRows[entry] === row) return entryValues[entry];
    return 0;
  }

  /** Whether a limit is a host's, and not one on moves or penalties. */
  isOfHost(row: number): boolean {
    return this.#isHost[row] === 1 || this.bins?.dimensions.has(row) === true;
  }

  /** Whether a column of a request sheds it. */
  isWaiver(column: number): boolean {
    return this.pools[column] === NONE && this.hosts[column] === NONE && this.needs[column].length === 0;
  }

  /** The host columns of the pool that goes with a rule. Where hosts bring in one value, the best come first. */
  sitesOf(rule: Rule): readonly number[] {
    let sites = this.#sites.get(rule);
    if (!sites) {
      const { termDirections } = programOf(rule);
      const pool = this.#poolsByRule.get(rule) ?? NONE;
      sites = this.suppliers[pool] ?? NOTHING;
      if (isOrdered(termDirections)) {
        // The rules of one pool mostly agree on which hosts are better.
        const known = this.#sitesByPool.get(pool) ?? sites;
        const ranks = known.map((site) => rankOf(this.termsOf(rule, site)[0], termDirections[0]));
        const isSorted = ranks.every((rank, k) => k === 0 || ranks[k - 1] <= rank);
        sites = isSorted ? known : [...known.keys()].sort((a, b) => ranks[a] - ranks[b] || 0).map((k) => known[k]);
        this.#sitesByPool.set(pool, sites);
      }
      this.#sites.set(rule, sites);
    }
    return sites;
  }

  /** The values that the host of a column brings in under a rule. */
  termsOf(rule: Rule | undefined, column: number): Values {
    return rule ? programOf(rule).termsOn(this.hosts[column]) : NO_VALUES;
  }
}

const NOTHING: readonly number[] = [];
