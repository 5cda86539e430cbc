import { binBlock } from "../bins/bin-block.js";
import type { Formulation } from "../formulation.js";
import { pooledHostBlock } from "./host-block.js";
import { pooledRequestBlock } from "./request-block.js";

/** Requests choose implementations, hosts offer room to pools, and one row for each pool joins the two. */
export const pooled: Formulation = {
  flow: true,
  columnLimit: "columns",
  // The pools of a batch run on the same hosts.
  forecast: ({ batches }) => new Map(batches.map(({ pools }) => [pools[0], pools.length])),
  requestBlock: pooledRequestBlock,
  hostBlock: (context) => (context.binTypes ? binBlock(context, context.binTypes) : pooledHostBlock(context)),
};
