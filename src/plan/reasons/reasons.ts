import type { Pause } from "../../common/ticks.js";
import { listed } from "../../common/wording.js";
import type { Ilp } from "../../ilp/live-ilp.js";
import type { RequestDeclaration } from "../../language/declarations.js";
import { printDemands } from "../../language/print/clause.js";
import type { Assignment, Unserved } from "../plan.js";
import { CountingInquiry } from "./counting.js";
import { type Alone, type Case, EFFORT, type Inquiry } from "./inquiry.js";
import { PackingInquiry } from "./packed/packing-inquiry.js";

/** Requests that ask for the same, and so have the same reason. */
interface Kind {
  readonly example: Case;
  alone: Alone;
}

/** Why these requests are not served beside `assignments`; without those, why no plan serves them all. */
export async function reasonsFor(
  ilp: Ilp,
  names: readonly string[],
  assignments: readonly Assignment[] | undefined,
  pause: Pause,
): Promise<Unserved[]> {
  const kinds = new Map<string, Kind>();
  const cases = names.flatMap((name) => {
    const [request, entry] = [ilp.declarations.requests.get(name), ilp.requests.get(name)];
    if (!request || !entry) return [];
    const example = { request, root: entry.choices.root, isRelaxed: entry.choices.admits !== undefined };
    const key = keyOf(request);
    const kind = kinds.get(key) ?? { example, alone: {} };
    kinds.set(key, kind);
    return { request, root: kind.example.root, isRelaxed: example.isRelaxed, kind };
  });

  const effort = Math.min(EFFORT.forEach, EFFORT.forAll / kinds.size);
  const inquiry: Inquiry = ilp.packed ? new PackingInquiry(ilp, effort) : new CountingInquiry(ilp, effort);
  const beside = assignments && inquiry.beside(assignments);
  for (const kind of kinds.values()) {
    await pause();
    kind.alone = inquiry.alone(kind.example);
    if (beside && !kind.alone.reason) kind.alone = { reason: beside(kind.example) };
  }

  const findings = cases.map(({ request, kind }): Alone & { readonly name: string } =>
    // One that can stay as it is fits, even if that is on a cordoned host.
    !beside && ilp.requests.get(request.name)?.kept
      ? { name: request.name, fits: true }
      : { name: request.name, ...kind.alone },
  );
  const culprits = findings.filter(({ reason }) => reason);
  const cause =
    culprits.length > 0 ? `${listed(culprits, ({ name }) => name)} cannot be served` : inquiry.conflictAmong(cases);
  const despiteFitting = `it would fit by itself, but ${cause}`;
  return findings.map(({ name, reason, fits }) => ({
    request: name,
    reason: reason ?? (fits ? despiteFitting : cause),
  }));
}

function keyOf(request: RequestDeclaration): string {
  let key = `${request.target.name} ${request.priority}`;
  for (const [name, value] of request.meta) key += ` ${name}=${Object.is(value, -0) ? "-0" : value}`;
  for (const [label, text] of request.labels) key += ` ${label}=${JSON.stringify(text)}`;
  return `${key} ${printDemands(request).join("\n")}`;
}
