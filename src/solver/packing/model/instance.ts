import type { PlacingRule, Usage } from "../../problem/bin.js";
import type { Fleet, Host } from "./fleet.js";

/** Blocks in flow form with bins, read as a graph that heuristics can walk. */
export interface Instance extends Fleet {
  readonly jobs: readonly Job[];
  /**
   * How many objectives come before the cost. Level 0 counts the jobs that are left out though they cannot be shed, so
   * only a packing with 0 there is a solution. The ranks of the penalties follow.
   */
  readonly levels: number;
  /** By level, its rank; -1 for level 0. */
  readonly ranks: readonly number[];
  /** The bounds of the rows that limit something other than a host, such as the number of moves. */
  readonly quotas: readonly number[];
  /** About what the dearest deployment can cost, with the overheads that it brings about. Greater than 0. */
  readonly costScale: number;
  /** By level: for a heuristic that has to weigh a penalty against costs, a price that no cost comes near. */
  readonly levelWeights: readonly number[];
}

/** One request. */
export interface Job {
  readonly index: number;
  /** That of its block. */
  readonly name: string;
  readonly root: Demand;
  /** The last of the root's options, which serves nothing. */
  readonly omission: Option;
  readonly isRunning: boolean;
  readonly hasPlacings: boolean;
  /** How many of its demands can be met. */
  readonly size: number;
}

/** A balance row: something that one of its options has to supply. */
export interface Demand {
  readonly options: Option[];
}

/** A column. It deploys from a pool, or on one host, or only passes another demand's supply on. */
export interface Option {
  /** -1 for an omission that the block does not allow. */
  readonly column: number;
  /** With the price of its moves; with the cost on its host only if it has a `host`. */
  readonly cost: number;
  /** That part of the cost which is the price of moves. */
  readonly priced: number;
  readonly bottleneck: number;
  /** -1 for none. */
  readonly pool: number;
  readonly host?: Host;
  readonly usage?: Usage;
  readonly isStay: boolean;
  /** The same choice on any host of its pool: itself if it has a pool. */
  pooled?: Option;
  /** Of one with a pool: the same choice on particular hosts. */
  readonly sited: Option[];
  readonly below: readonly Demand[];
  /** By level; undefined where all are 0. */
  readonly penalties?: readonly number[];
  /** Pairs of an index into `Instance.quotas` and how much it takes. */
  readonly takes: readonly (readonly [number, number])[];
  readonly placings: readonly PlacingRule[];
}

export const deploys = ({ pool, host }: Option): boolean => pool >= 0 || host !== undefined;
