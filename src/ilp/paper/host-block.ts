import { type HostBlock, type HostContext, hostBlockName } from "../method.js";

const NO_COLUMNS = {
  upper: 1,
  cost: new Float64Array(),
  starts: new Int32Array(1),
  entryRows: new Int32Array(),
  entryValues: new Float64Array(),
};

export function paperHostBlock({ host }: HostContext): HostBlock {
  // 1d: Σ x[·, ·, host] ≤ capacity. Each x brings its own entry.
  const limits = [{ row: host.row, lower: -Infinity, upper: host.capacity }];
  return {
    host,
    block: { name: hostBlockName(host.path), tier: 0, limits, ...NO_COLUMNS },
    pools: [],
    seen: 0,
    rowCount: 1,
    names: (spell) => ({ columns: [], rows: new Map([[host.row, `one_on_${spell.host(host)}`]]) }),
  };
}
