import { runInAction } from "mobx";
import { type Derived, derived } from "../common/derived.js";
import { Ids } from "../common/ids.js";
import type { Choices } from "../evaluation/choices.js";
import { type Batch, Pools } from "../evaluation/hosts/pools.js";
import { requireAtMost } from "../evaluation/limits.js";
import type { Declarations } from "../language/declarations.js";
import type { Block } from "../solver/problem/block.js";
import { BinTypes, kindOf } from "./bins/bin-types.js";
import { endToEndIn } from "./end-to-end.js";
import type { Formulation, HostBlock } from "./formulation.js";
import { Gatherer } from "./gather.js";
import { Inputs } from "./inputs.js";
import { MoveLimit } from "./move-limit.js";
import { type Graph, hostNode, type Policy, type RequestEntry, type RequestNode, requestNode } from "./nodes.js";
import type { Deployed, Origin } from "./running.js";
import { requireFewColumns } from "./size/columns.js";
import { requireSmallTrees } from "./size/trees.js";
import { WorkCounters } from "./work.js";

/** Up to here, the solver chooses exactly among equally good plans. That takes stay columns and more solves. */
const SMALL_FLEET = { hosts: 40, requests: 24 };

/** One version of a model as blocks. Immutable. */
export interface Ilp {
  readonly declarations: Declarations;
  readonly requests: ReadonlyMap<string, RequestEntry>;
  readonly hosts: ReadonlyMap<string, HostBlock>;
  readonly batches: readonly Batch[];
  readonly blocks: readonly Block[];
  readonly flow: boolean;
  /** Whether the hosts are bins. */
  readonly packed: boolean;
  /** Infinity for no limit. */
  readonly maxMoves: number;
  readonly preempt: boolean;
  /** Every row's number is less than this. */
  readonly rowCount: number;
  readonly size: { readonly columns: number; readonly rows: number };
}

/** The ILP of a changing model, as computed values: a block is computed anew only when something that it read changed. */
export class LiveIlp {
  readonly #formulation: Formulation;
  readonly #graph: Graph;
  readonly #rows = new Ids();
  readonly #pools = new Pools(this.#rows);
  readonly #inputs: Inputs;
  readonly #requests = new Map<string, RequestNode>();
  readonly #hosts = new Map<string, Derived<HostBlock>>();
  readonly #moveLimit: MoveLimit;
  readonly #ofRequests: Gatherer<RequestEntry>;
  readonly #ofHosts: Gatherer<HostBlock>;
  #work = new WorkCounters();

