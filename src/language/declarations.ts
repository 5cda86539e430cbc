import type { Position } from "../input/errors.js";
import type { Clause, Expression } from "./expression.js";

/**
 * A model as immutable data, with every name resolved. A change makes a new one that shares all that did not change,
 * so identity tells what changed, and a solve keeps the version that it started from.
 */
export interface Declarations {
  readonly catalogue: Catalogue;
  readonly resources: Resources;
  readonly requests: Requests;
}

/** The top-level resources, by name. */
export type Resources = ReadonlyMap<string, ResourceDeclaration>;
export type Requests = ReadonlyMap<string, RequestDeclaration>;

/** The part of a model that no event changes. */
export interface Catalogue {
  /** The top-level resource types. */
  readonly types: readonly ResourceType[];
  /** The unit of every property, wherever it was declared; "" for none. */
  readonly properties: ReadonlyMap<string, string>;
  readonly metas: readonly string[];
  readonly components: ReadonlyMap<string, Component>;
  readonly objective: Objective;
}

export interface Objective {
  readonly sense: "minimize" | "maximize";
  readonly aggregate: "sum" | "maximum";
  readonly property: string;
}

/** Compared by identity: types that are nested in different types may share a name. */
export interface ResourceType {
  readonly name: string;
  /** Whether its resources can host deployments. */
  readonly container: boolean;
  readonly properties: readonly string[];
  readonly types: readonly ResourceType[];
}

export interface ResourceDeclaration {
  readonly name: string;
  readonly type: ResourceType;
  readonly values: ReadonlyMap<string, number>;
  /** How many deployments it can host. */
  readonly capacity: number;
  /** Takes it out, with all that is inside it. */
  readonly offline: boolean;
  readonly parts: readonly ResourceDeclaration[];
}

export interface Component {
  readonly name: string;
  readonly implementations: readonly Implementation[];
}

export interface Implementation {
  readonly name: string;
  /** The components that it requires. They never lead back to its own. */
  readonly instances: readonly Instance[];
  /** The host, then its parts, depth first. */
  readonly parts: readonly Part[];
  readonly requiring: readonly Clause[];
  /** By property. Provisions may read each other, but never in a cycle. */
  readonly providing: ReadonlyMap<string, Provision>;
}

export interface Instance {
  readonly name: string;
  readonly component: Component;
}

export interface Part {
  readonly name: string;
  readonly type: ResourceType;
  /** The index of the part that holds it; -1 for the host. */
  readonly parent: number;
}

export interface Provision {
  readonly value: Expression;
  readonly at?: Position;
}

export interface RequestDeclaration {
  readonly name: string;
  readonly target: Component;
  /** Holds every meta-parameter that its clauses, or a contract that it can reach, read. */
  readonly meta: ReadonlyMap<string, number>;
  /** These read meta-parameters, and as "own" what the root provides. */
  readonly requiring: readonly Clause[];
  /** Greater than 0. */
  readonly priority: number;
  /** Runtime state: the text format has no word for it. */
  readonly pinned: boolean;
}
