import { remembered } from "../../common/collections.js";
import type { Implementation, Part } from "../../language/declarations.js";
import { type Expression, type Reference, referencesOf } from "../../language/expression.js";
import { type Comparison, keyOf, number } from "../contracts/algebra.js";
import type { Contract } from "../contracts/contract.js";
import { type Bound, compile, compileTest, passes } from "../hosts/compile.js";
import type { Hardware } from "../hosts/hardware.js";
import { serialOf } from "../hosts/host.js";
import { requireAtMost } from "../limits.js";
import { exactly } from "./levels.js";
import { type Range, rangeAround } from "./ranges.js";

/** A host, whether or not it is available. */
export interface Machine {
  readonly id: number;
  readonly hardware: Hardware;
}

/** The hosts and bindings on which some values of the hardware are the same. */
export interface Reading {
  /** What singles them out. */
  readonly conditions: readonly Comparison[];
  /** Puts those values in, and leaves other references as they are. */
  readonly replace: (reference: Reference) => Expression;
}

/** Some values of each host. */
export interface Table {
  /** By the id of the host. */
  readonly rows: ReadonlyMap<number, readonly number[]>;
  /** Whether a host has other values too, where its parts are bound in another way. */
  readonly isAmbiguous: boolean;
  /** One for each value, over all hosts and bindings. */
  readonly ranges: readonly Range[];
}

/** The distinct references of one kind in some expressions. */
export function referencesIn(expressions: readonly Expression[], kind: Reference["kind"]): Reference[] {
  const references = referencesOf(expressions).filter((reference) => reference.kind === kind);
  return references.length < 2 ? references : [...new Map(references.map((one) => [keyOf(one), one])).values()];
}

/** What contracts read on the hosts. Requests mostly ask the same, so the answers are shared. */
export class Survey {
  readonly machines: readonly Machine[];
  readonly #readings = remembered((_: Implementation) => new Map<string, readonly Reading[]>());
  /** By the types of an implementation's parts. */
  readonly #shapes = new Map<string, Shape>();
  readonly #shapeOf = remembered(({ parts }: Implementation): Shape => {
    const key = parts.map(({ type, parent }) => `${serialOf(type)} ${parent}`).join();
    const shape = this.#shapes.get(key) ?? { hosts: hostsWith(parts, this.machines), tables: new Map() };
    this.#shapes.set(key, shape);
    return shape;
  });

  constructor(machines: readonly Machine[]) {
    this.machines = machines;
  }

  /** At least those that the references take where the contract's conditions hold. */
  readingsOf({ implementation, conditions }: Contract, references: readonly Reference[]): readonly Reading[] {
    if (references.length === 0) return [{ conditions: [], replace: (reference) => reference }];
    const key = `${references.map(keyOf)};${conditions.key}`;
    let readings = this.#readings(implementation).get(key);
    if (!readings) {
      const { parts } = implementation;
      const tests = conditions.comparisons.map((comparison) => compileTest(comparison, parts));
      const read = readerOf(implementation, references);
      const rows = this.#shapeOf(implementation).hosts.flatMap(({ candidates, only }) =>
        only && !passes(tests, only) ? NO_ROWS : read(candidates),
      );
      readings = distinct(rows).map((values) => readingOf(references, values));
      this.#readings(implementation).set(key, readings);
    }
    return readings;
  }

  /** The values of the references on every host that has the implementation's parts. */
  tableOf(implementation: Implementation, references: readonly Reference[]): Table {
    const { hosts, tables } = this.#shapeOf(implementation);
    const key = references.map(keyOf).join();
    let table = tables.get(key);
    if (!table) {
      const read = readerOf(implementation, references);
      const all = hosts.map(({ id, candidates }) => ({ id, rows: read(candidates) }));
      table = {
        rows: new Map(all.map(({ id, rows }) => [id, rows[0]])),
        isAmbiguous: all.some(({ rows }) => rows.length > 1),
        ranges: references.map((_, k) => rangeAround(all.flatMap(({ rows }) => rows.map((values) => values[k])))),
      };
      tables.set(key, table);
    }
    return table;
  }
}

/** For each part, the resources that it may be bound to. */
type Candidates = readonly (readonly Hardware[])[];

/** What is the same for all implementations that ask for the same types of parts. */
interface Shape {
  /** Those that have such parts, each with its binding where there is only one. */
  readonly hosts: readonly { readonly id: number; readonly candidates: Candidates; readonly only?: Bound }[];
  readonly tables: Map<string, Table>;
}

const NO_ROWS: readonly number[][] = [];

function hostsWith(parts: readonly Part[], machines: readonly Machine[]): Shape["hosts"] {
  return machines.flatMap(({ id, hardware }) => {
    const candidates: Hardware[][] = [];
    for (const { type, parent } of parts) {
      const around = parent < 0 ? [hardware] : candidates[parent].flatMap((above) => above.parts);
      candidates.push(around.filter((resource) => resource.type === type));
    }
    if (candidates.some(({ length }) => length === 0)) return [];
    return { id, candidates, only: candidates.every(({ length }) => length === 1) ? candidates.flat() : undefined };
  });
}

/** The rows of values that a host can give, and some more: here two parts may be bound to one resource. */
function readerOf({ name, parts }: Implementation, references: readonly Reference[]): (on: Candidates) => number[][] {
  const formulas = references.map((reference) => compile(reference, parts));
  const partsRead = new Set(references.flatMap((reference) => (reference.kind === "part" ? reference.part : [])));
  const rowOf = (bound: Bound): number[] => formulas.map((formula) => formula(bound));
  return (candidates) => {
    let bindings: Bound[] = [candidates.map(([first]) => first)];
    for (const part of partsRead) {
      if (candidates[part].length === 1) continue;
      requireAtMost("choices", bindings.length * candidates[part].length, `the contract ${name}`);
      const all = bindings.flatMap((bound) => candidates[part].map((resource) => bound.with(part, resource)));
      bindings = [...new Map(all.map((bound) => [keyOfRow(rowOf(bound)), bound])).values()];
    }
    return bindings.map(rowOf);
  };
}

const keyOfRow = (values: readonly number[]): string => values.map((value) => keyOf(number(value))).join();

const distinct = (rows: readonly number[][]): number[][] => [
  ...new Map(rows.map((row) => [keyOfRow(row), row])).values(),
];

/** No condition can ask for a missing value. None need: a host that has the value only does better. */
function readingOf(references: readonly Reference[], values: readonly number[]): Reading {
  const numbers = new Map(references.map((reference, k) => [keyOf(reference), number(values[k])]));
  return {
    conditions: references.flatMap((reference, k) => (Number.isNaN(values[k]) ? [] : exactly(reference, values[k]))),
    replace: (reference) => numbers.get(keyOf(reference)) ?? reference,
  };
}
