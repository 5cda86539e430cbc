import type { Formulation } from "../ilp/formulation.js";
import { paper } from "../ilp/paper/paper.js";
import { pooled } from "../ilp/pooled/pooled.js";
import type { Settings } from "./options.js";

export const FORMULATIONS: Readonly<Record<Settings["formulation"], Formulation>> = { pooled, paper };
