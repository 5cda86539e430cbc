import { requireAtMost } from "../evaluation/limits.js";
import { type Block, type Penalty, PRICED, type RowLimit } from "../solver/problem/block.js";

/** The ranks of the lexicographic objectives: a lower one is minimized first. */
export const RANK = {
  /** Moves of a pinned request that could stay as it is. */
  pin: 0,
  /** The priority of the requests that are shed. */
  priority: 1,
  /** Moves of a pinned request that has to change. */
  brokenPin: 2,
  /** Moves, at `moveCost` each. */
  move: PRICED,
} as const;

export interface Traits {
  /** The cost of the one deployment that the column stands for. */
  readonly bottleneck?: number;
  /** How many running deployments it moves or stops. */
  readonly moves?: number;
  readonly isShed?: boolean;
}

/** The penalties for moving a request's deployments, and for shedding it. */
export interface PenaltyWeights {
  readonly priority: number;
  readonly moveCost: number;
  readonly pin?: typeof RANK.pin | typeof RANK.brokenPin;
  readonly isBottleneck: boolean;
}

/** Collects the binary columns of a request's block. */
export class BlockBuilder {
  readonly limits: RowLimit[] = [];
  readonly #cost: number[] = [];
  readonly #starts = [0];
  readonly #rows: number[] = [];
  readonly #values: number[] = [];
  readonly #traits = new Map<number, Traits>();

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
    this.#cost.push(cost);
    this.#starts.push(this.#rows.length);
  }

  build(name: string, { priority, moveCost, pin, isBottleneck }: PenaltyWeights): Block {
    const traits = [...this.#traits];
    const penaltyOf = (
      rank: number | undefined,
      weight: number,
      amountOf: (traits: Traits) => number | undefined,
    ): Penalty[] => {
      const penalized = traits.filter(([, one]) => amountOf(one));
      if (rank === undefined || weight === 0 || penalized.length === 0) return [];
      const amounts = new Int32Array(penalized.map(([, one]) => amountOf(one) ?? 0));
      return [{ rank, weight, columns: new Int32Array(penalized.map(([column]) => column)), amounts }];
    };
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
      penalties: [
        ...penaltyOf(pin, 1, ({ moves }) => moves),
        ...penaltyOf(RANK.priority, priority, ({ isShed }) => Number(isShed)),
        ...penaltyOf(RANK.move, moveCost, ({ moves }) => moves),
      ],
    };
  }
}
