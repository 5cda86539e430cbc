import { onTestFinished } from "vitest";
import { createEngine, parseModel } from "../../src/index.js";

/** An engine on the calling thread that proves its plans, and is disposed when the test ends. */
export function startEngine(model, options) {
  const engine = createEngine(model, { worker: false, gap: 0, ...options });
  onTestFinished(() => engine.dispose());
  return engine;
}

/** Hosts by their weight. A deployment of S or U costs its host's weight; the better variant of S costs 1 more. */
export const tinyFleet = (weights, requests) =>
  parseModel(`container resource type N { property w }  property e  property q  minimize sum(e)
    component S { contract v1 { requires resource n of type N providing q = 1 providing e = n.w }
                  contract v2 { requires resource n of type N providing q = 2 providing e = n.w + 1 } }
    component U { contract u { requires resource n of type N providing e = n.w } }
    ${Object.entries(weights)
      .map(([name, w]) => `resource ${name}:N { w = ${w} }`)
      .join("\n")}
    ${requests}`);

export const hostsOf = (plan) =>
  Object.fromEntries(plan.assignments.map(({ request, resource }) => [request, resource]));
