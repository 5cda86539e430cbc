import type { Block } from "../problem/block.js";
import type { BlockMip } from "../problem/block-mip.js";
import type { Rule } from "../problem/budget.js";
import { isLimit } from "../relaxation/lagrangian.js";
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
  readonly roots: Root[] = [];
  readonly limits: readonly number[];
  /** By row: the columns that supply it and are not ruled out. */
  readonly suppliers: number[][];
  /** By column: the rows of its own block that it draws on, the pool that it draws on, and the host that it names. */
  readonly needs: (readonly number[])[] = [];
  readonly pools: Int32Array;
  readonly hosts: Int32Array;
  readonly rules: (Rule | undefined)[];
  readonly #poolsByRule = new Map<Rule, number>();
  readonly #sites = new Map<Rule, readonly number[]>();

  constructor(problem: BlockMip, blocks: ReadonlyMap<string, Block>) {
    const { cost, upper, rowLower, starts, entryRows, spans } = problem;
    this.problem = problem;
    this.limits = [...rowLower.keys()].filter((row) => isLimit(problem, row));
    this.suppliers = Array.from(rowLower, (): number[] => []);
    this.pools = new Int32Array(cost.length).fill(NONE);
    this.hosts = new Int32Array(cost.length).fill(NONE);
    this.rules = new Array(cost.length);

    const isHost = new Uint8Array(rowLower.length);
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
  }

  /** The same for the columns of one root that are alternatives for one deployment, as far as that is known. */
  slotOf(column: number): number {
    return this.rules[column]?.slot ?? this.problem.entryRows[this.problem.starts[column]];
  }

  /** The limits that a column takes room in. */
  limitsOf(column: number): number[] {
    const { starts, entryRows } = this.problem;
    return [...entryRows.subarray(starts[column] + 1, starts[column + 1])].filter((row) => isLimit(this.problem, row));
  }

  /** The host columns of the pool that goes with a rule. Where hosts bring in one value, the best come first. */
  sitesOf(rule: Rule): readonly number[] {
    let sites = this.#sites.get(rule);
    if (!sites) {
      const { termDirections } = programOf(rule);
      sites = this.suppliers[this.#poolsByRule.get(rule) ?? NONE] ?? NOTHING;
      if (isOrdered(termDirections)) {
        const ranked = sites.map((site) => ({ site, rank: rankOf(this.termsOf(rule, site)[0], termDirections[0]) }));
        sites = ranked.sort((a, b) => a.rank - b.rank || 0).map(({ site }) => site);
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
