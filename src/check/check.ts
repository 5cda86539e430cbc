import { quote } from "../common/wording.js";
import type { FoundResource } from "../language/addresses.js";
import type { Component, Declarations, RequestDeclaration } from "../language/declarations.js";
import type { Deployment, Solution } from "../language/solution.js";
import { checkBindings, checkHosts } from "./hardware.js";
import { checkClause, checkConsumption, checkLabelClause, checkPlacing } from "./lines.js";
import { checkUsage, type Footprint, NO_FOOTPRINT, objectiveOf, overheadsOf } from "./totals.js";
import { evaluateProvisions, type Read, type Values } from "./values.js";
import { type Slot, suggestAfter, type Violation, violationAt } from "./violation.js";

export interface Verdict {
  readonly valid: boolean;
  /** Null where the solution is not valid. */
  readonly objective: number | null;
  readonly violations: readonly Violation[];
}

interface Findings extends Verdict {
  /** One for each of the solution's assignments. */
  readonly footprints: readonly Footprint[];
}

/** The solution's deployments at and below one slot. */
interface Tree {
  /** Into the solution's assignments; undefined where the solution leaves this slot empty. */
  index?: number;
  readonly children: Map<string, Tree>;
}

interface Check {
  readonly declarations: Declarations;
  readonly deployments: readonly Deployment[];
  readonly hosts: readonly (FoundResource | undefined)[];
  readonly violations: Violation[];
  /** By deployment. */
  readonly footprints: Footprint[];
  readonly known?: Known;
}

/** By deployment: its footprint, if it was found valid for the same request, with the same bindings to the same resources. */
export type Known = readonly (Footprint | undefined)[];

/** Judges a solution by the rules of the language alone, so that it can catch a wrong formulation. */
export function checkDeployments(declarations: Declarations, solution: Solution): Findings {
  const { requests, resources, catalogue } = declarations;
  const deployments = solution.assignments;
  const violations: Violation[] = [];
  const trees = arrange(deployments, violations);
  const hosts = checkHosts(resources, deployments, violations);
  const footprints = deployments.map(() => NO_FOOTPRINT);
  const check: Check = { declarations, deployments, hosts, violations, footprints, known: undefined };

  for (const request of requests.values()) checkRequest(check, request, trees.get(request.name));
  for (const [name, tree] of trees) {
    if (requests.has(name)) continue;
    reportExtra(check, tree, `unknown request ${quote(name)}${suggestAfter(violations)(name, requests.keys())}`);
  }
  checkUsage(footprints, violations);

  const valid = violations.length === 0;
  return { valid, objective: valid ? objectiveOf(catalogue.objective, footprints) : null, violations, footprints };
}

/**
 * All that concerns one request alone, for deployments that `checkHosts` gave these hosts. What they share with
 * others is left to that and to `checkUsage`. A deployment is not judged again if it and all below it are `known`.
 */
export function checkOneRequest(
  declarations: Declarations,
  request: RequestDeclaration,
  deployments: readonly Deployment[],
  hosts: readonly (FoundResource | undefined)[],
  violations: Violation[],
  known?: Known,
): Footprint[] {
  const footprints = deployments.map(() => NO_FOOTPRINT);
  const tree = arrange(deployments, violations).get(request.name);
  checkRequest({ declarations, deployments, hosts, violations, footprints, known }, request, tree);
  return footprints;
}

/** One tree for each request that the solution names. */
function arrange(deployments: readonly Deployment[], violations: Violation[]): Map<string, Tree> {
  const forest: Tree = { children: new Map() };
  deployments.forEach((deployment, index) => {
    const tree = deployment.path.reduce(branch, branch(forest, deployment.request));
    if (tree.index === undefined) tree.index = index;
    else violations.push(violationAt(deployment, "duplicate", "is deployed more than once"));
  });
  return forest.children;
}

function branch(tree: Tree, name: string): Tree {
  const child = tree.children.get(name) ?? { children: new Map() };
  tree.children.set(name, child);
  return child;
}

