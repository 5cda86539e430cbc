import { sameItems } from "../common/collections.js";
import { nameToFind } from "../input/validation.js";
import type { ResourceDeclaration } from "../language/declarations.js";
import { joinPath, lastNameOf } from "../language/paths.js";
import { requirePropertyOf } from "../language/resource-types.js";
import type { LabelChanges } from "./events/events.js";
import type { Link } from "./nodes.js";

/**
 * A resource of a model. Every read is tracked by MobX, and every write is an event.
 * Once it is removed, it keeps its last values, has no parts, is not available and refuses writes.
 */
export class Resource {
  readonly name: string;
  /** The names from the top level down, joined by dots. Between dots, a name that is not plain is quoted. */
  readonly path: string;
  readonly #link: Link<ResourceDeclaration>;
  readonly #nodeAt: (path: string) => Resource;

  constructor(link: Link<ResourceDeclaration>, nodeAt: (path: string) => Resource) {
    this.path = link.key;
    this.name = lastNameOf(link.key);
    this.#link = link;
    this.#nodeAt = nodeAt;
    // So that a misspelt assignment throws.
    Object.freeze(this);
  }

  /** The name of its resource type. */
  get type(): string {
    return this.#link.read(({ type }) => type.name);
  }

  /** False takes it out, with all that is inside it. The parts keep their own flags for when it returns. */
  get available(): boolean {
    return this.#link.read(({ offline }, removed) => !offline && !removed);
  }

  set available(available: boolean) {
    this.#link.write({ type: "resource.set", resource: this.path, available });
  }

  /** How many deployments it can host; Infinity for no limit. */
  get capacity(): number {
    return this.#link.read(({ capacity }) => capacity);
  }

  set capacity(capacity: number | "unlimited") {
    this.#link.write({ type: "resource.set", resource: this.path, capacity });
  }

  /** Counts once toward the objective if the resource, or one inside it, is in use. */
  get overhead(): number {
    return this.#link.read(({ overhead }) => overhead);
  }

  set overhead(overhead: number) {
    this.#link.write({ type: "resource.set", resource: this.path, overhead });
  }

  /** True lets it keep what runs there and take nothing new. That holds for all that is inside it too. */
  get cordoned(): boolean {
    return this.#link.read(({ cordoned }) => cordoned);
  }

  set cordoned(cordoned: boolean) {
    this.#link.write({ type: "resource.set", resource: this.path, cordoned });
  }

  /** A frozen copy of its own texts, by label. What is assigned is merged into them, and null removes one. */
  get labels(): Readonly<Record<string, string>> {
    return Object.freeze(Object.fromEntries(this.#link.read(({ labels }) => labels)));
  }

  set labels(labels: LabelChanges) {
    this.#link.write({ type: "resource.set", resource: this.path, labels });
  }

  /** A frozen copy, by property; `set` changes them. */
  get values(): Readonly<Record<string, number>> {
    return Object.freeze(Object.fromEntries(this.#link.read(({ values }) => values)));
  }

  /** Its direct sub-resources. */
  get parts(): readonly Resource[] {
    return this.#link.read(
      ({ parts }, removed) =>
        Object.freeze(removed ? [] : parts.map(({ name }) => this.#nodeAt(joinPath(this.path, name)))),
      sameItems,
    );
  }

  /** Undefined where it has no value for a property of its type. */
  get(property: string): number | undefined {
    const name = nameToFind(property, "property");
    return this.#link.read((resource) => {
      requirePropertyOf(resource, name);
      return resource.values.get(name);
    });
  }

  set(property: string, value: number): void {
    this.#link.write({ type: "resource.set", resource: this.path, values: { [property]: value } });
  }
}
