import * as v from "valibot";
import { nameOfSlot } from "../check/violation.js";
import { ModelError } from "../input/errors.js";
import { listOf, someFields, text } from "../input/validation.js";
import { tryFindResource } from "../language/addresses.js";
import type { Component, Declarations } from "../language/declarations.js";
import { type Deployment, deploymentFields, type Solution } from "../language/solution.js";
import type { Assignment } from "./plan.js";

/** What runs, as a caller gives it: a solution, or a plan with all that tells its deployments apart. */
export const runningSchema: v.GenericSchema<unknown, Solution> = someFields({
  assignments: listOf<Deployment>(
    someFields({ ...deploymentFields, component: v.optional(text), resourcePath: v.optional(text) }),
  ),
});

/** What runs now, as assignments. It need not be valid: what the model does not know is stopped or moved. */
export function seedFrom(
  { assignments }: Solution,
  { requests, resources }: Declarations,
  subject: string,
): Assignment[] {
  const bySlot = new Map<string, Deployment>();
  for (const deployment of assignments) {
    const slot = nameOfSlot(deployment);
    if (bySlot.has(slot)) throw new ModelError(`${subject} deploys ${slot} more than once`);
    bySlot.set(slot, deployment);
  }

  function componentAt({ request, path }: Deployment): Component | undefined {
    let component = requests.get(request)?.target;
    for (const [depth, instance] of path.entries()) {
      const chosen = bySlot.get(nameOfSlot({ request, path: path.slice(0, depth) }))?.implementation;
      const implementation = component?.implementations.find(({ name }) => name === chosen);
      component = implementation?.instances.find(({ name }) => name === instance)?.component;
    }
    return component;
  }

  return assignments.map((deployment: Deployment & Partial<Assignment>) => ({
    ...deployment,
    component: deployment.component ?? componentAt(deployment)?.name ?? "",
    resourcePath:
      deployment.resourcePath ?? tryFindResource(resources, deployment.resource)?.path ?? deployment.resource,
    provides: {},
  }));
}
