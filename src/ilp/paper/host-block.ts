import { emptyBlock } from "../../solver/problem/block.js";
import { capacityRow, type HostBlock, type HostContext, hostBlockName } from "../formulation.js";

/** Only the row of its capacity: each x brings its own entry. */
export function paperHostBlock({ host }: HostContext): HostBlock {
  return {
    host,
    block: emptyBlock(hostBlockName(host.path), [capacityRow(host)]),
    pools: [],
    seen: 0,
    rowCount: 1,
    names: (spell) => ({ columns: [], rows: new Map([[host.id, `one_on_${spell.host(host)}`]]) }),
  };
}
