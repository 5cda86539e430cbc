import fc from "fast-check";
import { dice } from "./dice.js";
import { times } from "./times.js";

/** Small packed models whose clauses are mostly met, so that amounts, capacities and `placing` decide what is served. */
export const tightModels = ({ placing = true } = {}) =>
  fc.noShrink(fc.noBias(fc.integer())).map((seed) => {
    const { pick, chance } = dice(seed);
    const maybe = (probability, line) => (chance(probability) ? line : "");

    const gpu = (k) =>
      `resource g${k}:GPU { share = ${pick([0.3, 1, 1])} ${maybe(0.1, "overhead 2")} ${maybe(0.1, "cordoned")} }`;
    const node = (k) => `resource h${k}:Node {
      ${maybe(0.95, `memory = ${pick([2, 3, 4, 6])}`)}  cores = ${pick([1, 2, 4])}  ${maybe(0.9, `label zone = "${pick(["a", "b"])}"`)}
      ${maybe(0.3, `capacity ${pick([1, 2])}`)}  ${maybe(0.4, `overhead ${pick([1, 5])}`)}  ${maybe(0.1, pick(["offline", "cordoned"]))}
      ${times(pick([0, 1, 2, 3]), gpu)} }`;

    const ON_GPUS = [
      "with { gpu of type GPU }  consuming gpu.share = size / 5",
      "with { x, y of type GPU }  consuming x.share = 0.6  consuming y.share = 0.6",
    ];
    const contract = (name, more = "") => `contract ${name} {
      requires resource n of type Node ${maybe(0.3, pick(ON_GPUS))}
      consuming n.memory = ${pick(["size", "size", 1, "size * n.cores / 2"])}  ${maybe(0.4, "consuming n.cores = 1")}
      ${maybe(0.1, 'requiring n.zone = "a"')}  providing energy = ${pick([1, "n.cores", "size + 4 / n.cores"])}  ${more} }`;
    const line = () =>
      `placing ${pick(["main, spare", "n, main", "n, main, spare"])} ${pick(["apart", "together"])}${pick(["", " by zone", " by Rack"])}`;
    const replicated = `requires component main, spare of type Leaf  ${placing ? maybe(0.7, line()) + maybe(0.2, ` ${line()}`) : ""}`;

    return `resource type Rack { }
      container resource type Node { ${maybe(0.6, "capacity unlimited")}  property memory [GiB]  property cores  resource type GPU { property share } }
      label zone  meta size  property energy
      resource rack:Rack { ${maybe(0.3, "overhead 3")} ${node(0)} ${node(1)} }  ${maybe(0.6, `resource other:Rack { ${node(2)} }`)}
      component Leaf { ${contract("leaf")} ${maybe(0.3, contract("other"))} }
      component Top { ${contract("top", replicated)} }
      ${maybe(0.5, `request top for Top { meta size = ${pick([0.5, 1, 2])} }`)}
      ${times(pick([1, 2, 3]), (k) => `request r${k} for Leaf { meta size = ${pick([1, 2, 3, 5])}  priority ${pick([1, 2])} }`)}
      ${pick(["minimize sum", "minimize sum", "maximize sum", "minimize maximum"])}(energy)`;
  });
