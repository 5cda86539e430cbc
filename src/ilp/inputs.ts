import { type IObservableValue, observable } from "mobx";
import type { Ids } from "../common/ids.js";
import { merged } from "../common/merged.js";
import { areAlike, type Host } from "../evaluation/hosts/hardware.js";
import { type HostState, hasOverhead, haveSameState, hostReader, packsHosts } from "../evaluation/hosts/host.js";
import { requireAtMost } from "../evaluation/limits.js";
import { countResources, joinPath, layoutOf } from "../language/addresses.js";
import type {
  Catalogue,
  Declarations,
  Objective,
  RequestDeclaration,
  ResourceDeclaration,
} from "../language/declarations.js";
import { requestsAlike } from "../language/relevance.js";
import type { Deployed, Origin } from "./running.js";

/**
 * What blocks are computed from: an observable for each request and host that changes only when its block must. They
 * are kept apart from the model's, so that an engine can try a change before the model commits it, or one that is never made.
 * Write to them inside an action.
 */
export class Inputs {
  readonly hosts = observable.map<string, Host>([], { deep: false });
  readonly requests = observable.map<string, RequestDeclaration>([], { deep: false });
  readonly running = observable.map<string, readonly Deployed[]>([], { deep: false });
  /** For those of `running` that come from a plan. It only saves work, so it need not be observable. */
  readonly origins = new WeakMap<readonly Deployed[], Origin>();
  /** Whether hosts are bins: some contract consumes or places, or some host or part has an overhead. */
  readonly isPacked = observable.box(false);
  readonly catalogue: IObservableValue<Catalogue>;
  readonly objective: IObservableValue<Objective>;
  declarations: Declarations;
  readonly #hostsWithOverhead = new Set<string>();
  #revisions = 0;
  readonly #rows: Ids;
  #readHost: (chain: readonly ResourceDeclaration[]) => HostState;
  /** The paths of the hosts inside each top-level resource. */
  readonly #hostsIn = new Map<string, readonly string[]>();

  constructor({ catalogue }: Declarations, rows: Ids) {
    this.declarations = { catalogue, resources: new Map(), requests: new Map() };
    this.catalogue = observable.box(catalogue, { deep: false });
    this.objective = observable.box(catalogue.objective, { deep: false });
    this.#rows = rows;
    this.#readHost = hostReader(catalogue);
  }

  load(next: Declarations): void {
    if (layoutOf(next.resources) !== layoutOf(this.declarations.resources)) {
      const hosts = countResources(next.resources.values(), ({ type }) => type.container);
      requireAtMost("hosts", hosts);
    }
    // Other contracts may read other values of any host.
    const isAllStale = next.catalogue !== this.declarations.catalogue;
    if (isAllStale) this.#readHost = hostReader(next.catalogue);
    this.catalogue.set(next.catalogue);
    this.objective.set(next.catalogue.objective);
    forEachDifference(
      this.declarations.resources,
      next.resources,
      (name, top) => this.#loadHosts(name, top),
      isAllStale,
    );
    forEachDifference(this.declarations.requests, next.requests, (name, request) => {
      const known = this.requests.get(name);
      if (!request) this.requests.delete(name);
      else if (!known || !requestsAlike(known, request)) this.requests.set(name, request);
    });
    this.isPacked.set(this.#hostsWithOverhead.size > 0 || packsHosts(next.catalogue));
    this.declarations = next;
  }

  #loadHosts(name: string, top: ResourceDeclaration | undefined): void {
    const paths: string[] = [];
    const isUnchanged = top === this.declarations.resources.get(name);
    const visit = (chain: readonly ResourceDeclaration[], path: string): void => {
      const { type, parts } = chain[chain.length - 1];
      if (type.container) {
        paths.push(path);
        this.#loadHost(path, this.#readHost(chain), isUnchanged);
      }
      for (const part of parts) visit([...chain, part], joinPath(path, part.name));
    };
    if (top) visit([top], joinPath("", name));

    const remaining = new Set(paths);
    for (const path of this.#hostsIn.get(name) ?? []) {
      const host = this.hosts.get(path);
      if (!host || remaining.has(path)) continue;
      this.hosts.delete(path);
      this.#hostsWithOverhead.delete(path);
      this.#rows.release([host.id]);
    }
    if (top) this.#hostsIn.set(name, paths);
    else this.#hostsIn.delete(name);
  }

  #loadHost(path: string, fresh: HostState, isUnchanged: boolean): void {
    const known = this.hosts.get(path);
    const hardware = known && areAlike(known.hardware, fresh.hardware, true) ? known.hardware : fresh.hardware;
    if (known?.hardware === hardware && haveSameState(known, fresh)) return;
    if (hasOverhead(fresh)) this.#hostsWithOverhead.add(path);
    else this.#hostsWithOverhead.delete(path);
    const revision = known && (isUnchanged || known.hardware === hardware) ? known.revision : ++this.#revisions;
    this.hosts.set(path, merged(fresh, { path, id: known?.id ?? this.#rows.take(), hardware, revision }));
  }
}

/** Visits the keys that went, with undefined, and then those that came or changed, or `all` the others. */
function forEachDifference<Value>(
  before: ReadonlyMap<string, Value>,
  after: ReadonlyMap<string, Value>,
  visit: (key: string, value: Value | undefined) => void,
  all = false,
): void {
  if (before === after && !all) return;
  for (const key of before.keys()) if (!after.has(key)) visit(key, undefined);
  for (const [key, value] of after) if (all || before.get(key) !== value) visit(key, value);
}
