import { capacityRow, type HostBlock, type HostContext, hostBlockName } from "../formulation.js";

const NO_COLUMNS = {
  upper: 1,
  cost: new Float64Array(),
  starts: new Int32Array(1),
  entryRows: new Int32Array(),
  entryValues: new Float64Array(),
};

/** Only the row of its capacity: each x brings its own entry. */
export function paperHostBlock({ host }: HostContext): HostBlock {
  return {
    host,
    block: { name: hostBlockName(host.path), tier: 0, limits: [capacityRow(host)], ...NO_COLUMNS },
    pools: [],
    seen: 0,
    rowCount: 1,
    names: (spell) => ({ columns: [], rows: new Map([[host.id, `one_on_${spell.host(host)}`]]) }),
  };
}
