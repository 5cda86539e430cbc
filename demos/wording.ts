import type { Change } from "remapper";

/** `gate` for the root of a request, `gate.detector` for an instance that it requires. */
export function deploymentName({ request, path }: Pick<Change, "request" | "path">): string {
  return [request, ...path].join(".");
}

/** `largeNet on gpu2`, or for a move `largeNet on gpu2 → gpu3`. */
export function describePlacements({ from, to }: Change): string {
  if (from && from.implementation === to?.implementation) {
    return `${from.implementation} on ${from.resource} → ${to.resource}`;
  }
  return [from, to].flatMap((place) => (place ? `${place.implementation} on ${place.resource}` : [])).join(" → ");
}

export function describeChange(change: Change): string {
  return `${change.kind.padEnd(5)} ${deploymentName(change).padEnd(15)} ${describePlacements(change)}`;
}
