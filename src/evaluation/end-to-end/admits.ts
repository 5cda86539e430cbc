import type { Implementation, RequestDeclaration } from "../../language/declarations.js";
import { type Clause, evaluate, holds, type Reference } from "../../language/expression.js";
import type { Bound } from "../hosts/compile.js";

/** As much of a deployment as its clauses can see. */
export interface Deployment {
  readonly path: readonly string[];
  readonly pool: { readonly filter: { readonly implementation: Implementation } };
  readonly fit: { readonly bound: Bound };
}

/** Whether the deployments of a request meet its `requiring` clauses and their own. */
export function admits({ meta, requiring }: RequestDeclaration, deployments: readonly Deployment[]): boolean {
  const byPath = new Map(deployments.map((one) => [one.path.join("."), one]));
  let isMet = true;

  function check(clauses: readonly Clause[], read: (reference: Reference) => number): void {
    isMet &&= clauses.every(({ left, comparator, right }) => holds(read(left), comparator, evaluate(right, read)));
  }

  /** Checks the deployment and all below it, and returns what it provides. */
  function visit(path: readonly string[]): (property: string) => number {
    const deployment = byPath.get(path.join("."));
    if (!deployment) return () => Number.NaN;
    const { instances, providing, requiring } = deployment.pool.filter.implementation;
    const below = new Map(instances.map(({ name }) => [name, visit([...path, name])]));
    const provided = new Map<string, number>();

    function provide(property: string): number {
      const provision = providing.get(property);
      if (provision && !provided.has(property)) provided.set(property, evaluate(provision.value, read));
      return provided.get(property) ?? Number.NaN;
    }

    const read = (reference: Reference): number => {
      if (reference.kind === "meta") return meta.get(reference.name) ?? Number.NaN;
      if (reference.kind === "own") return provide(reference.property);
      if (reference.kind === "instance") return below.get(reference.instance)?.(reference.property) ?? Number.NaN;
      const { type, values } = deployment.fit.bound[reference.part];
      return values[type.properties.indexOf(reference.property)] ?? Number.NaN;
    };
    check(requiring, read);
    return provide;
  }

  const provide = visit([]);
  check(requiring, (read) => (read.kind === "meta" ? (meta.get(read.name) ?? Number.NaN) : provide(read.property)));
  return isMet;
}
