import type { Choices } from "../../evaluation/choices.js";
import type { Host } from "../../evaluation/hosts/hardware.js";
import type { Block } from "../../solver/problem/block.js";
import { BlockBuilder } from "../block-builder.js";
import { type RequestBlock, type RequestContext, requestBlockName, type Speller } from "../formulation.js";
import { type ProspectsOf, prospectFinder } from "./candidates.js";
import { addColumns, type Columns } from "./columns.js";
import { withRows } from "./matrix.js";
import { readDeployments } from "./read.js";
import { rowsOf } from "./rows.js";

/** A block, with what it was computed from. */
interface Layout extends Pick<RequestContext, "request" | "running" | "weights" | "canShed"> {
  readonly hosts: readonly Host[];
  readonly prospectsOf: ProspectsOf;
  readonly columns: Columns;
  readonly block: Block;
  readonly rowNames: ReadonlyMap<number, string>;
}

/** The latest for each request. It is kept while hosts change only in capacity, which is in the hosts' blocks. */
const layouts = new WeakMap<Choices, Layout>();

export function paperRequestBlock(context: RequestContext): RequestBlock {
  const { choices } = context;
  const hosts = [...context.hosts()];
  const previous = layouts.get(choices);
  const known = previous && hasSameCandidates(previous, context, hosts) ? previous : undefined;
  const isCurrent =
    known &&
    known.running === context.running &&
    known.weights === context.weights &&
    known.canShed === context.canShed;
  const layout = isCurrent ? known : layOut(context, hosts, known?.prospectsOf);
  layouts.set(choices, layout);

  const { block, columns, rowNames } = layout;
  return {
    block,
    rowCount: rowNames.size,
    read: (ones) => readDeployments(columns, choices.root, ones, new Map(hosts.map((host) => [host.path, host]))),
    names: (spell) => ({ columns: columnNames(columns, spell), rows: rowNames }),
  };
}

function layOut(context: RequestContext, hosts: readonly Host[], known?: ProspectsOf): Layout {
  const { request, running, weights, canShed, rowAt, count } = context;
  // Even where no contract is evaluated, this block is computed anew.
  if (!known) count(0);
  const prospectsOf = known ?? prospectFinder(context, hosts);
  const builder = new BlockBuilder(weights);
  const columns = addColumns(builder, context, prospectsOf);
  const name = requestBlockName(request.name);
  const withoutRows = context.isPacked ? builder.buildPacked(name, running !== undefined) : builder.build(name);
  return {
    request,
    running,
    weights,
    canShed,
    hosts,
    prospectsOf,
    columns,
    ...withRows(withoutRows, rowsOf(request, columns), rowAt),
  };
}

function hasSameCandidates(layout: Layout, { request, isPacked }: RequestContext, hosts: readonly Host[]): boolean {
  const isSame = (a: Host, b: Host): boolean =>
    a.path === b.path && a.id === b.id && a.hardware === b.hardware && a.cordoned === b.cordoned;
  return (
    layout.request === request &&
    (layout.block.binColumns !== undefined) === isPacked &&
    layout.hosts.length === hosts.length &&
    layout.hosts.every((host, k) => isSame(host, hosts[k]))
  );
}

function columnNames({ root, slots, shed }: Columns, spell: Speller): string[] {
  const names = slots.flatMap(({ prefix, options }) =>
    options.flatMap(({ implementation, candidates }) => {
      const y = `${prefix}#${implementation.name}`;
      return [y, ...candidates.map(({ host }) => `${y}#${spell.host(host)}`)];
    }),
  );
  return shed === undefined ? names : [...names, `${root.prefix}#shed`];
}
