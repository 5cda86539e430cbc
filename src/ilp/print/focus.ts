import { emptyBlock } from "../../solver/problem/block.js";
import {
  type Formulation,
  type HostBlock,
  type HostContext,
  hostBlockName,
  type RequestBlock,
  type RequestContext,
  requestBlockName,
} from "../formulation.js";

/** The formulation with empty blocks for all hosts: enough to show a request's block. */
export const withoutHosts = (formulation: Formulation): Formulation => ({ ...formulation, hostBlock: emptyHostBlock });

/** The formulation with only what it takes to show this host's row and the columns in it. No other host is evaluated. */
export function focusedOn(formulation: Formulation, path: string): Formulation {
  const onHost = (context: RequestContext): RequestBlock =>
    formulation.requestBlock({ ...context, hosts: () => [context.findHost(path) ?? []].flat() });
  return {
    ...formulation,
    forecast: () => new Map(),
    hostBlock: (context) => (context.host.path === path ? formulation.hostBlock(context) : emptyHostBlock(context)),
    // In flow form a host has its own columns.
    requestBlock: formulation.flow ? emptyRequestBlock : onHost,
  };
}

const EMPTY = emptyBlock("", []);
const UNNAMED = { rowCount: 0, names: () => ({ columns: [], rows: new Map<number, string>() }) };

function emptyHostBlock({ host }: HostContext): HostBlock {
  return { ...UNNAMED, block: { ...EMPTY, name: hostBlockName(host.path) }, host, pools: [], seen: 0 };
}

function emptyRequestBlock({ request }: RequestContext): RequestBlock {
  return { ...UNNAMED, block: { ...EMPTY, name: requestBlockName(request.name) }, read: () => [] };
}
