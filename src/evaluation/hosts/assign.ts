/**
 * Gives each row a column of its own at the least total cost, by shortest augmenting paths. A cost of Infinity forbids
 * the pair. Returns each row's column, or undefined where there are not enough.
 */
export function assign(costs: readonly (readonly number[])[], width: number): number[] | undefined {
  const columnOf = costs.map(() => -1);
  const rowOf = new Array<number>(width).fill(-1);
  const potential = new Float64Array(width);

  for (let start = 0; start < costs.length; start++) {
    const distance = new Float64Array(width).fill(Infinity);
    const reachedFrom = new Int32Array(width);
    const settled = new Set<number>();
    let [row, base, nearest] = [start, 0, -1];
    while (row >= 0) {
      nearest = -1;
      for (let column = 0; column < width; column++) {
        if (settled.has(column)) continue;
        const through = base + costs[row][column] + potential[column];
        if (through < distance[column]) [distance[column], reachedFrom[column]] = [through, row];
        if (distance[column] < (distance[nearest] ?? Infinity)) nearest = column;
      }
      if (nearest < 0) return undefined;
      settled.add(nearest);
      row = rowOf[nearest];
      if (row >= 0) base = distance[nearest] - costs[row][nearest] - potential[nearest];
    }

    for (const column of settled) potential[column] += distance[nearest] - distance[column];
    for (let column = nearest; column >= 0; ) {
      const taker = reachedFrom[column];
      rowOf[column] = taker;
      [columnOf[taker], column] = [column, columnOf[taker]];
    }
  }
  return columnOf;
}