  /** With `canRelax`, end-to-end values that are too many to enumerate are left to the tree solver. */
  constructor(declarations: Declarations, formulation: Formulation, policy: Policy, canRelax = false) {
    this.#formulation = formulation;
    this.#ofRequests = new Gatherer("columns for requests", !formulation.flow);
    this.#ofHosts = new Gatherer(formulation.columnLimit, !formulation.flow);
    this.#inputs = new Inputs(declarations, this.#rows);
    const shared = { formulation, policy, inputs: this.#inputs, rows: this.#rows, pools: this.#pools };
    this.#moveLimit = new MoveLimit(policy, this.#rows, () =>
      Array.from(this.#inputs.requests.keys(), (name) => [name, this.#requestNode(name).kept.get() ?? []]),
    );
    this.#graph = {
      ...shared,
      binTypes: new BinTypes(),
      endToEnd: formulation.flow ? endToEndIn(this.#inputs, canRelax) : undefined,
      batches: () => this.#batches.get(),
      moveRowsOf: (request) => this.#moveLimit.rowsOf(request),
      breaksTies: () => this.#isSmall.get(),
      work: () => this.#work,
    };
  }

  /** Throws a `ModelError` where it cannot be solved, and then goes back to the version before. */
  of(declarations: Declarations): Ilp {
    return runInAction(() => {
      const before = this.#inputs.declarations;
      const work = this.#work;
      const started = performance.now();
      const fresh = new WorkCounters();
      try {
        this.#work = fresh;
        const ilp = this.#load(declarations);
        fresh.milliseconds = performance.now() - started;
        work.add(fresh);
        return ilp;
      } catch (error) {
        this.#pools.tidy();
        this.#load(before);
        throw error;
      } finally {
        this.#work = work;
      }
    });
  }

  /** The ILP of a version that the model does not have. The work on it is returned, and leaves no trace. */
  supposing(declarations: Declarations): { readonly ilp: Ilp; readonly work: WorkCounters } {
    const actual = this.of(this.#inputs.declarations).declarations;
    const work = this.takeWork();
    try {
      return { ilp: this.of(declarations), work: this.takeWork() };
    } finally {
      this.of(actual);
      this.#work = work;
    }
  }

  /** What runs now for one request. What depends on it is computed at once, so that the caller can spread the work. */
  setRunning(request: string, deployments: readonly Deployed[] | undefined, origin?: Origin): void {
    if (deployments && origin) this.#inputs.origins.set(deployments, origin);
    runInAction(() => {
      if (deployments) this.#inputs.running.set(request, deployments);
      else this.#inputs.running.delete(request);
      this.#requests.get(request)?.entry.get();
    });
  }

  /** Counts work that `takeWork` took toward the next plan, since its own was discarded. */
  returnWork(work: WorkCounters): void {
    this.#work.add(work);
  }

  takeWork(): WorkCounters {
    const work = this.#work;
    this.#work = new WorkCounters();
    return work;
  }

  #load(declarations: Declarations): Ilp {
    const { requests, hosts } = this.#inputs;
    const isNew = declarations !== this.#inputs.declarations;
    if (isNew) requireSmallTrees(declarations.requests);
    const hasOtherRequests = declarations.requests !== this.#inputs.declarations.requests;
    this.#inputs.load(declarations);
    if (hasOtherRequests) this.#forgetRequests(requests);
    const batches = this.#batches.get();
    if (isNew) this.#forecast(batches);
    const [ofRequests, ofHosts] = [this.#requestBlocks.get(), this.#hostBlocks.get()];
    if (this.#hosts.size > hosts.size) {
      for (const path of this.#hosts.keys()) if (!ofHosts.byName.has(path)) this.#hosts.delete(path);
    }

    const { flow, columnLimit } = this.#formulation;
    const pools = flow ? batches.reduce((count, batch) => count + batch.pools.length, 0) : 0;
    const size = { columns: ofRequests.columns + ofHosts.columns, rows: ofRequests.rows + ofHosts.rows + pools };
    requireAtMost(columnLimit, size.columns);
    if (this.#inputs.isPacked.get() && ofRequests.blocks.some(({ budget }) => budget)) {
      const ways = ofHosts.blocks.reduce((count, { bin }) => count + (bin?.type.pools.length ?? 0), 0);
      requireAtMost("ways to run on all hosts", ways);
    }
    const blocks = ofHosts.blocks.concat(ofRequests.blocks, this.#moveLimit.block ?? []);
    const rowCount = this.#rows.count;
    const { maxMoves = Infinity, preempt = true } = this.#graph.policy;
    return {
      declarations,
      requests: ofRequests.byName,
      hosts: ofHosts.byName,
      batches,
      blocks,
      flow,
      packed: this.#inputs.isPacked.get(),
      maxMoves,
      preempt,
      rowCount,
      size,
    };
  }

  #forecast(batches: readonly Batch[]): void {
    const { hosts } = this.#inputs;
    const requests = (): Choices[] => [...this.#requests.values()].map(({ choices }) => choices.get());
    const weights = this.#formulation.forecast({ requests, batches, hosts: hosts.size });
    // Bins of one kind are evaluated once, and share their columns.
    const byKind = this.#inputs.isPacked.get() && this.#formulation.flow;
    const evaluated = byKind ? new Map(Array.from(hosts.values(), (host) => [kindOf(host.hardware), host])) : hosts;
    const pools = batches.reduce((count, batch) => count + batch.pools.length, 0);
    if (byKind) requireAtMost("pools times kinds of host", pools * evaluated.size);
    requireAtMost("contract evaluations", batches.length * evaluated.size);
    requireFewColumns(this.#formulation.columnLimit, weights, evaluated);
  }

  #forgetRequests(requests: Inputs["requests"]): void {
    for (const [name, { rows }] of this.#requests) {
      if (requests.has(name)) continue;
      this.#rows.release(rows);
      this.#requests.delete(name);
    }
  }

  readonly #isSmall = derived(
    () => this.#inputs.hosts.size <= SMALL_FLEET.hosts && this.#inputs.requests.size <= SMALL_FLEET.requests,
  );

  readonly #batches = derived(
    () => {
      let [size, tests, forcedSteps] = [0, 0, 0];
      const inUse = [...this.#inputs.requests.keys()].map((name) => {
        const choices = this.#requestNode(name).choices.get();
        size += choices.size;
        tests += choices.tests;
        requireAtMost("choices", size);
        requireAtMost("demands to test", tests);
        forcedSteps += choices.forcedSteps ?? 0;
        requireAtMost("steps to list the end-to-end values that costs or amounts read", forcedSteps);
        return choices.pools;
      });
      return this.#pools.open(inUse, this.#inputs.catalogue.get());
    },
    { keepAlive: true },
  );

  readonly #requestBlocks = derived(
    () => {
      const entryOf = (name: string): RequestEntry => this.#requestNode(name).entry.get();
      return this.#ofRequests.gather([...this.#inputs.requests.keys()], entryOf);
    },
    { keepAlive: true },
  );

  readonly #hostBlocks = derived(
    () => {
      const entryOf = (path: string): HostBlock => this.#hostNode(path).get();
      return this.#ofHosts.gather([...this.#inputs.hosts.keys()], entryOf);
    },
    { keepAlive: true },
  );

  #requestNode(name: string): RequestNode {
    const node = this.#requests.get(name) ?? requestNode(this.#graph, name);
    this.#requests.set(name, node);
    return node;
  }

  #hostNode(path: string): Derived<HostBlock> {
    let node = this.#hosts.get(path);
    if (!node) {
      node = hostNode(this.#graph, path);
      this.#hosts.set(path, node);
    }
    return node;
  }
}