function checkRequest(check: Check, request: RequestDeclaration, tree: Tree | undefined): void {
  const root: Slot = { request: request.name, path: [] };
  const provided = checkSlot(check, request, request.target, tree, () => root);
  if (!provided) return;
  const read: Read = (reference) =>
    (reference.kind === "meta" ? request.meta.get(reference.name) : provided.get(reference.property)) ?? Number.NaN;
  const subject = { slot: root, read, bound: [], labels: request.labels, violations: check.violations };
  for (const clause of request.requiring) checkClause(subject, clause);
  for (const clause of request.labelClauses) checkLabelClause(subject, clause);
}

/** Returns what the slot's deployment provides, or undefined where it has none that the model knows. */
function checkSlot(
  check: Check,
  request: RequestDeclaration,
  component: Component,
  tree: Tree | undefined,
  slot: () => Slot,
): Values | undefined {
  const { declarations, violations } = check;
  if (tree?.index === undefined) {
    violations.push(violationAt(slot(), "missing", `needs a deployment of ${component.name}, and has none`));
    if (tree) reportExtra(check, tree, "the instance that would require it is not deployed");
    return undefined;
  }

  const deployment = check.deployments[tree.index];
  const implementation = component.implementations.find(({ name }) => name === deployment.implementation);
  if (!implementation) {
    const known = component.implementations.map(({ name }) => name);
    const suggestion = suggestAfter(violations)(deployment.implementation, known);
    const problem = `${component.name} has no implementation "${deployment.implementation}"`;
    violations.push(violationAt(deployment, "implementation", problem + suggestion));
    return undefined;
  }

  const instances = new Map<string, Values | undefined>();
  for (const { name, component: required } of implementation.instances) {
    const below = (): Slot => ({ request: request.name, path: [...deployment.path, name] });
    instances.set(name, checkSlot(check, request, required, tree.children.get(name), below));
  }
  for (const [name, child] of tree.children) {
    if (!instances.has(name)) reportExtra(check, child, `${implementation.name} requires no instance "${name}"`);
  }

  const known = check.known?.[tree.index];
  if (
    known &&
    [...tree.children.values()].every(({ index = -1 }) => check.footprints[index] === check.known?.[index])
  ) {
    check.footprints[tree.index] = known;
    return known.values;
  }

  const host = check.hosts[tree.index];
  const bound = host ? checkBindings(declarations.resources, deployment, implementation, host, violations) : [];
  const { provided, read } = evaluateProvisions(implementation, request.meta, bound, instances);
  const subject = { slot: deployment, implementation, read, bound, labels: request.labels, violations };
  const hostOf = (instance: string): FoundResource | undefined => check.hosts[tree.children.get(instance)?.index ?? -1];
  for (const clause of implementation.requiring) checkClause(subject, clause);
  for (const clause of implementation.labelClauses) checkLabelClause(subject, clause);
  for (const line of implementation.placing) checkPlacing(subject, line, hostOf);
  const consumes = implementation.consuming.flatMap((line) => checkConsumption(subject, line));

  const { property } = declarations.catalogue.objective;
  if (!Number.isFinite(provided.get(property) ?? 0)) {
    violations.push(
      violationAt(deployment, "objective", `the ${property} of ${implementation.name} is missing or not finite`),
    );
  }
  check.footprints[tree.index] = {
    values: provided,
    provides: finiteOnly(provided),
    consumes,
    overheads: overheadsOf(bound),
  };
  return provided;
}

function reportExtra(check: Check, tree: Tree, problem: string): void {
  if (tree.index !== undefined) check.violations.push(violationAt(check.deployments[tree.index], "extra", problem));
  for (const child of tree.children.values()) reportExtra(check, child, problem);
}

function finiteOnly(values: Values): Values {
  const isPlain = (value: number): boolean => Number.isFinite(value) && !Object.is(value, -0);
  if ([...values.values()].every(isPlain)) return values;
  const finite = new Map<string, number>();
  for (const [property, value] of values) if (Number.isFinite(value)) finite.set(property, value + 0);
  return finite;
}
