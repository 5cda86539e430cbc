import { RunningSum } from "../../common/sum.js";
import { resourceAt } from "../../language/addresses.js";
import type { Resources } from "../../language/declarations.js";
import { fitsInto } from "../../language/expression.js";
import { type Current, partPathsOf } from "../deployments.js";

/** Something that deployments use up: a host's capacity, or one value of a host or a part. */
export class Account {
  readonly limit: number;
  readonly #used = new RunningSum();

  constructor(limit: number) {
    this.limit = limit;
  }

  /** A negative amount frees that much. */
  book(amount: number): void {
    this.#used.add(amount);
  }

  hasRoomFor(amount: number): boolean {
    return fitsInto(this.#used.value + amount, this.limit);
  }
}

/** How much one deployment takes of each account. */
export type Claims = ReadonlyMap<Account, number>;

export const NO_CLAIMS: Claims = new Map();

/** The accounts of one version of a fleet. Each is opened, with nothing booked, when it is first claimed. */
export class Room {
  readonly #resources: Resources;
  /** By path and property; the capacity has none. */
  readonly #accounts = new Map<string, Map<string | undefined, Account>>();

  constructor(resources: Resources) {
    this.#resources = resources;
  }

  claimsOf(deployment: Current | undefined): Claims {
    if (!deployment) return NO_CLAIMS;
    const claims = new Map<Account, number>();
    const claim = (account: Account, amount: number): void => {
      if (amount > 0 && account.limit < Infinity) claims.set(account, amount);
    };
    claim(this.#account(deployment.resourcePath), 1);
    for (const { resourcePath, property, amount } of deployment.consumes) {
      claim(this.#account(resourcePath, property), amount);
    }
    if (!deployment.isUnmeasured) return claims;
    // For all that is known, it uses up its host and its parts.
    for (const path of [deployment.resourcePath, ...partPathsOf(deployment).values()]) {
      for (const [property, value] of resourceAt(this.#resources, path)?.resource.values ?? []) {
        claim(this.#account(path, property), value);
      }
    }
    return claims;
  }

  /** The host's capacity, and then the value behind each of its amounts. */
  limitsFor({ resourcePath, consumes }: Current): number[] {
    const values = consumes.map((one) => this.#account(one.resourcePath, one.property).limit);
    return [this.#account(resourcePath).limit, ...values];
  }

  /** Books what these deployments take, as far as it can matter to the accounts that are open already. */
  occupy(deployments: Iterable<Current>): void {
    const open = new Set(this.#accounts.keys());
    const matters = ({ resourcePath }: Pick<Current, "resourcePath">): boolean => open.has(resourcePath);
    for (const one of deployments) if (matters(one) || one.consumes.some(matters)) take(this.claimsOf(one));
  }

  #account(path: string, property?: string): Account {
    const accounts = this.#accounts.get(path) ?? new Map<string | undefined, Account>();
    let account = accounts.get(property);
    if (!account) {
      const resource = resourceAt(this.#resources, path)?.resource;
      account = new Account((property === undefined ? resource?.capacity : resource?.values.get(property)) ?? 0);
      this.#accounts.set(path, accounts.set(property, account));
    }
    return account;
  }
}

export function take(claims: Claims): void {
  for (const [account, amount] of claims) account.book(amount);
}

export function release(claims: Claims): void {
  for (const [account, amount] of claims) account.book(-amount);
}

export const fit = (claims: Claims): boolean => [...claims].every(([account, amount]) => account.hasRoomFor(amount));
