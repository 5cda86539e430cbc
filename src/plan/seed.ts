import * as v from "valibot";
import { checkDeployments } from "../check/check.js";
import { NO_FOOTPRINT } from "../check/totals.js";
import { nameOfSlot, type Slot } from "../check/violation.js";
import { merged } from "../common/merged.js";
import { ModelError } from "../input/errors.js";
import { listOf, notNegative, oneOf, someFields, text } from "../input/validation.js";
import { resourceAt, tryFindResource } from "../language/addresses.js";
import type { Declarations, Resources } from "../language/declarations.js";
import { joinPath, lastNameOf } from "../language/paths.js";
import { type Binding, type Deployment, deploymentFields, type Solution } from "../language/solution.js";
import { amountsIn, type Current } from "./deployments.js";

export const amountsSchema = listOf(someFields({ resourcePath: text, property: text, amount: notNegative }));

/** What runs, as a caller gives it: a solution, or a plan with all that tells its deployments apart. */
export const runningSchema: v.GenericSchema<unknown, Solution> = v.pipe(
  v.custom((input) => !Array.isArray(input), "must be an object, not an array; write { assignments: [...] }"),
  someFields({
    assignments: listOf<Deployment>(
      someFields({
        ...deploymentFields,
        component: v.optional(text),
        resourcePath: v.optional(text),
        consumes: v.optional(amountsSchema),
        /** Snapshots write this. */
        replaced: v.optional(oneOf(["request", "resource"])),
      }),
    ),
  }),
);

type Given = Deployment & Partial<Current>;

/** What runs now, with what a solution leaves out filled in. What the model does not know is stopped or moved later. */
export function seedFrom({ assignments }: Solution, declarations: Declarations, subject: string): Current[] {
  const { resources } = declarations;
  const bySlot = new Map<string, Deployment>();
  for (const deployment of assignments) {
    const slot = nameOfSlot(deployment);
    if (bySlot.has(slot)) throw new ModelError(`${subject} deploys ${slot} more than once`);
    bySlot.set(slot, deployment);
  }

  const seeded = assignments.map((given: Given): Current => {
    const resourcePath = given.resourcePath ?? tryFindResource(resources, given.resource)?.path ?? given.resource;
    return {
      ...given,
      component: given.component ?? componentAt(given, bySlot, declarations),
      resourcePath,
      parts: withBareNames(given.parts, resourcePath, resources),
      provides: {},
      consumes: given.consumes ?? [],
    };
  });
  const isStated = (k: number): boolean => (assignments[k] as Given).consumes !== undefined;
  if (!consumesAnything(declarations) || seeded.every((_, k) => isStated(k))) return seeded;
  return measured(seeded, declarations).map((one, k) => (isStated(k) ? seeded[k] : one));
}

/** The name of the component that a slot is for; "" where the model does not know it. */
export function componentAt(
  { request, path }: Slot,
  bySlot: ReadonlyMap<string, Deployment>,
  { requests }: Declarations,
): string {
  let component = requests.get(request)?.target;
  for (const [depth, instance] of path.entries()) {
    const chosen = bySlot.get(nameOfSlot({ request, path: path.slice(0, depth) }))?.implementation;
    const implementations = component?.implementations ?? [];
    // A provider runs before its user does, and then any user that could need it tells what it is.
    const users = chosen === undefined ? implementations : implementations.filter(({ name }) => name === chosen);
    component = users.flatMap(({ instances }) => instances).find(({ name }) => name === instance)?.component;
  }
  return component?.name ?? "";
}

/** A solution may name a part by a dotted path. */
function withBareNames(parts: readonly Binding[], holder: string, resources: Resources): Binding[] {
  return parts.map(({ instance, resource: given, parts }) => {
    const isBare = !given.includes(".") || resourceAt(resources, joinPath(holder, given));
    const resource = isBare ? given : lastNameOf(given);
    return { instance, resource, parts: withBareNames(parts, joinPath(holder, resource), resources) };
  });
}

function consumesAnything({ catalogue }: Declarations): boolean {
  const components = [...catalogue.components.values()];
  return components.some(({ implementations }) => implementations.some(({ consuming }) => consuming.length > 0));
}

/** With the amounts that the model gives them. */
function measured(deployments: readonly Current[], declarations: Declarations): Current[] {
  const assignments = deployments.map((one) => ({ ...one, resource: one.resourcePath }));
  const { footprints } = checkDeployments(declarations, { assignments });
  return deployments.map((one, k) => {
    const implementations = declarations.catalogue.components.get(one.component)?.implementations;
    const lines = implementations?.find(({ name }) => name === one.implementation)?.consuming.length;
    const isKnown = lines === 0 || (footprints[k] !== NO_FOOTPRINT && footprints[k].consumes.length === lines);
    return isKnown ? merged(one, { consumes: amountsIn(footprints[k]) }) : merged(one, { isUnmeasured: true });
  });
}
