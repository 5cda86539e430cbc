import { remembered } from "../../common/collections.js";
import type { Implementation, Part } from "../../language/declarations.js";
import type { Expression } from "../../language/expression.js";
import type { Binding } from "../../language/solution.js";
import type { Conjunction } from "../contracts/algebra.js";
import type { Amounts } from "../contracts/contract.js";
import type { LabelConditions } from "../contracts/labels.js";
import { requireAtMost } from "../limits.js";
import { binderFor, kindsIn, partsReadBy, type Restrictions } from "./bind.js";
import { type Bound, compile, passes, type Test } from "./compile.js";
import type { Hardware } from "./hardware.js";
import { symmetriesOf } from "./symmetry.js";

/** One way to run on a host. */
export interface Fit {
  readonly bound: Bound;
  readonly cost: number;
  /** One for each of the contract's `consuming` lines, where the model packs its hosts. */
  readonly amounts?: readonly number[];
}

/** All that decides how a pool can run on a host. */
export interface Needs {
  readonly implementation: Implementation;
  readonly conditions: Conjunction;
  readonly labels: LabelConditions;
  /** The conditions and those on labels, compiled. */
  readonly tests: readonly Test[];
  readonly cost: Expression;
  readonly amounts: Amounts;
}

export type FitFinder = (host: Hardware, running?: readonly Binding[]) => Fit[];

/**
 * Lists the bindings that differ in what they use up. A part is *contested* if it is consumed, decides an amount, or may
 * bring an overhead. Those are tried on every resource, up to symmetry, and the rest are then bound in the cheapest way.
 */
export function fitFinder(needs: Needs): FitFinder {
  const { implementation, conditions, labels, tests } = needs;
  const { parts } = implementation;
  const { consuming } = needs.amounts;
  const costOf = compile(needs.cost, parts);
  const amountFormulas = consuming.map(({ value }) => compile(value, parts));

  function fitOf(bound: Bound | undefined): Fit | undefined {
    if (!bound || !passes(tests, bound)) return undefined;
    const [cost, amounts] = [costOf(bound), amountFormulas.map((formula) => formula(bound))];
    const isAllowed = Number.isFinite(cost) && amounts.every((amount) => amount >= 0 && amount < Infinity);
    return isAllowed ? { bound, cost, amounts } : undefined;
  }

  if (parts.length === 1) {
    return (host) => {
      const fit = host.type === parts[0].type && fitOf([host]);
      return fit ? [fit] : [];
    };
  }

  const complete = binderFor(implementation, conditions.comparisons, needs.cost, labels.conditions);
  const symmetries = symmetriesOf(needs);
  const consumedParts = consuming.map(({ part }) => part);
  const consumed = withHolders(parts, consumedParts);
  const alwaysContested = [...consumedParts, ...consuming.flatMap(({ value }) => partsReadBy(value))];
  const subject = `the contract ${implementation.name}`;

  return (host, bindings) => {
    if (host.type !== parts[0].type) return [];
    const running = bindings ? resolveBindings(parts, host, bindings) : [];
    if (bindings && consumed.some((part) => !running[part])) return [];
    const isKept = (part: number): boolean => bindings !== undefined && consumed.includes(part);
    const charged = parts.flatMap(({ type }, part) => (typesWithOverhead(host).has(type) ? part : []));
    const contested = withHolders(parts, [...alwaysContested, ...charged]);

    const fixed: (Hardware | undefined)[] = [host];
    /** For each contested part that is bound, the position of its resource in the one around it. */
    const positions: number[] = [];
    const cheapest = new Map<string, Fit>();
    let steps = 0;

    function record(): void {
      const restrictions: Restrictions = { fixed, running };
      const fit = fitOf(contested.length === parts.length - 1 ? ([...fixed] as Bound) : complete(host, restrictions));
      if (!fit) return;
      const addressOf = (part: number): string =>
        part > 0 ? `${addressOf(parts[part].parent)}.${positions[part]}` : "";
      const used = consuming.map(({ part, property }, k) => `${addressOf(part)} ${property} ${fit.amounts?.[k]}`);
      const key = [...used, ...charged.filter((part) => fit.bound[part].overhead > 0).map(addressOf)].sort().join();
      if (fit.cost < (cheapest.get(key)?.cost ?? Infinity)) cheapest.set(key, fit);
      requireAtMost("ways to bind its parts", cheapest.size, subject);
    }

    function bindFrom(index: number): void {
      if (index === contested.length) {
        record();
        return;
      }
      const part = contested[index];
      const holder = fixed[parts[part].parent] as Hardware;
      const kinds = kindsIn(holder);
      const { twin, laterTwins, peers } = symmetries[part];
      // Which of two cordoned resources a running deployment has is not symmetric.
      const isSymmetric = !isKept(part) && !running.some((resource) => resource?.cordoned);
      const first = isSymmetric && twin !== undefined ? positions[twin] + 1 : 0;
      for (let position = first; position < holder.parts.length - (isSymmetric ? laterTwins : 0); position++) {
        requireAtMost("steps to bind its parts", ++steps, subject);
        const resource = holder.parts[position];
        if (resource.type !== parts[part].type || fixed.includes(resource)) continue;
        if ((isKept(part) || resource.cordoned) && resource !== running[part]) continue;
        const isMirrored = (peer: number): boolean =>
          positions[peer] > position && kinds[positions[peer]] === kinds[position];
        if (isSymmetric && peers.some(isMirrored)) continue;
        [fixed[part], positions[part]] = [resource, position];
        bindFrom(index + 1);
        fixed[part] = undefined;
      }
    }

    bindFrom(0);
    return [...cheapest.values()];
  };
}

/** These parts and those around them, in order, without the host. */
function withHolders(parts: readonly Part[], some: readonly number[]): number[] {
  const all = new Set<number>();
  for (const part of some) for (let above = part; above > 0; above = parts[above].parent) all.add(above);
  return [...all].sort((a, b) => a - b);
}

const typesWithOverhead = remembered(
  ({ parts }: Hardware): ReadonlySet<Hardware["type"]> =>
    new Set(parts.flatMap((part) => [...(part.overhead > 0 ? [part.type] : []), ...typesWithOverhead(part)])),
);

/** The resource that each part is bound to, where the host still has it. */
export function resolveBindings(
  parts: readonly Part[],
  host: Hardware,
  bindings: readonly Binding[],
): (Hardware | undefined)[] {
  const resources: (Hardware | undefined)[] = [host];
  const inside: (readonly Binding[] | undefined)[] = [bindings];
  for (const { name, parent } of parts.slice(1)) {
    const binding = inside[parent]?.find(({ instance }) => instance === name);
    inside.push(binding?.parts);
    resources.push(resources[parent]?.parts.find((part) => part.name === binding?.resource));
  }
  return resources;
}
