import type { Reference } from "../../language/expression.js";
import { type Comparison, type Conjunction, decide, NO_COMPARISONS } from "./algebra.js";
import type { Contract } from "./contract.js";

/** For each demand, what is still open of it under a contract; undefined where the contract fails it. The next call may overwrite them. */
export type Judge = (contract: Contract) => (readonly Comparison[] | undefined)[];

/** Every contract of a slot meets every demand on it. Mostly these all ask for at least some amount of one property. */
export function judgeOf(demands: readonly Conjunction[]): Judge {
  const inGeneral: Judge = ({ provide }) => demands.map(({ comparisons }) => decide(comparisons, provide));
  const thresholds = thresholdsAmong(demands);
  if (!thresholds) return inGeneral;
  const { reference, values } = thresholds;
  const verdicts: ReturnType<Judge> = values.map(() => undefined);
  return (contract) => {
    const provided = contract.provide(reference);
    if (provided.kind !== "number" || !Number.isFinite(provided.value)) return inGeneral(contract);
    for (let k = 0; k < values.length; k++) verdicts[k] = provided.value >= values[k] ? NO_COMPARISONS : undefined;
    return verdicts;
  };
}

function thresholdsAmong(demands: readonly Conjunction[]): { reference: Reference; values: number[] } | undefined {
  const reference = demands.at(0)?.comparisons.at(0)?.left;
  if (reference?.kind !== "own") return undefined;
  const values: number[] = [];
  for (const { comparisons } of demands) {
    if (comparisons.length !== 1) return undefined;
    const { left, comparator, right } = comparisons[0];
    const isThreshold = left.kind === "own" && left.property === reference.property && comparator === ">=";
    if (!isThreshold || right.kind !== "number" || !Number.isFinite(right.value)) return undefined;
    values.push(right.value);
  }
  return { reference, values };
}
