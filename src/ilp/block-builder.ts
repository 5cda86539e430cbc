import { merged } from "../common/merged.js";
import { requireAtMost } from "../evaluation/limits.js";
import type { PlacingRule, Site } from "../solver/problem/bin.js";
import { type Block, type Penalty, PRICED, PRIORITY_RANK, type RowLimit } from "../solver/problem/block.js";

/** The ranks of the lexicographic objectives: a lower one is minimized first. */
export const RANK = {
  /** Moves of a pinned request that could stay as it is. */
  pin: 0,
  /** The priority of the requests that are shed although they could stay as they are, with `preempt: false`. */
  preempt: 1,
  /** The priority of the requests that are shed. */
  priority: PRIORITY_RANK,
  /** Moves of a pinned request that has to change. */
  brokenPin: 3,
  /** Moves, at `moveCost` each. */
  move: PRICED,
} as const;

/** What a column, or a whole plan, does to one request. */
export interface Disruption {
  readonly isShed?: boolean;
  /** How many running deployments it moves or stops. */
  readonly moves?: number;
  /** How many of those go to another host. */
  readonly hostChanges?: number;
}

export interface Traits extends Disruption {
  /** The cost of the one deployment that the column stands for. */
  readonly bottleneck?: number;
  /** Where hosts are bins: what it does in the one whose capacity row it enters, and its `placing` lines. */
  readonly site?: Site;
  readonly placings?: readonly PlacingRule[];
}

/** The penalties for moving a request's deployments, and for shedding it. */
export interface PenaltyWeights {
  readonly priority: number;
  readonly moveCost: number;
  readonly pin?: typeof RANK.pin | typeof RANK.brokenPin;
  /** Whether `preempt: false` protects it. */
  readonly isProtected?: boolean;
  /** The rows of `maxMoves` that its moves count toward. */
  readonly moveRows?: readonly number[];
  readonly breaksTies?: boolean;
  readonly isBottleneck: boolean;
}

/** One request's part in a secondary objective. */
export interface Term {
  readonly rank: number;
  readonly weight: number;
  readonly amountOf: (disruption: Disruption) => number;
}

const shedding = ({ isShed }: Disruption): number => (isShed ? 1 : 0);
const moving = ({ moves = 0 }: Disruption): number => moves;

export function penaltyTerms({ priority, moveCost, pin, isProtected }: PenaltyWeights): Term[] {
  const terms: Term[] = [{ rank: RANK.priority, weight: priority, amountOf: shedding }];
  if (pin !== undefined) terms.push({ rank: pin, weight: 1, amountOf: moving });
  if (isProtected) terms.push({ rank: RANK.preempt, weight: priority, amountOf: shedding });
  if (moveCost > 0) terms.push({ rank: RANK.move, weight: moveCost, amountOf: moving });
  return terms;
}

/** Of equally good plans, the best stops the fewest requests, then makes the fewest moves, then changes the fewest hosts. */
export const TIE_TERMS: readonly Term[] = [
  { rank: 0, weight: 1, amountOf: ({ isShed, moves }) => (isShed && moves ? 1 : 0) },
  { rank: 1, weight: 1, amountOf: moving },
  { rank: 2, weight: 1, amountOf: ({ hostChanges = 0 }) => hostChanges },
];

/** Collects the binary columns of a request's block. */
export class BlockBuilder {
  readonly limits: RowLimit[] = [];
  readonly #cost: number[] = [];
  readonly #starts = [0];
  readonly #rows: number[] = [];
  readonly #values: number[] = [];
  readonly #traits = new Map<number, Traits>();

  readonly #weights: PenaltyWeights;

  constructor(weights: PenaltyWeights) {
    this.#weights = weights;
  }

  get size(): number {
    return this.#cost.length;
  }

  /** An entry of the column that `close` ends. */
  enter(row: number, value: number): this {
    this.#rows.push(row);
    this.#values.push(value);
    return this;
  }

  close(cost: number, traits?: Traits): void {
    requireAtMost("columns for requests", this.size + 1);
    if (traits) this.#traits.set(this.size, traits);
    if (traits?.moves) for (const row of this.#weights.moveRows ?? []) this.enter(row, traits.moves);
    this.#cost.push(cost);
    this.#starts.push(this.#rows.length);
  }

  build(name: string): Block {
    const { isBottleneck, breaksTies } = this.#weights;
    return {
      name,
      tier: 1,
      limits: this.limits,
      upper: 1,
      cost: new Float64Array(this.#cost),
      starts: new Int32Array(this.#starts),
      entryRows: new Int32Array(this.#rows),
      entryValues: new Float64Array(this.#values),
      bottlenecks: isBottleneck
        ? new Float64Array(this.#cost.map((_, j) => this.#traits.get(j)?.bottleneck ?? -Infinity))
        : undefined,
      penalties: this.#penaltiesFor(penaltyTerms(this.#weights)),
      ties: breaksTies ? this.#penaltiesFor(TIE_TERMS) : undefined,
    };
  }

  /** The block, where hosts are bins. */
  buildPacked(name: string, isRunning: boolean): Block {
    const [sites, placings] = [new Map<number, Site>(), new Map<number, readonly PlacingRule[]>()];
    for (const [column, traits] of this.#traits) {
      if (traits.site) sites.set(column, traits.site);
      if (traits.placings?.length) placings.set(column, traits.placings);
    }
    return merged(this.build(name), { binColumns: { sites, placings, isRunning } });
  }

  #penaltiesFor(terms: readonly Term[]): Penalty[] {
    return terms.flatMap(({ rank, weight, amountOf }) => {
      const [columns, amounts]: number[][] = [[], []];
      this.#traits.forEach((traits, column) => {
        const amount = amountOf(traits);
        if (amount > 0) amounts[columns.push(column) - 1] = amount;
      });
      return columns.length > 0
        ? { rank, weight, columns: new Int32Array(columns), amounts: new Int32Array(amounts) }
        : [];
    });
  }
}
