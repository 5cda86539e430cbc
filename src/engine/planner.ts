import { observable, runInAction } from "mobx";
import { deepFreeze } from "../common/freeze.js";
import { type Pause, pacer } from "../common/ticks.js";
import { requireAtMost } from "../evaluation/limits.js";
import { type Ilp, LiveIlp } from "../ilp/live-ilp.js";
import type { Deployed, Origin } from "../ilp/running.js";
import type { WorkCounters } from "../ilp/work.js";
import type { Declarations } from "../language/declarations.js";
import { type Baseline, baselineAfter, baselineFrom, carriedOver, changesFrom } from "../plan/baseline.js";
import { type Certified, certify } from "../plan/certify.js";
import { gapOf, signOf, statsOf, statusOf } from "../plan/figures.js";
import { type Placements, place } from "../plan/place.js";
import type { Plan, Unserved } from "../plan/plan.js";
import { reasonsFor } from "../plan/reasons/reasons.js";
import { warmStartIn } from "../plan/warm-start.js";
import { compactSizeOf } from "../solver/packing/exact/solve-exactly.js";
import type { MipSolver } from "../solver/problem/mip.js";
import type { Report } from "../solver/problem/task.js";
import { Solver } from "../solver/session/solver.js";
import { FORMULATIONS } from "./formulations.js";
import type { Progress, Settings } from "./options.js";
import { DEFAULT_BUDGET, solvePacked } from "./solve-packed.js";

export interface Job {
  readonly version: number;
  readonly declarations: Declarations;
  readonly onProgress?: (progress: Progress) => void;
  /** Whether the model does not have this version, and never may. */
  readonly isSupposed?: boolean;
  /** Whether the planner gets no job after this one. */
  readonly isLast?: boolean;
}

/** What a plan depends on besides the model. */
export interface Premises {
  readonly settings?: Settings;
  readonly baseline?: Baseline;
}

/** A plan that can become the running one. */
export interface Proposal {
  readonly plan: Plan;
  /** What runs once it is carried out. */
  readonly next: Baseline;
  readonly work: WorkCounters;
  /** The one that was solved. */
  readonly ilp: Ilp;
}

/** Takes a version of a model to a checked plan: blocks, values, assignments. It knows which plan is running. */
export class Planner {
  readonly #ilp: LiveIlp;
  readonly #solver: Solver;
  /** The settings again, as an observable: a block that reads one is computed anew when it changes. */
  readonly #policy: Settings;
  #settings: Settings;
  #baseline: Baseline;
  /** What the ILP takes to be running. It differs from the baseline only between jobs. */
  readonly #loaded = new Map<string, readonly Deployed[]>();
  /** Those of the solver up to the last plan that was adopted. */
  #restartsReported = 0;

  /** Throws a `ModelError` where the model cannot be solved. */
  constructor(declarations: Declarations, settings: Settings, external?: MipSolver) {
    this.#settings = settings;
    this.#policy = observable.object(settings, {}, { deep: false });
    this.#baseline = baselineFrom(settings.from ?? { assignments: [] }, declarations, 'the running plan, "from",');
    this.#ilp = new LiveIlp(declarations, FORMULATIONS[settings.formulation], this.#policy, !external);
    this.#load(this.#baseline);
    this.#solver = new Solver(external ?? (settings.worker ? "worker" : "thread"));
    try {
      const { packed, blocks } = this.#ilp.of(declarations);
      if (external && packed) requireAtMost("columns to write out", compactSizeOf(blocks));
    } catch (error) {
      void this.dispose();
      throw error;
    }
  }

  get settings(): Settings {
    return this.#settings;
  }

  get baseline(): Baseline {
    return this.#baseline;
  }

  /** Computes the blocks for a version ahead of its solve. Throws a `ModelError` where it cannot be solved. */
  prepare(declarations: Declarations): void {
    this.#ilp.of(declarations);
  }

