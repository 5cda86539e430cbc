import type { Choices } from "../../evaluation/choices.js";
import type { Host } from "../../evaluation/hosts/hardware.js";
import type { Block } from "../../solver/problem/block.js";
import { BlockBuilder } from "../block-builder.js";
import { type RequestBlock, type RequestContext, requestBlockName, type Speller } from "../formulation.js";
import { prospectFinder } from "./candidates.js";
import { addColumns, type Columns } from "./columns.js";
import { withRows } from "./matrix.js";
import { readDeployments } from "./read.js";
import { rowsOf } from "./rows.js";

/** A block, with what it was computed from. */
interface Layout extends Pick<RequestContext, "request" | "running" | "weights"> {
  readonly hosts: readonly Host[];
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
  const layout = previous && isCurrent(previous, context, hosts) ? previous : layOut(context, hosts);
  layouts.set(choices, layout);

  const { block, columns, rowNames } = layout;
  return {
    block,
    rowCount: rowNames.size,
    read: (ones) => readDeployments(columns, choices.root, ones, new Map(hosts.map((host) => [host.path, host]))),
    names: (spell) => ({ columns: columnNames(columns, spell), rows: rowNames }),
  };
}

function layOut(context: RequestContext, hosts: readonly Host[]): Layout {
  const { request, running, weights, rowAt, count } = context;
  // Even where no contract is evaluated, this block is computed anew.
  count(0);
  const builder = new BlockBuilder();
  const columns = addColumns(builder, context, prospectFinder(context, hosts));
  const withoutRows = builder.build(requestBlockName(request.name), weights);
  return { request, running, weights, hosts, columns, ...withRows(withoutRows, rowsOf(request, columns), rowAt) };
}

function isCurrent(layout: Layout, { request, running, weights }: RequestContext, hosts: readonly Host[]): boolean {
  return (
    layout.request === request &&
    layout.running === running &&
    layout.weights.pin === weights.pin &&
    layout.hosts.length === hosts.length &&
    layout.hosts.every(
      ({ path, id, hardware }, k) => path === hosts[k].path && id === hosts[k].id && hardware === hosts[k].hardware,
    )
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
