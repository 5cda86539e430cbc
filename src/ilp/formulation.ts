import type { Choices } from "../evaluation/choices.js";
import type { Host } from "../evaluation/hosts/hardware.js";
import type { Batch, Pool } from "../evaluation/hosts/pools.js";
import type { Limit } from "../evaluation/limits.js";
import type { Objective, RequestDeclaration } from "../language/declarations.js";
import type { Block, RowLimit } from "../solver/problem/block.js";
import type { BinTypes, Offering } from "./bins/bin-types.js";
import type { PenaltyWeights } from "./block-builder.js";
import type { FindHost, Placed, Running } from "./running.js";

/** A way to write a model as blocks. Blocks are made inside computed values, so what they read is tracked. */
export interface Formulation {
  /** Whether its blocks are in the solver's flow form. */
  readonly flow: boolean;
  readonly columnLimit: Limit;
  /** For each pool, the least number of columns that a host which can run it leads to. It may refuse the ILP itself. */
  readonly forecast: (context: ForecastContext) => ReadonlyMap<Pool, number>;
  readonly requestBlock: (context: RequestContext) => RequestBlock;
  readonly hostBlock: (context: HostContext) => HostBlock;
}

export interface ForecastContext {
  readonly requests: () => readonly Choices[];
  readonly batches: readonly Batch[];
  readonly hosts: number;
}

export interface RequestContext {
  readonly request: RequestDeclaration;
  readonly objective: Objective;
  readonly choices: Choices;
  /** Undefined where nothing runs for it, or the block need not tell staying from moving. */
  readonly running?: Running;
  readonly weights: PenaltyWeights;
  readonly canShed: boolean;
  /** Whether the hosts are bins. */
  readonly isPacked: boolean;
  /** The number that the block's k-th row has in the whole ILP. */
  readonly rowAt: (k: number) => number;
  readonly findHost: FindHost;
  readonly hosts: () => Iterable<Host>;
  /** Counts contracts that were evaluated on hosts. */
  readonly count: (evaluations: number) => void;
}

export interface HostContext {
  readonly host: Host;
  readonly batches: () => readonly Batch[];
  readonly previous?: HostBlock;
  /** Only where the hosts are bins. */
  readonly binTypes?: BinTypes;
  readonly isBottleneck: boolean;
  readonly count: (evaluations: number) => void;
}

/** A deployment that a solution asks for. One without a host gets one of those that its pool was given. */
export interface Chosen extends Omit<Placed, "host" | "fit">, Partial<Pick<Placed, "host" | "fit">> {
  /** That of the request's block which chose it. */
  readonly column?: number;
}

export interface Named {
  readonly block: Block;
  readonly rowCount: number;
  /** For people: the names of the block's columns in order, and of its rows by number. */
  readonly names: (spell: Speller) => {
    readonly columns: readonly string[];
    readonly rows: ReadonlyMap<number, string>;
  };
}

export interface Speller {
  readonly host: (host: Host) => string;
  readonly pool: (pool: Pool) => string;
}

export interface RequestBlock extends Named {
  /** Parents first; none where the request is shed. */
  readonly read: (columns: readonly number[]) => readonly Chosen[];
}

export interface HostBlock extends Named {
  readonly host: Host;
  /** Of a bin. */
  readonly offering?: Offering;
  /** The pool of each column; for a bin, those that can run in it if there is room. */
  readonly pools: readonly Pool[];
  /** The serial of the last batch that it has columns for. */
  readonly seen: number;
}

/** 1d: Σ deployments on the host ≤ capacity */
export const capacityRow = ({ id, capacity }: Host): RowLimit => ({ row: id, lower: -Infinity, upper: capacity });

export const requestBlockName = (request: string): string => `request ${request}`;
export const hostBlockName = (path: string): string => `resource ${path}`;
