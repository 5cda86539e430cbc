import { remembered } from "../../common/collections.js";
import { merged } from "../../common/merged.js";
import { type Expression, evaluate, holds, type Reference, sidesOf } from "../../language/expression.js";
import { allOf, type Comparison, decide, keyOf, number, readsInstance, substitute } from "../contracts/algebra.js";
import { amountsOf, type Contract, withConditions } from "../contracts/contract.js";
import { withCost } from "../contracts/cost.js";
import { STEPS } from "./effort.js";
import { noWorseThan } from "./levels.js";
import { loosestPoints, type Point } from "./loosest.js";
import { Monotony } from "./monotony.js";
import { rangeAround } from "./ranges.js";
import { type Context, inputOf, own, valueLister } from "./supply.js";
import { type Reading, referencesIn } from "./survey.js";

/** Returns contracts that read no instance, and that together allow just what one does where `clauses` must hold too. */
export type Enumerate = (contract: Contract, clauses: readonly Comparison[]) => Contract[];

/**
 * Each case fixes the values that the clauses read of the hardware, and demands a level of each value that they read of
 * an instance. Where a value is read monotonically, only the loosest demands that will do are made.
 */
export function enumerator(
  context: Context,
  spend: (steps: number) => void,
  open: (contract: Contract) => void,
): Enumerate {
  const valuesFrom = valueLister(context, spend);

  function casesOn(contract: Contract, tests: readonly Comparison[], cost: Expression): Contract[] {
    const { implementation, amounts } = contract;
    const consumed = amounts.consuming.map(({ value }) => value).filter(readsInstance);
    const references = referencesIn([...sidesOf(tests), cost, ...consumed], "instance");
    const inputs = references.map((reference) => inputOf(implementation, reference));
    const axisOf = remembered((reference: Reference): number => references.findIndex((one) => isSame(one, reference)));
    const values = inputs.map(valuesFrom);

    const ranges = values.map((rising) => rangeAround([rising[0], rising[rising.length - 1]]));
    const monotony = new Monotony((reference) => ranges[axisOf(reference)]);
    for (const test of tests) monotony.addTest(test);
    monotony.add(cost, 1);
    for (const reference of referencesIn(consumed, "instance")) monotony.add(reference, 0);
    const directions = references.map((reference) => monotony.directionOf(reference));
    const valueAt = (point: Point, axis: number): number =>
      values[axis][directions[axis] < 0 ? values[axis].length - 1 - point[axis] : point[axis]];

    function costAt(point: Point): number | undefined {
      spend(1);
      const read = (reference: Reference): number => valueAt(point, axisOf(reference));
      const isMet = ({ left, comparator, right }: Comparison): boolean =>
        holds(evaluate(left, read), comparator, evaluate(right, read));
      const value = tests.every(isMet) ? evaluate(cost, read) : Number.NaN;
      return Number.isFinite(value) ? value : undefined;
    }

    function caseAt(point: Point): Contract | undefined {
      const demands = contract.demands.map((demand, instance) => {
        const levels = inputs.flatMap((input, axis) =>
          input.instance === instance ? noWorseThan(own(input.property), valueAt(point, axis), directions[axis]) : [],
        );
        return levels.length > 0 ? merged(allOf([...demand.comparisons, ...levels]), { isEnumerated: true }) : demand;
      });
      const replace = (reference: Reference): Expression =>
        reference.kind === "instance" ? number(valueAt(point, axisOf(reference))) : reference;
      const consuming = amounts.consuming.map((one) => ({ ...one, value: substitute(one.value, replace) }));
      const fixed = merged(contract, { demands, amounts: amountsOf(consuming), links: [], linkedCost: undefined });
      return contract.linkedCost ? withCost(fixed, substitute(cost, replace)) : fixed;
    }

    const priced = referencesIn([cost], "instance").map(axisOf);
    const axes = values.map(({ length: size }, axis) => ({
      size,
      isMonotone: directions[axis] !== 0,
      affectsCost: priced.includes(axis),
    }));
    return loosestPoints(axes, costAt).flatMap((point) => caseAt(point) ?? []);
  }

  /** Its pool is opened even where no case uses it, so that another budget needs no new one. */
  const narrowed = remembered((contract: Contract) =>
    remembered(({ conditions }: Reading) => {
      const there = withConditions(contract, conditions);
      open(there);
      return there;
    }),
  );

  return (contract, clauses) => {
    const all = [...contract.links, ...clauses];
    const cost = contract.linkedCost ?? number(0);
    const references = referencesIn([...sidesOf(all), cost], "part").sort((a, b) => keyOf(a).localeCompare(keyOf(b)));
    return context
      .survey()
      .readingsOf(contract, references)
      .flatMap((reading) => {
        spend(STEPS.test);
        const there = narrowed(contract)(reading);
        const tests = decide(all, reading.replace);
        return tests ? casesOn(there, tests, substitute(cost, reading.replace)) : [];
      });
  };
}

const isSame = (a: Reference, b: Reference): boolean =>
  a.kind === "instance" && b.kind === "instance" && a.instance === b.instance && a.property === b.property;
