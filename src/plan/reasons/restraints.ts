import type { Ilp } from "../../ilp/live-ilp.js";
import type { RequestDeclaration } from "../../language/declarations.js";
import type { Assignment } from "../plan.js";
import { sampled } from "./inquiry.js";

/** Names the options that keep others from making way for a request. `suits` tells which hosts it could use, by path. */
export type Restraints = (request: RequestDeclaration, suits: (path: string) => boolean) => string;

export function restraintsAmong({ requests, maxMoves, preempt }: Ilp, assignments: readonly Assignment[]): Restraints {
  if (maxMoves === Infinity && preempt) return () => "";
  const tenants = assignments.flatMap(({ request, resourcePath }) => {
    const weights = requests.get(request)?.weights;
    return weights ? { request, resourcePath, weights } : [];
  });
  const limited = new Set(tenants.filter(({ weights }) => weights.moveRows).map(({ resourcePath }) => resourcePath));
  const protectedOnes = tenants
    .filter(({ weights }) => weights.isProtected)
    .sort((a, b) => a.weights.priority - b.weights.priority);

  function* spared(priority: number, suits: (path: string) => boolean): Iterable<string> {
    for (const { request, resourcePath, weights } of protectedOnes) {
      if (weights.priority > priority) return;
      if (suits(resourcePath)) yield request;
    }
  }

  function isLimited(suits: (path: string) => boolean): boolean {
    for (const path of limited) if (suits(path)) return true;
    return false;
  }

  return ({ priority }, suits) => {
    const names = sampled(spared(priority, suits));
    return (
      (names && `; preempt: false keeps ${names} from being shed for it`) +
      (isLimited(suits) ? `; maxMoves: ${maxMoves} limits how many deployments can make way` : "")
    );
  };
}
