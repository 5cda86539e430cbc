import { merged } from "../../common/merged.js";
import type { Host } from "../../evaluation/hosts/hardware.js";
import { requireSummable } from "../../evaluation/limits.js";
import type { BinType } from "../../solver/problem/bin.js";
import { type Block, emptyBlock } from "../../solver/problem/block.js";
import { capacityRow, type HostBlock, type HostContext, hostBlockName } from "../formulation.js";
import { type BinTypes, NO_WAYS } from "./bin-types.js";
import { contentsOf } from "./contents.js";

/** A host as a bin. Without `types` it supplies no pool: in the paper's ILP, the requests own all columns. */
export function binBlock({ host, batches, previous, count }: HostContext, types?: BinTypes): HostBlock {
  const offering = types?.offeringOf(host.hardware, batches(), count);
  const type = offering?.type ?? NO_WAYS;
  const isSame = previous?.host === host && previous.block.bin?.type === type;
  return {
    host,
    block: isSame ? previous.block : blockOf(host, type),
    offering,
    pools: offering?.pools ?? [],
    seen: 0,
    rowCount: 1,
    names: (spell) => ({ columns: [], rows: new Map([[host.id, `capacity_${spell.host(host)}`]]) }),
  };
}

function blockOf(host: Host, type: BinType): Block {
  const { path, hardware, cordoned, domains } = host;
  const overheads = Array.from(host.overheads, ([name, cost]) => ({ name, cost }));
  const bin = { type, isCordoned: cordoned, overheads, domains, ...contentsOf(hardware, path) };
  const costs = [...overheads, ...bin.partOverheads].map(({ cost }) => cost);
  if (costs.length > 0) requireSummable(new Float64Array(costs), `the host "${path}"`);
  return merged(NO_COLUMNS, { name: hostBlockName(path), limits: [capacityRow(host)], bin });
}

/** Its arrays are shared, so that sending thousands of bins to a worker copies them once. */
const NO_COLUMNS = emptyBlock("", []);
