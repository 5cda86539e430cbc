import { BlockBuilder } from "../block-builder.js";
import {
  type HostBlock,
  type HostContext,
  hostBlockName,
  type Method,
  type RequestBlock,
  type RequestContext,
  requestBlockName,
} from "../method.js";

/** The method with empty blocks for all hosts: enough to show a request's block. */
export const withoutHosts = (method: Method): Method => ({ ...method, hostBlock: emptyHostBlock });

/** The method with only what it takes to show this host's row and the columns in it. No other host is evaluated. */
export function focusedOn(method: Method, path: string): Method {
  const onHost = (context: RequestContext): RequestBlock =>
    method.requestBlock({ ...context, hosts: () => [context.findHost(path) ?? []].flat() });
  return {
    ...method,
    forecast: () => new Map(),
    hostBlock: (context) => (context.host.path === path ? method.hostBlock(context) : emptyHostBlock(context)),
    // In flow form a host has its own columns.
    requestBlock: method.flow ? emptyRequestBlock : onHost,
  };
}

const EMPTY = new BlockBuilder().build("", { priority: 1, moveCost: 0, hasPeaks: false });
const UNNAMED = { rowCount: 0, names: () => ({ columns: [], rows: new Map<number, string>() }) };

function emptyHostBlock({ host }: HostContext): HostBlock {
  return { ...UNNAMED, block: { ...EMPTY, name: hostBlockName(host.path) }, host, pools: [], seen: 0 };
}

function emptyRequestBlock({ request }: RequestContext): RequestBlock {
  return { ...UNNAMED, block: { ...EMPTY, name: requestBlockName(request.name) }, read: () => [] };
}
