import { groupBy } from "../common/collections.js";
import { deepFreeze } from "../common/freeze.js";
import { type Pause, pacer } from "../common/ticks.js";
import { type Ilp, LiveIlp } from "../ilp/live-ilp.js";
import type { WorkCounters } from "../ilp/work.js";
import { resourceAt } from "../language/addresses.js";
import type { Declarations } from "../language/declarations.js";
import { type Certified, certify } from "../plan/certify.js";
import { orderChanges } from "../plan/changes/changes.js";
import { gapOf, signOf, statsOf, statusOf } from "../plan/figures.js";
import { type Placements, place } from "../plan/place.js";
import type { Assignment, Plan, Unserved } from "../plan/plan.js";
import { reasonsFor } from "../plan/reasons/reasons.js";
import { seedFrom } from "../plan/seed.js";
import { warmStartIn } from "../plan/warm-start.js";
import type { MipSolver } from "../solver/problem/mip.js";
import type { Report } from "../solver/problem/task.js";
import { Solver } from "../solver/session/solver.js";
import { FORMULATIONS } from "./formulations.js";
import type { Progress, Settings } from "./options.js";

export interface Job {
  readonly version: number;
  readonly declarations: Declarations;
  readonly onProgress?: (progress: Progress) => void;
  /** Whether the model does not have this version, and never may. */
  readonly isSupposed?: boolean;
}

/** A plan that can become the running one. */
export interface Proposal {
  readonly plan: Plan;
  readonly certified?: Certified;
  readonly work: WorkCounters;
}

/** Takes a version of a model to a checked plan: blocks, values, assignments. It knows which plan is running. */
export class Planner {
  readonly #settings: Settings;
  readonly #ilp: LiveIlp;
  readonly #solver: Solver;
  #certified?: Certified;
  #assignments: readonly Assignment[];
  #running: ReadonlyMap<string, readonly Assignment[]>;

  /** Throws a `ModelError` where the model cannot be solved. */
  constructor(declarations: Declarations, settings: Settings, external?: MipSolver) {
    this.#settings = settings;
    this.#assignments = seedFrom(settings.from ?? { assignments: [] }, declarations);
    this.#running = groupBy(this.#assignments, ({ request }) => request);
    this.#ilp = new LiveIlp(declarations, FORMULATIONS[settings.formulation], settings);
    for (const [request, assignments] of this.#running) this.#ilp.setRunning(request, assignments);
    this.#solver = new Solver(external ?? (settings.worker ? "worker" : "thread"));
    try {
      this.prepare(declarations);
    } catch (error) {
      void this.dispose();
      throw error;
    }
  }

  /** Computes the blocks for a version ahead of its solve. Throws a `ModelError` where it cannot be solved. */
  prepare(declarations: Declarations): void {
    this.#ilp.of(declarations);
  }

  /** One call at a time. `stop` ends the search with the best plan so far. */
  async propose(job: Job, stop: AbortSignal): Promise<Proposal> {
    const { version, declarations } = job;
    const { ilp, work } = job.isSupposed
      ? this.#ilp.supposing(declarations)
      : { ilp: this.#ilp.of(declarations), work: this.#ilp.takeWork() };
    const started = performance.now();
    const { placements, absoluteGap, solved } = await this.#solve(ilp, job, stop);

    const pause = pacer(solved);
    await pause();
    const certified = placements && (await certify(declarations, placements, this.#certified, pause));
    await pause();
    const assignments = certified?.assignments ?? [];
    const capacityOf = (path: string): number => resourceAt(declarations.resources, path)?.resource.capacity ?? 0;
    const changes = orderChanges(this.#assignments, assignments, capacityOf);
    await pause();
    const status = statusOf(certified !== undefined, absoluteGap);
    const plan: Plan = {
      version,
      status,
      objective: certified?.objective ?? null,
      gap: certified ? gapOf(signOf(declarations.catalogue.objective) * certified.objective, absoluteGap) : null,
      assignments,
      unserved: await this.#unserved(ilp, status, certified, pause),
      changes,
      stats: statsOf(ilp, work, solved - started, performance.now() - started),
    };
    return { plan: deepFreeze(plan), certified, work };
  }

  /** From now on, this is what runs. */
  async adopt({ plan, certified }: Proposal): Promise<void> {
    const before = this.#running;
    this.#certified = certified;
    this.#assignments = plan.assignments;
    this.#running = new Map([...(certified?.requests ?? [])].map(([name, { assignments }]) => [name, assignments]));
    const pause = pacer();
    for (const request of new Set([...before.keys(), ...this.#running.keys()])) {
      const assignments = this.#running.get(request);
      if (assignments !== before.get(request)) this.#ilp.setRunning(request, assignments);
      await pause();
    }
  }

  /** Its work counts toward the next plan. */
  discard({ work }: Proposal): void {
    this.#ilp.returnWork(work);
  }

  dispose(): Promise<void> {
    return this.#solver.close();
  }

  async #solve(ilp: Ilp, { version, onProgress }: Job, stop: AbortSignal): Promise<Solved> {
    const { gap, timeLimit, shed, moveCost } = this.#settings;
    const { objective } = ilp.declarations.catalogue;
    const onReport = ({ phase, value, absoluteGap }: Report): void =>
      onProgress?.(
        value === undefined
          ? { version, phase, objective: null, gap: null }
          : { version, phase, objective: signOf(objective) * value + 0, gap: gapOf(value, absoluteGap) },
      );
    onProgress?.({ version, phase: "formulate", objective: null, gap: null });

    const movable = moveCost === 0 ? this.#certified : undefined;
    const running = warmStartIn(ilp, { running: this.#running, canShed: shed, movable });
    const { blocks, rowCount, flow } = ilp;
    const problem = { blocks, rowCount, flow, gap, seconds: timeLimit, bottleneck: objective.aggregate === "maximum" };
    const { best, absoluteGap } = await this.#solver.solve(
      { ...problem, warmStart: running?.warmStart },
      onReport,
      stop,
    );
    const solved = performance.now();
    const placements = best === "warm start" ? running?.placements : best && place(ilp, best, this.#running);
    return { placements, absoluteGap, solved };
  }

  async #unserved(
    ilp: Ilp,
    status: Plan["status"],
    certified: Certified | undefined,
    pause: Pause,
  ): Promise<Unserved[]> {
    const requests = [...ilp.declarations.requests.keys()].filter((name) => !certified?.requests.has(name));
    if (requests.length === 0) return [];
    if (status === "timeout") {
      return requests.map((request) => ({ request, reason: "no valid plan was found in time" }));
    }
    if (certified && !this.#settings.shed) {
      throw new Error(`the solver left out ${requests[0]}, which is a bug in remapper`);
    }
    return reasonsFor(ilp, requests, certified?.assignments, pause);
  }
}

interface Solved {
  /** Undefined where there is no plan. */
  readonly placements?: Placements;
  /** How much better another plan can be, at most. */
  readonly absoluteGap: number;
  /** When the solver answered. */
  readonly solved: number;
}
