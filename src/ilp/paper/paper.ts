import { requireAtMost } from "../limits.js";
import type { Method } from "../method.js";
import { paperHostBlock } from "./host-block.js";
import { paperRequestBlock } from "./request-block.js";

/**
 * The ILP of Götz, Mey, Schöne and Aßmann (TTC 2018): a binary y for each request and implementation, and a binary x
 * for each host on which that is legal. Requests own all columns, and hosts only a row each.
 */
export const paper: Method = {
  flow: false,
  admit(requests, hosts) {
    const pools = requests.reduce((count, choices) => count + choices.pools.length, 0);
    requireAtMost("assignments to try", pools * hosts, "the paper's ILP for this model");
  },
  requestBlock: paperRequestBlock,
  hostBlock: paperHostBlock,
};
