import type { Method } from "../ilp/method.js";
import { paper } from "../ilp/paper/paper.js";
import { pooled } from "../ilp/pooled/pooled.js";
import type { Settings } from "./options.js";

export const METHODS: Readonly<Record<Settings["formulation"], Method>> = { pooled, paper };
