import { groupBy } from "../../common/collections.js";
import type { Pool } from "../../evaluation/hosts/pools.js";
import { requireAtMost } from "../../evaluation/limits.js";
import { binBlock } from "../bins/bin-block.js";
import type { ForecastContext, Formulation } from "../formulation.js";
import { paperHostBlock } from "./host-block.js";
import { paperRequestBlock } from "./request-block.js";

/**
 * The ILP of Götz, Mey, Schöne and Aßmann (TTC 2018): a binary y for each request and implementation, and a binary x
 * for each host on which that is legal. Requests own all columns, and hosts only a row each.
 */
export const paper: Formulation = {
  flow: false,
  columnLimit: "columns to write out",
  forecast,
  requestBlock: paperRequestBlock,
  hostBlock: (context) => (context.binTypes ? binBlock(context) : paperHostBlock(context)),
};

function forecast({ requests, hosts }: ForecastContext): Map<Pool, number> {
  const weights = new Map<Pool, number>();
  let assignments = 0;
  for (const { pools } of requests()) {
    assignments += pools.length * hosts;
    // The pools of one implementation may share its x.
    for (const [pool] of groupBy(pools, ({ filter }) => filter.implementation.parts).values()) {
      weights.set(pool, (weights.get(pool) ?? 0) + 1);
    }
  }
  requireAtMost("assignments to try", assignments, "the paper's ILP for this model");
  return weights;
}
