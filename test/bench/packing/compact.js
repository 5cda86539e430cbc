// The textbook ILP of a packing: x(i,h) puts item i on host h, and y(h) switches host h on.
//
//     Σ_h x(i,h) = 1                                 for each item
//     Σ_i amount(i,h,k) · x(i,h) ≤ total(h,k) · y(h)   for each host and value
//     Σ x(i,h) ≤ 1                                   over the replicas of a service and the hosts of a domain
import { loadHighs } from "../../../dist/solver/backends/highs.js";

/** More do not fit the memory of HiGHS in WebAssembly. */
export const MOST_COLUMNS = 2_000_000;

/** Shared GPUs add a column for each item and GPU. */
export const columnsOf = ({ hosts, items }) =>
  hosts.length + items.length * hosts.reduce((sum, { gpus = 0 }) => sum + 1 + gpus, 0);

/** Bare HiGHS with its default options, on a problem without GPUs. Returns no seats where it found no plan. */
export async function solveCompact(problem, seconds) {
  const { hosts, items } = problem;
  const model = (await loadHighs()).createModel();
  model.options.set({ output_flag: false, time_limit: seconds });
  model.passModel(arraysOf(problem));
  model.run();
  const FEASIBLE = 2;
  if (model.info.get("primal_solution_status") !== FEASIBLE) return {};
  const { colValue } = model.getSolution();
  const seats = items.map((item, i) => ({
    item,
    host: hosts.find((_, h) => colValue[(i + 1) * hosts.length + h] > 0.5),
  }));
  return { seats, gap: model.getObjectiveValue() / model.info.get("mip_dual_bound") - 1 };
}

function arraysOf({ hosts, items, apart }) {
  const [rowLower, rowUpper] = [[], []];
  const addRow = (lower, upper) => Math.min(rowLower.push(lower), rowUpper.push(upper)) - 1;
  const [colCost, starts, indices, values] = [[], [0], [], []];
  function addColumn(cost, entries) {
    colCost.push(cost);
    for (const [row, value] of entries) if (value !== 0) values[indices.push(row) - 1] = value;
    starts.push(indices.length);
  }

  const roomRows = hosts.map(({ totals }) => totals.map(() => addRow(-Infinity, 0)));
  for (const [h, { overhead, totals }] of hosts.entries())
    addColumn(
      overhead,
      totals.map((total, k) => [roomRows[h][k], -total]),
    );
  const domainRows = new Map();
  for (const item of items) {
    const row = addRow(1, 1);
    for (const [h, host] of hosts.entries()) {
      const entries = [[row, 1], ...item.amountsOn(host).map((amount, k) => [roomRows[h][k], amount])];
      if (apart) {
        const key = `${item.service} ${host[apart]}`;
        if (!domainRows.has(key)) domainRows.set(key, addRow(-Infinity, 1));
        entries.push([domainRows.get(key), 1]);
      }
      addColumn(item.costOn(host), entries);
    }
  }

  const shape = { numCols: colCost.length, numRows: rowLower.length };
  return {
    ...shape,
    colCost,
    colLower: new Float64Array(shape.numCols),
    colUpper: new Float64Array(shape.numCols).fill(1),
    rowLower,
    rowUpper,
    matrix: { format: "csc", ...shape, starts, indices, values },
    integrality: new Int32Array(shape.numCols).fill(1),
  };
}
