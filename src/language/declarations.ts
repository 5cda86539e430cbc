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

/** All of a model but its resources and requests. Only `model.update` changes it. */
export interface Catalogue {
  /** The top-level resource types. */
  readonly types: readonly ResourceType[];
  /** The unit of every property, wherever it was declared; "" for none. */
  readonly properties: ReadonlyMap<string, string>;
  /** Those that are declared at the top level, which a resource of any type may have. */
  readonly topLevelProperties: ReadonlySet<string>;
  readonly metas: readonly string[];
  readonly labels: readonly string[];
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
  /** For each of its resources that states none. */
  readonly capacity?: number;
  readonly properties: readonly string[];
  readonly types: readonly ResourceType[];
}

/** Texts by label. */
export type Labels = ReadonlyMap<string, string>;

export const NO_LABELS: Labels = new Map();

export interface ResourceDeclaration {
  readonly name: string;
  /** The same in all its versions. A namesake that is added after it was removed has another. */
  readonly identity: object;
  readonly type: ResourceType;
  readonly values: ReadonlyMap<string, number>;
  /** Its own. For a label that it lacks, it has the text of the nearest resource around it. */
  readonly labels: Labels;
  /** How many deployments it can host, whether it or its type states that; Infinity for no limit. */
  readonly capacity: number;
  /** False where it has its type's capacity, and follows a change of that. */
  readonly statesCapacity: boolean;
  /** 0 or more. It counts once if the resource, or one inside it, hosts a deployment or is bound as a part. */
  readonly overhead: number;
  /** It keeps what runs there and takes nothing new, and so does all that is inside it. */
  readonly cordoned: boolean;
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
  /** At most one for each part and property. */
  readonly consuming: readonly Consumption[];
  readonly labelClauses: readonly LabelClause[];
  readonly placing: readonly Placing[];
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

/** A deployment uses up that much of a value of the resource that is bound to a part. */
export interface Consumption {
  /** Into `Implementation.parts`; 0 is the host. */
  readonly part: number;
  readonly property: string;
  readonly value: Expression;
  readonly at?: Position;
}

export type LabelReference =
  | { readonly kind: "request"; readonly label: string }
  | { readonly kind: "part"; readonly part: number; readonly label: string };

/** The left text is among those on the right or, if `negated`, is not. It fails either way where a label is missing. */
export interface LabelClause {
  readonly left: LabelReference;
  readonly negated: boolean;
  readonly right: LabelReference | { readonly kind: "texts"; readonly texts: readonly string[] };
  readonly at?: Position;
}

/** Among the `members` of a `Placing`, the deployment itself. */
export const SELF = -1;

export interface Placing {
  /** Two or more distinct indexes into `Implementation.instances`, or `SELF`. */
  readonly members: readonly number[];
  readonly relation: "apart" | "together";
  /** What must all differ, or all be the same. Without it, the hosts. */
  readonly by?:
    | { readonly kind: "type"; readonly type: ResourceType }
    | { readonly kind: "label"; readonly label: string };
  readonly at?: Position;
}

export interface RequestDeclaration {
  readonly name: string;
  /** The same in all its versions. A namesake that is added after it was removed has another. */
  readonly identity: object;
  readonly target: Component;
  /** Holds every meta-parameter that its clauses, or a contract that it can reach, read. */
  readonly meta: ReadonlyMap<string, number>;
  /** These read meta-parameters, and as "own" what the root provides. */
  readonly requiring: readonly Clause[];
  readonly labels: Labels;
  /** These read only the request's own labels. */
  readonly labelClauses: readonly LabelClause[];
  /** Greater than 0. */
  readonly priority: number;
  /** Keeps its deployments where they are for as long as that is valid. */
  readonly pinned: boolean;
}
