import { groupBy } from "../common/collections.js";
import { quote } from "../common/wording.js";
import type { Suggest } from "../input/spelling.js";
import { type FoundResource, joinPath, tryFindResource, whyNotFound } from "../language/addresses.js";
import type { Implementation, ResourceDeclaration, Resources } from "../language/declarations.js";
import type { Binding, Deployment } from "../language/solution.js";
import { nameOfSlot, suggestAfter, type Violation, violationAt } from "./violation.js";

export type Located = Omit<FoundResource, "available">;

/** The resource for each of an implementation's parts that has a fitting one; the first is the host. */
export type Bound = readonly (Located | undefined)[];

/** Checks that each deployment's host exists, is online and has room, and returns the hosts in the same order. */
export function checkHosts(
  resources: Resources,
  deployments: readonly Deployment[],
  violations: Violation[],
): (FoundResource | undefined)[] {
  const loads = new Map<string, number>();
  const overfull = new Set<string>();
  const hosts = deployments.map((deployment) => {
    const { resource } = deployment;
    const host = tryFindResource(resources, resource);
    if (!host) {
      const problem = whyNotFound(resources, resource, suggestAfter(violations));
      violations.push(violationAt(deployment, "binding", problem, { resource }));
      return undefined;
    }
    if (!host.available) {
      const state = host.resource.offline ? "is offline" : "is inside a resource that is offline";
      violations.push(violationAt(deployment, "offline", `its host ${quote(resource)} ${state}`, { resource }));
    }
    const load = (loads.get(host.path) ?? 0) + 1;
    loads.set(host.path, load);
    if (load > host.resource.capacity) overfull.add(host.path);
    return host;
  });
  if (overfull.size === 0) return hosts;

  for (const [path, indexes] of groupBy(hosts.keys(), (index) => hosts[index]?.path ?? "")) {
    if (!overfull.has(path)) continue;
    const capacity = hosts[indexes[0]]?.resource.capacity;
    const guests = indexes.map((index) => deployments[index]);
    const { resource } = guests[0];
    const message = `${quote(resource)} has capacity ${capacity} but holds ${guests.length}: ${guests.map(nameOfSlot).join(", ")}`;
    violations.push({ kind: "capacity", message, resource, left: guests.length, right: capacity });
  }
  return hosts;
}

/** Checks a deployment's bindings. */
export function checkBindings(
  resources: Resources,
  deployment: Deployment,
  implementation: Implementation,
  host: FoundResource,
  violations: Violation[],
): Bound {
  const { parts } = implementation;
  const bound: (Located | undefined)[] = parts.map(() => undefined);
  const report = (kind: "binding" | "offline", problem: string, resource?: string): void => {
    violations.push(violationAt(deployment, kind, problem, resource === undefined ? {} : { resource }));
  };

  function bind(index: number, located: Located, binding: Omit<Binding, "instance">): void {
    const { resource } = located;
    const { name, type } = parts[index];
    if (resource.type !== type) {
      const problem = `"${name}" needs a ${type.name}, but ${quote(binding.resource)} is a ${resource.type.name}`;
      report("binding", problem, binding.resource);
      return;
    }
    bound[index] = located;
    bindParts(index, located, binding);
  }

  function bindParts(parent: number, holder: Located, outer: Omit<Binding, "instance">): void {
    const unbound = new Map<string, number>();
    for (let index = parent + 1; index < parts.length && parts[index].parent >= parent; index++) {
      if (parts[index].parent === parent) unbound.set(parts[index].name, index);
    }
    for (const binding of outer.parts) {
      const { instance, resource: name } = binding;
      const index = unbound.get(instance);
      if (index === undefined) {
        report("binding", whyNotBindable(implementation, parent, instance, suggestAfter(violations)), name);
        continue;
      }
      unbound.delete(instance);
      const resource = findPart(resources, holder.resource, name);
      if (!resource) {
        report(
          "binding",
          `"${instance}" is bound to ${quote(name)}, which is not directly inside ${quote(outer.resource)}`,
          name,
        );
        continue;
      }
      const sibling = bound.findIndex((other, at) => other?.resource === resource && parts[at].parent === parent);
      if (sibling >= 0)
        report("binding", `"${parts[sibling].name}" and "${instance}" are both bound to ${quote(name)}`, name);
      if (resource.offline) report("offline", `"${instance}" is bound to ${quote(name)}, which is offline`, name);
      bind(
        index,
        { resource, path: joinPath(holder.path, resource.name), chain: [...holder.chain, resource] },
        binding,
      );
    }
    for (const name of unbound.keys()) report("binding", `the part "${name}" of ${implementation.name} is not bound`);
  }

  if (deployment.hostInstance !== parts[0].name) {
    const problem = `${implementation.name} calls its host "${parts[0].name}", not "${deployment.hostInstance}"`;
    report("binding", problem, deployment.resource);
  }
  bind(0, host, deployment);
  return bound;
}

function whyNotBindable(implementation: Implementation, parent: number, instance: string, suggest: Suggest): string {
  const known = implementation.parts.filter((part) => part.parent === parent).map((part) => part.name);
  if (known.includes(instance)) return `the part "${instance}" is bound more than once`;
  const holder = implementation.parts[parent].name;
  return `${implementation.name} has no part "${instance}" in "${holder}"${suggest(instance, known)}`;
}

/** A part goes by its own name, or by a dotted path. */
function findPart(resources: Resources, holder: ResourceDeclaration, name: string): ResourceDeclaration | undefined {
  const named = holder.parts.find((part) => part.name === name);
  if (named || !name.includes(".")) return named;
  const resource = tryFindResource(resources, name)?.resource;
  return holder.parts.find((part) => part === resource);
}
