import { withColumns, withRow } from "../../problem/extend.js";
import {
  largestOf,
  type Mip,
  type MipLimits,
  type MipResult,
  type MipSolver,
  scaleFor,
  solveEmpty,
} from "../../problem/mip.js";
import { printLp } from "../lp-text.js";
import { cbc } from "./cbc.js";
import type { Executable, Finding } from "./executable.js";
import { glpsol } from "./glpsol.js";
import { run } from "./run.js";

/** What the largest cost is scaled to: the programs overlook small costs, and rounding in large ones can crash cbc. */
const COST_SIZE = 2 ** 19.5;

/** Solves by writing LP text, running the program from PATH, and reading its solution file. Node only. */
export function externalSolver(name: "glpsol" | "cbc"): MipSolver {
  const executable = name === "cbc" ? cbc : glpsol;
  return async (mip, limits) => {
    if (mip.cost.length === 0) return solveEmpty(mip);
    const scale = scaleFor(largestOf(mip.cost), COST_SIZE);
    const result = await solve(executable, { ...mip, cost: mip.cost.map((cost) => cost * scale) }, limits);
    return { ...result, bound: result.bound / scale };
  };
}

async function solve(executable: Executable, mip: Mip, limits: MipLimits): Promise<MipResult> {
  const deadline = performance.now() + 1000 * limits.seconds;
  const first = await attempt(executable, mip, limits);
  if (!first.values)
    return first.proof === "none" ? { bound: first.bound, proven: false } : { bound: Infinity, proven: true };

  let { values, proof } = first;
  let cost = costOf(mip, values);
  let bound = proof === "none" ? first.bound : cost - executable.tolerance * (1 + Math.abs(cost));

  // A tolerance that is relative to the best cost vanishes where that cost is 0: so search again with all costs lowered.
  const seconds = (deadline - performance.now()) / 1000;
  if (proof === "tolerant" && limits.gap < executable.tolerance && seconds > 0) {
    const second = await attempt(executable, withConstant(mip, -cost), { ...limits, gap: 0, seconds });
    const other = second.values?.slice(0, -1);
    if (other && costOf(mip, other) < cost) [values, cost] = [other, costOf(mip, other)];
    if (other && second.proof !== "none") proof = "exact";
  }

  if (proof === "exact") bound = cost;
  const unseen = unseenCost(executable, mip);
  return { values, bound: Math.min(bound, cost) - unseen, proven: proof === "exact" && unseen === 0 };
}

async function attempt(executable: Executable, mip: Mip, limits: MipLimits): Promise<Finding> {
  const seconds = Math.max(0, limits.seconds);
  const finding = await run(executable, printLp(mip), mip.cost.length, { ...limits, seconds });
  // Adding 0 turns -0 into 0.
  const values = finding.values?.map((value) => Math.round(value) + 0);
  if (values && !isSolution(mip, values))
    throw new Error(`${executable.name} returned values that break the problem's constraints`);
  return { ...finding, values };
}

/** Costs that differ by less than this fraction are one value, rounded in different ways. */
const ROUNDING = 1e-14;

/** The most that the differences between costs which are too fine for the program to see can add up to. */
function unseenCost({ resolution }: Executable, { cost, upper }: Mip): number {
  const sizes = cost.map(Math.abs);
  const finest = resolution * largestOf(cost);
  // Each size may be taken for the first of the run of close neighbours that it ends; the first run begins at 0.
  const blur = new Map<number, number>();
  let [first, previous] = [0, 0];
  for (const size of sizes.toSorted()) {
    if (size - previous >= finest) first = size;
    if (size - first > ROUNDING * size) blur.set(size, size - first);
    previous = size;
  }
  return sizes.reduce((total, size, j) => total + (blur.get(size) ?? 0) * upper[j], 0);
}

/** LP text has no constant term that all readers take, so this adds a last column that a row fixes at 1. */
function withConstant(mip: Mip, constant: number): Mip {
  const fixed = withRow(mip, new Float64Array(), 1, 1);
  return withColumns(fixed, [{ cost: constant, upper: 1, entries: [[mip.rowLower.length, 1]] }]);
}

function isSolution(mip: Mip, values: Float64Array): boolean {
  const activities = new Float64Array(mip.rowLower.length);
  values.forEach((value, j) => {
    for (let entry = mip.starts[j]; entry < mip.starts[j + 1]; entry++)
      activities[mip.entryRows[entry]] += value * mip.entryValues[entry];
  });
  const isWithin = (value: number, lower: number, upper: number): boolean =>
    Math.max(lower - value, value - upper) <= 1e-6 * (1 + Math.abs(value));
  return (
    values.every((value, j) => value >= 0 && value <= mip.upper[j]) &&
    activities.every((activity, i) => isWithin(activity, mip.rowLower[i], mip.rowUpper[i]))
  );
}

const costOf = (mip: Mip, values: Float64Array): number =>
  values.reduce((sum, value, j) => sum + value * mip.cost[j], 0);
