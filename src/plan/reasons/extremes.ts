import { remembered } from "../../common/collections.js";
import { listed } from "../../common/wording.js";
import { allOf, keyOf, number, substitute } from "../../evaluation/contracts/algebra.js";
import type { Meta } from "../../evaluation/contracts/contract.js";
import { type Direction, Monotony } from "../../evaluation/end-to-end/monotony.js";
import { rangeAround } from "../../evaluation/end-to-end/ranges.js";
import { inputOf, own } from "../../evaluation/end-to-end/supply.js";
import { referencesIn } from "../../evaluation/end-to-end/survey.js";
import { type Host, valuesOn } from "../../evaluation/hosts/hardware.js";
import type { Implementation } from "../../language/declarations.js";
import type { Expression, Reference } from "../../language/expression.js";
import { printNumber, printPlacing } from "../../language/print/clause.js";
import { resolve } from "./conditions.js";
import type { Fleet, Needs } from "./fleet.js";

/** The least or the greatest that a value can be, and the deployments that it takes. */
export interface Extreme {
  readonly value: number;
  readonly deployments: readonly { readonly implementation: Implementation; readonly host: Host }[];
}

/**
 * Finds the extremes of end-to-end values, as if every deployment had all available hosts to itself. `candidatesFor`
 * gives the implementations that could be one instance of another.
 */
export class Extremes {
  readonly #fleet: Fleet;
  readonly #meta: Meta;
  readonly #candidatesFor: (implementation: Implementation, instance: number) => readonly Needs[];
  readonly #known = remembered((_: Implementation) => new Map<string, Extreme | undefined>());

  constructor(fleet: Fleet, meta: Meta, candidatesFor: (parent: Implementation, instance: number) => readonly Needs[]) {
    this.#fleet = fleet;
    this.#meta = meta;
    this.#candidatesFor = candidatesFor;
  }

  /** The least that one of them provides where `direction` is 1, the greatest where it is -1; undefined if that is not sure. */
  among(candidates: readonly Needs[], property: string, direction: Direction): Extreme | undefined {
    let best: Extreme = { value: direction * Infinity, deployments: [] };
    for (const needs of candidates) {
      const [known, key] = [
        this.#known(needs.implementation),
        `${property} ${direction} ${allOf(needs.conditions).key}`,
      ];
      if (!known.has(key)) known.set(key, this.#of(needs, property, direction));
      const extreme = known.get(key);
      if (!extreme) return undefined;
      if (direction * extreme.value < direction * best.value) best = extreme;
    }
    return best;
  }

  /** Such as `the least delay on offer is 112, with largeNet on gpu1`. */
  spell({ value, deployments }: Extreme, property: string, direction: Direction): string {
    if (deployments.length === 0) return `no ${property} is on offer`;
    const where = listed(
      deployments,
      ({ implementation, host }) => `${implementation.name} on ${this.#fleet.nameOf(host)}`,
    );
    return `the ${direction > 0 ? "least" : "greatest"} ${property} on offer is ${printNumber(value)}, with ${where}${leftAside(deployments)}`;
  }

  #of(needs: Needs, property: string, direction: Direction): Extreme | undefined {
    const { implementation } = needs;
    const hosts = this.#fleet.hostsFor(needs);
    const provided = resolve(own(property), this.#meta, implementation);
    const ends = new Map<string, readonly Extreme[]>();
    for (const reference of referencesIn([provided], "instance")) {
      const input = inputOf(implementation, reference);
      const candidates = this.#candidatesFor(implementation, input.instance);
      const both = [1, -1].flatMap((end) => this.among(candidates, input.property, end) ?? []);
      if (both.length < 2) return undefined;
      if (both.every(({ deployments }) => deployments.length === 0)) return { value: Number.NaN, deployments: [] };
      ends.set(keyOf(reference), both);
    }

    const valuesOf = (reference: Reference): number[] =>
      ends.get(keyOf(reference))?.map(({ value }) => value) ?? valuesOn(hosts, implementation, reference);
    const monotony = new Monotony(remembered((reference) => rangeAround(valuesOf(reference))));
    if (ends.size > 0) monotony.add(provided, direction);
    const below = new Map<string, Extreme>();
    for (const reference of referencesIn([provided], "instance")) {
      const [least, greatest] = ends.get(keyOf(reference)) ?? [];
      if (monotony.directionOf(reference) === 0 && least.value !== greatest.value) return undefined;
      below.set(keyOf(reference), monotony.directionOf(reference) < 0 ? greatest : least);
    }

    const onHardware = substitute(provided, (reference): Expression => {
      const extreme = below.get(keyOf(reference));
      return extreme ? number(extreme.value) : reference;
    });
    let best: { readonly value: number; readonly host?: Host } = { value: direction * Infinity };
    for (const host of hosts) {
      for (const value of valuesOn([host], implementation, onHardware)) {
        if (direction * value < direction * best.value) best = { value, host };
      }
    }
    const { value, host } = best;
    const rest = [...new Set([...below.values()])].flatMap(({ deployments }) => deployments);
    return { value, deployments: host ? [{ implementation, host }, ...rest] : [] };
  }
}

/** An extreme heeds no `placing` line, so no valid plan need reach it. */
function leftAside(deployments: Extreme["deployments"]): string {
  const lines = deployments.flatMap(({ implementation }) =>
    implementation.placing.map((line) => `placing ${printPlacing(line, implementation)}`),
  );
  return lines.length > 0 ? `, even without ${listed(new Set(lines))}` : "";
}
