import { sameEntries, sameItems } from "../../common/collections.js";
import { labelOf } from "../../language/addresses.js";
import {
  type Catalogue,
  type Implementation,
  type Labels,
  NO_LABELS,
  type ResourceDeclaration,
  type ResourceType,
} from "../../language/declarations.js";
import { type Expression, evaluate, referencesOf } from "../../language/expression.js";
import { keyOf } from "../contracts/algebra.js";
import { requireAtMost } from "../limits.js";
import { interestsOf } from "./interests.js";

/** The properties and parts of a resource that contracts can read or consume. */
export interface Hardware {
  readonly name: string;
  readonly type: ResourceType;
  /** In the order of the type's properties; NaN where it is missing, or no contract reads it. */
  readonly values: readonly number[];
  /** The properties that some contract consumes of this type, and its value for each: NaN where it has none. */
  readonly consumable: readonly string[];
  readonly totals: readonly number[];
  /** Those that some contract reads of this type, its own or inherited. */
  readonly labels: Labels;
  /** Of a part. For the host itself they are 0 and false, and `Host` has them. */
  readonly overhead: number;
  readonly cordoned: boolean;
  /** Those that are online, and of a type that some contract asks for here. */
  readonly parts: readonly Hardware[];
}

export interface Host {
  /** Dotted. */
  readonly path: string;
  /** Unique among hosts and pools. The ILP uses it as the number of the host's capacity row. */
  readonly id: number;
  /** 0 while it is unavailable. */
  readonly capacity: number;
  /** Whether it, or a resource around it, is cordoned. */
  readonly cordoned: boolean;
  /** What using it adds to the cost: the overheads that are not 0, of itself and the resources around it, by path. */
  readonly overheads: ReadonlyMap<string, number>;
  /** For each way in which `placing` groups hosts, the group that it is in. */
  readonly domains: ReadonlyMap<string, string>;
  readonly hardware: Hardware;
  /** Rises when the hardware changes, but not when other contracts merely see more or less of it. */
  readonly revision: number;
}

const NONE: readonly number[] = [];

/** The reader takes the resources from the top level down to a host. */
export function hardwareReader(catalogue: Catalogue): (chain: readonly ResourceDeclaration[]) => Hardware {
  const interestIn = interestsOf(catalogue);

  function read(chain: readonly ResourceDeclaration[], isPart: boolean): Hardware {
    const { name, type, values, parts, overhead, cordoned } = chain[chain.length - 1];
    const { properties, consumable, labels, partTypes } = interestIn(type);
    const valueFor = (property: string): number => values.get(property) ?? Number.NaN;
    return {
      name,
      type,
      values: type.properties.map((property) => (properties.has(property) ? valueFor(property) : Number.NaN)),
      consumable,
      totals: consumable.length > 0 ? consumable.map(valueFor) : NONE,
      labels: labels.size > 0 ? labelsAlong(chain, labels) : NO_LABELS,
      overhead: isPart ? overhead : 0,
      cordoned: isPart && cordoned,
      parts: parts
        .filter((part) => !part.offline && partTypes.has(part.type))
        .map((part) => read([...chain, part], true)),
    };
  }
  return (chain) => read(chain, false);
}

function labelsAlong(chain: readonly ResourceDeclaration[], labels: Iterable<string>): Labels {
  const texts = new Map<string, string>();
  for (const label of labels) {
    const text = labelOf(chain, label);
    if (text !== undefined) texts.set(label, text);
  }
  return texts;
}

const sameNumbers = (a: readonly number[], b: readonly number[]): boolean =>
  a.length === b.length && a.every((value, index) => Object.is(value, b[index]));

/** Whether no clause can tell them apart. With `exactly`, they also have the same names and totals. */
export function areAlike(a: Hardware, b: Hardware, exactly = false): boolean {
  return (
    a.type === b.type &&
    (!exactly || (a.name === b.name && sameItems(a.consumable, b.consumable) && sameNumbers(a.totals, b.totals))) &&
    sameNumbers(a.values, b.values) &&
    sameEntries(a.labels, b.labels) &&
    a.overhead === b.overhead &&
    a.cordoned === b.cordoned &&
    a.parts.length === b.parts.length &&
    a.parts.every((part, index) => areAlike(part, b.parts[index], exactly))
  );
}

/** The values that an expression takes on these hosts, and some more: here two parts may be bound to one resource. */
export function valuesOn(hosts: Iterable<Host>, { name, parts }: Implementation, expression: Expression): number[] {
  const references = new Map(referencesOf([expression]).map((reference) => [keyOf(reference), reference]));
  const values = new Set<number>();
  for (const { hardware } of hosts) {
    if (hardware.type !== parts[0].type) continue;
    const candidatesFor = (part: number): readonly Hardware[] =>
      part === 0
        ? [hardware]
        : candidatesFor(parts[part].parent).flatMap((above) =>
            above.parts.filter(({ type }) => type === parts[part].type),
          );

    let readings = [new Map<string, number>()];
    for (const [key, reference] of references) {
      if (reference.kind !== "part") continue;
      const index = parts[reference.part].type.properties.indexOf(reference.property);
      const options = [...new Set(candidatesFor(reference.part).map((candidate) => candidate.values[index]))];
      requireAtMost("choices", readings.length * options.length, `the contract ${name}`);
      readings = readings.flatMap((reading) => options.map((value) => new Map(reading).set(key, value)));
    }
    for (const reading of readings) values.add(evaluate(expression, (read) => reading.get(keyOf(read)) ?? Number.NaN));
  }
  return [...values];
}
