import type {
  Component,
  Declarations,
  Implementation,
  RequestDeclaration,
  ResourceDeclaration,
} from "../language/declarations.js";
import { type Clause, evaluate, holds } from "../language/expression.js";
import { printClause } from "../language/print/clause.js";
import type { Deployment, Solution } from "../language/solution.js";
import { checkBindings, checkHosts } from "./hardware.js";
import { evaluateProvisions, objectiveOf, type Read, type Values } from "./values.js";
import { type Slot, suggestAfter, type Violation, violationAt } from "./violation.js";

export interface Verdict {
  readonly valid: boolean;
  /** Null where the solution is not valid. */
  readonly objective: number | null;
  readonly violations: readonly Violation[];
}

interface Findings extends Verdict {
  /** For each of the solution's assignments, the finite values that it provides. */
  readonly provides: readonly Values[];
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
  readonly hosts: readonly (ResourceDeclaration | undefined)[];
  readonly violations: Violation[];
  /** By deployment; NaN stands for a value that could not be computed. */
  readonly provided: Values[];
}

const nothing: Values = new Map();

/** Judges a solution by the rules of the language alone, so that it can catch a wrong formulation. */
export function checkDeployments(declarations: Declarations, solution: Solution): Findings {
  const { requests, resources, catalogue } = declarations;
  const deployments = solution.assignments;
  const violations: Violation[] = [];
  const trees = arrange(deployments, violations);
  const hosts = checkHosts(resources, deployments, violations);
  const check: Check = { declarations, deployments, hosts, violations, provided: deployments.map(() => nothing) };

  for (const request of requests.values()) checkRequest(check, request, trees.get(request.name));
  for (const [name, tree] of trees) {
    if (requests.has(name)) continue;
    reportExtra(check, tree, `unknown request "${name}"${suggestAfter(violations)(name, requests.keys())}`);
  }

  const valid = violations.length === 0;
  const objective = valid ? objectiveOf(catalogue.objective, check.provided) : null;
  return { valid, objective, violations, provides: check.provided.map(finiteOnly) };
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
  for (const clause of request.requiring) checkClause(check, root, clause, read);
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

  const host = check.hosts[tree.index];
  const bound = host ? checkBindings(declarations.resources, deployment, implementation, host, violations) : [];
  const { provided, read } = evaluateProvisions(implementation, request.meta, bound, instances);
  for (const clause of implementation.requiring) checkClause(check, deployment, clause, read, implementation);

  const { property } = declarations.catalogue.objective;
  if (!Number.isFinite(provided.get(property) ?? 0)) {
    violations.push(
      violationAt(deployment, "objective", `the ${property} of ${implementation.name} is missing or not finite`),
    );
  }
  check.provided[tree.index] = provided;
  return provided;
}

function reportExtra(check: Check, tree: Tree, problem: string): void {
  if (tree.index !== undefined) check.violations.push(violationAt(check.deployments[tree.index], "extra", problem));
  for (const child of tree.children.values()) reportExtra(check, child, problem);
}

function checkClause(check: Check, slot: Slot, clause: Clause, read: Read, implementation?: Implementation): void {
  const left = read(clause.left);
  const right = evaluate(clause.right, read);
  if (holds(left, clause.comparator, right)) return;
  const text = printClause(clause, implementation);
  const owner = implementation?.name ?? "the request";
  const problem = `${owner} requires ${text}, but the left side is ${spell(left)} and the right side is ${spell(right)}`;
  check.violations.push(
    violationAt(slot, "clause", problem, { clause: text, left: orNull(left), right: orNull(right) }),
  );
}

const spell = (value: number): string => (Number.isNaN(value) ? "missing or undefined" : String(value));

// Adding 0 turns -0, which JSON cannot hold, into 0.
const orNull = (value: number): number | null => (Number.isFinite(value) ? value + 0 : null);

function finiteOnly(values: Values): Values {
  const finite = new Map<string, number>();
  for (const [property, value] of values) if (Number.isFinite(value)) finite.set(property, value + 0);
  return finite;
}
