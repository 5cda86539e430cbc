import type { Mip } from "../../solver/problem/mip.js";

/** Outside it, solvers' fixed tolerances take a number for 0 or for infinity, and report a wrong optimum or none. */
const USABLE = { least: 1e-6, most: 1e14 };

/** Says so where a cost or a coefficient is outside the range that other solvers read rightly. */
export function rangeWarning({ cost, entryValues }: Mip): string | undefined {
  const isOutside = (value: number): boolean =>
    value !== 0 && (Math.abs(value) < USABLE.least || Math.abs(value) > USABLE.most);
  const outlier = cost.find(isOutside) ?? entryValues.find(isOutside);
  if (outlier === undefined) return undefined;
  const [size, least, most] = [Number(outlier.toPrecision(3)), USABLE.least, USABLE.most].map((value) =>
    Math.abs(value).toExponential().replace("+", ""),
  );
  const problem = `other solvers may misread this ILP: it has a coefficient of size ${size}`;
  return `${problem}, and the usable range is ${least} to ${most}; give the model's values in another unit`;
}
