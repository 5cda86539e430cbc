import type { Method } from "../method.js";
import { paperHostBlock } from "./host-block.js";
import { paperRequestBlock } from "./request-block.js";

/**
 * The ILP of Götz, Mey, Schöne and Aßmann (TTC 2018): a binary y for each request and implementation, and a binary x
 * for each host on which that is legal. Requests own all columns, and hosts only a row each.
 */
export const paper: Method = { flow: false, requestBlock: paperRequestBlock, hostBlock: paperHostBlock };
