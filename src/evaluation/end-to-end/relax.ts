import { remembered } from "../../common/collections.js";
import type { Component, Implementation } from "../../language/declarations.js";
import { type Expression, type Reference, sidesOf } from "../../language/expression.js";
import { allOf, type Comparison, decide, readsInstance, substitute } from "../contracts/algebra.js";
import type { Contract } from "../contracts/contract.js";
import { type Direction, Monotony } from "./monotony.js";
import { byProperty, type Context, inputOf, own, rangeReader } from "./supply.js";
import { referencesIn, type Table } from "./survey.js";

/** The values that the parents of a slot read of it, by property, in the order in which it passes them up. */
export type Reads = Map<string, Direction>;

/** What a relaxed choice leaves to the solver: clauses to meet, and values to pass up. */
export interface Link {
  readonly implementation: Implementation;
  readonly tests: readonly Comparison[];
  readonly outputs: readonly Expression[];
  /** Those of its own slot, one for each output. */
  readonly reads: Reads;
  /** Those of the slot of each instance. */
  readonly below: readonly Reads[];
  readonly directionOf: (expression: Expression) => Direction;
  /** What the tests and outputs read of the hardware, and the values of that on each host. */
  readonly references: readonly Reference[];
  readonly rows: Table["rows"];
}

/** Takes the clauses that read an instance out of contracts. It needs no list of values, so it works at any size. */
export class Relaxation {
  readonly #context: Context;
  readonly #rangesFor: ReturnType<typeof rangeReader>;
  /** Whether the value can depend on what the component requires in turn. */
  readonly #isComposite = byProperty((component: Component, property) =>
    this.#context.contractsOf(component).some(({ provide }) => readsInstance(provide(own(property)))),
  );

  constructor(context: Context) {
    this.#context = context;
    this.#rangesFor = rangeReader(context);
  }

  /** The contract with its demands on composite values as links, since no single deployment can meet those. */
  readonly lifted = remembered((contract: Contract): Contract => {
    const links = [...contract.links];
    const demands = contract.demands.map((demand, index) => {
      const { name, component } = contract.implementation.instances[index];
      const kept = demand.comparisons.filter(({ left, comparator, right }) => {
        if (left.kind !== "own" || !this.#isComposite({ component, property: left.property })) return true;
        links.push({ left: { kind: "instance", instance: name, property: left.property }, comparator, right });
        return false;
      });
      return kept.length === demand.comparisons.length ? demand : allOf(kept);
    });
    return { ...contract, demands, links };
  });

  /**
   * Links for a contract where `clauses` must hold too, each with the conditions under which it holds. There is one,
   * unless a host has parts to choose from that differ in what it reads. It adds what it reads to `below`.
   */
  linksOf(contract: Contract, clauses: readonly Comparison[], reads: Reads, below: readonly Reads[]): Linked[] {
    const { implementation } = contract;
    const tests = [...contract.links, ...clauses];
    const outputs = [...reads.keys()].map((property) => contract.provide(own(property)));
    const survey = this.#context.survey();

    const linkOf = (tests: readonly Comparison[], outputs: readonly Expression[], references: Reference[]): Link => {
      const monotony = new Monotony(this.#rangesFor(contract));
      for (const test of tests) monotony.addTest(test);
      for (const [k, direction] of [...reads.values()].entries()) monotony.add(outputs[k], direction);
      for (const reference of referencesIn([...sidesOf(tests), ...outputs], "instance")) {
        const { instance, property } = inputOf(implementation, reference);
        const direction = monotony.directionOf(reference);
        below[instance].set(property, (below[instance].get(property) ?? direction) === direction ? direction : 0);
      }
      const { rows } = survey.tableOf(implementation, references);
      return {
        implementation,
        tests,
        outputs,
        reads,
        below,
        directionOf: (one) => monotony.directionOf(one),
        references,
        rows,
      };
    };

    const references = referencesIn([...sidesOf(tests), ...outputs], "part");
    if (!survey.tableOf(implementation, references).isAmbiguous) {
      return [{ conditions: [], link: linkOf(tests, outputs, references) }];
    }
    return survey.readingsOf(contract, references).flatMap(({ conditions, replace }) => {
      const open = decide(tests, replace);
      const values = outputs.map((output) => substitute(output, replace));
      return open ? { conditions, link: linkOf(open, values, []) } : [];
    });
  }
}

export interface Linked {
  readonly conditions: readonly Comparison[];
  readonly link: Link;
}