  /** For the jobs that start from now on. Where the model cannot be solved so, it throws and changes nothing. */
  revise(declarations: Declarations, { settings = this.#settings, baseline = this.#baseline }: Premises): void {
    const load = (settings: Settings, baseline: Baseline): void => {
      runInAction(() => Object.assign(this.#policy, settings));
      this.#load(baseline);
      this.prepare(declarations);
    };
    try {
      load(settings, baseline);
    } catch (error) {
      load(this.#settings, this.#baseline);
      throw error;
    }
    [this.#settings, this.#baseline] = [settings, baseline];
  }

  /** One call at a time. `stop` ends the search with the best plan so far. */
  async propose(job: Job, stop: AbortSignal): Promise<Proposal> {
    const { version, declarations } = job;
    const [settings, baseline] = [this.#settings, carriedOver(this.#baseline, declarations)];
    this.#load(baseline);
    const { ilp, work } = job.isSupposed
      ? this.#ilp.supposing(declarations)
      : { ilp: this.#ilp.of(declarations), work: this.#ilp.takeWork() };
    const restartsBefore = job.isSupposed ? this.#solver.restarts : this.#restartsReported;
    const started = performance.now();
    const { placements, absoluteGap, priorityGap, solved } = await this.#solve(ilp, job, { settings, baseline }, stop);

    const pause = pacer(solved);
    await pause();
    const certified = placements && (await certify(declarations, placements, baseline.certified, pause));
    await pause();
    const assignments = certified?.assignments ?? [];
    const changes = changesFrom(baseline, assignments);
    await pause();
    const status = statusOf(certified !== undefined, absoluteGap);
    const plan: Plan = {
      version,
      status,
      objective: certified?.objective ?? null,
      gap: certified
        ? (priorityGap ?? gapOf(signOf(declarations.catalogue.objective) * certified.objective, absoluteGap))
        : null,
      assignments,
      usage: certified?.usage ?? [],
      unserved: await this.#unserved(ilp, settings, status, certified, pause),
      changes,
      stats: statsOf(ilp, work, this.#solver.restarts - restartsBefore, solved - started, performance.now() - started),
    };
    return { plan: deepFreeze(plan), next: baselineAfter(plan, declarations, certified), work, ilp };
  }

  /** Does the work of adopting it in slices, so that `adopt` is quick. */
  async anticipate({ next, ilp }: Proposal): Promise<void> {
    const pause = pacer();
    for (const request of this.#requestsToLoad(next)) {
      const [choices, placed] = [ilp.requests.get(request)?.choices, next.certified?.requests.get(request)?.placed];
      this.#loadRequest(request, next, choices && placed && { choices, placed });
      await pause();
    }
  }

  /** From now on, this is what runs. */
  adopt({ next }: Proposal): void {
    this.#restartsReported = this.#solver.restarts;
    this.#baseline = next;
  }

  /** The same plan, with changes that start from what is now known to run. */
  rebased({ plan, next, work, ilp }: Proposal): Proposal {
    const changes = changesFrom(carriedOver(this.#baseline, next.declarations), plan.assignments);
    const rebased = deepFreeze({ ...plan, changes });
    return { plan: rebased, next: { ...next, plan: rebased }, work, ilp };
  }

  /** Its work counts toward the next plan. */
  discard({ work }: Proposal): void {
    this.#ilp.returnWork(work);
  }

  dispose(): Promise<void> {
    return this.#solver.close();
  }

  #load(baseline: Baseline): void {
    for (const request of this.#requestsToLoad(baseline)) this.#loadRequest(request, baseline);
  }

  #requestsToLoad({ running }: Baseline): string[] {
    const stopped = [...this.#loaded.keys()].filter((request) => !running.has(request));
    return stopped.concat([...running.keys()].filter((request) => running.get(request) !== this.#loaded.get(request)));
  }

  #loadRequest(request: string, { running }: Baseline, origin?: Origin): void {
    const deployments = running.get(request);
    if (deployments) this.#loaded.set(request, deployments);
    else this.#loaded.delete(request);
    this.#ilp.setRunning(request, deployments, origin);
  }

  async #solve(
    ilp: Ilp,
    { version, onProgress, isLast }: Job,
    { settings, baseline }: Required<Premises>,
    stop: AbortSignal,
  ): Promise<Solved> {
    const isEndToEnd = [...ilp.requests.values()].some(({ choices }) => choices.isEndToEnd);
    const { gap, timeLimit = isEndToEnd ? DEFAULT_BUDGET : Infinity, shed } = settings;
    const { objective } = ilp.declarations.catalogue;
    const onReport = ({ phase, value, absoluteGap }: Report): void =>
      onProgress?.(
        value === undefined
          ? { version, phase, objective: null, gap: null }
          : { version, phase, objective: signOf(objective) * value + 0, gap: gapOf(value, absoluteGap) },
      );
    onProgress?.({ version, phase: "formulate", objective: null, gap: null });

    if (ilp.packed) {
      const answer = await solvePacked(ilp, settings, baseline, (problem) =>
        this.#solver.solve(problem, onReport, stop),
      );
      return { ...answer, solved: performance.now() };
    }

    // With nothing running, the flow solver's own greedy plan is better, and it is made only when needed.
    const isRepairFirst = baseline.running.size > 0 || (!ilp.flow && timeLimit < Infinity);
    const running = isRepairFirst ? warmStartIn(ilp, shed, timeLimit < Infinity ? "thorough" : "quick") : undefined;
    const { blocks, rowCount, flow } = ilp;
    const problem = { blocks, rowCount, flow, gap, seconds: timeLimit, bottleneck: objective.aggregate === "maximum" };
    const { best, absoluteGap, locations } = await this.#solver.solve(
      { ...problem, warmStart: running?.warmStart, isLast },
      onReport,
      stop,
    );
    const solved = performance.now();
    if (!best && absoluteGap > 0 && !stop.aborted) {
      return { placements: warmStartIn(ilp, shed, "thorough")?.placements, absoluteGap, solved };
    }
    const placements =
      best === "warm start" ? running?.placements : best && place(ilp, best, running?.placements, locations);
    return { placements, absoluteGap, solved };
  }

  async #unserved(
    ilp: Ilp,
    settings: Settings,
    status: Plan["status"],
    certified: Certified | undefined,
    pause: Pause,
  ): Promise<Unserved[]> {
    const requests = [...ilp.declarations.requests.keys()].filter((name) => !certified?.requests.has(name));
    if (requests.length === 0) return [];
    if (status === "timeout") {
      return requests.map((request) => ({ request, reason: "no valid plan was found in time" }));
    }
    if (certified && !settings.shed) {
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
  /** See `Answer`. */
  readonly priorityGap?: number;
  /** When the solver answered. */
  readonly solved: number;
}
