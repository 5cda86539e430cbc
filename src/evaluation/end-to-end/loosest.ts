/** One axis of a grid. Where it is monotone, level 0 is the best value, and each later one is easier to provide. */
export interface Axis {
  readonly size: number;
  readonly isMonotone: boolean;
  readonly affectsCost: boolean;
}

/** A level for each axis. */
export type Point = readonly number[];

/**
 * The allowed points of a grid where no monotone axis can go up a level at the same cost. Every allowed point is at or
 * below one of them that costs the same. `costAt` is undefined where a point is not allowed.
 */
export function loosestPoints(axes: readonly Axis[], costAt: (point: Point) => number | undefined): Point[] {
  if (axes.some(({ size }) => size === 0)) return [];
  const indexes = [...axes.keys()];
  const exact = indexes.filter((axis) => !axes[axis].isMonotone);
  const priced = indexes.filter((axis) => axes[axis].isMonotone && axes[axis].affectsCost);
  const free = indexes.filter((axis) => axes[axis].isMonotone && !axes[axis].affectsCost);
  const monotone = [...priced, ...free];
  const order = [...exact, ...monotone];
  const points: Point[] = [];

  function keepIfLoosest(point: Point, cost: number): void {
    const canRise = (axis: number): boolean =>
      point[axis] + 1 < axes[axis].size && costAt(point.with(axis, point[axis] + 1)) === cost;
    if (!monotone.some(canRise)) points.push(point);
  }

  /** By bisection, from an allowed point. */
  function highestOn(axis: number, point: Point): number {
    let [low, high] = [0, axes[axis].size - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (costAt(point.with(axis, middle)) === undefined) high = middle - 1;
      else low = middle;
    }
    return low;
  }

  /** The axes from `order[depth]` on are still at level 0. */
  function walk(depth: number, point: Point): void {
    const axis = order[depth];
    if (depth >= exact.length && costAt(point) === undefined) return;
    if (depth >= order.length - free.length) {
      // Where the axes that are left do not limit each other, as under a maximum, one point covers them all.
      const open = order.slice(depth);
      const corner = point.map((level, other) => (open.includes(other) ? highestOn(other, point) : level));
      const cost = costAt(corner);
      if (cost !== undefined) {
        keepIfLoosest(corner, cost);
        return;
      }
    }
    const highest = depth < exact.length ? axes[axis].size - 1 : highestOn(axis, point);
    for (let level = 0; level <= highest; level++) walk(depth + 1, point.with(axis, level));
  }

  walk(0, new Array<number>(axes.length).fill(0));
  return points;
}
