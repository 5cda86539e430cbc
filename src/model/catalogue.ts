import { remembered } from "../common/collections.js";
import { deepFreeze } from "../common/freeze.js";
import type { Catalogue, Implementation, ResourceType } from "../language/declarations.js";
import { printContract } from "../language/print/model.js";
import { defaultCapacityOf } from "../language/resource-types.js";

/** What a model declares beside its resources and requests. Plain, deeply frozen data. */
export interface CatalogueView {
  readonly components: readonly { readonly name: string; readonly implementations: readonly ImplementationView[] }[];
  /** Wherever each is declared. The unit is "" where it has none. */
  readonly properties: readonly { readonly name: string; readonly unit: string }[];
  /** The names of the meta-parameters. */
  readonly metas: readonly string[];
  readonly labels: readonly string[];
  /** Those at the top level. */
  readonly resourceTypes: readonly ResourceTypeView[];
}

interface ImplementationView {
  readonly name: string;
  /** The name of the resource type that it runs on. */
  readonly hostType: string;
  /** The instances that it requires, each with the name of its component. */
  readonly instances: readonly { readonly name: string; readonly component: string }[];
  /** The properties that it provides. */
  readonly provides: readonly string[];
  /** Its whole contract, as model text. */
  readonly text: string;
}

interface ResourceTypeView {
  readonly name: string;
  /** Whether its resources can host deployments. */
  readonly container: boolean;
  /** Of each resource that states none; Infinity for no limit. */
  readonly capacity: number;
  readonly properties: readonly string[];
  /** Those that are declared in it. */
  readonly resourceTypes: readonly ResourceTypeView[];
}

export const viewOf = remembered(
  ({ components, properties, metas, labels, types }: Catalogue): CatalogueView =>
    deepFreeze({
      components: Array.from(components.values(), ({ name, implementations }) => ({
        name,
        implementations: implementations.map(implementationView),
      })),
      properties: Array.from(properties, ([name, unit]) => ({ name, unit })),
      metas: [...metas],
      labels: [...labels],
      resourceTypes: types.map(typeView),
    }),
);

const implementationView = (implementation: Implementation): ImplementationView => ({
  name: implementation.name,
  hostType: implementation.parts[0].type.name,
  instances: implementation.instances.map(({ name, component }) => ({ name, component: component.name })),
  provides: [...implementation.providing.keys()],
  text: printContract(implementation),
});

const typeView = (type: ResourceType): ResourceTypeView => ({
  name: type.name,
  container: type.container,
  capacity: defaultCapacityOf(type),
  properties: [...type.properties],
  resourceTypes: type.types.map(typeView),
});
