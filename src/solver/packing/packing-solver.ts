import type { Highs } from "highs";
import type { Block } from "../problem/block.js";
import type { Callbacks, Minimize } from "../problem/search-state.js";
import type { Answer, Observer, Outcome, Report, Task } from "../problem/task.js";
import { compactSizeOf, solveExactly } from "./exact/solve-exactly.js";
import { fractionOf, type Gaps, gapsOf } from "./gaps.js";
import { bringHome, isUnchanged } from "./heuristics/homecoming.js";
import { isOmitted } from "./heuristics/insertion.js";
import { Memory } from "./memory.js";
import { type Placement, packingOf, placementOf } from "./model/answer.js";
import { Clock } from "./model/clock.js";
import type { Instance } from "./model/instance.js";
import { InstanceReader } from "./model/instance-reader.js";
import { compareScores, type Packing } from "./model/packing.js";
import { PackingSearch } from "./search.js";
import { bottleneckOf, costWithoutMoves, summaryOf } from "./summary.js";

/** Sizes of the compact ILP, in columns. Branch and bound gets all the time, most of it, a part, or what a long limit leaves. */
export const SIZE = { tiny: 200, small: 1200, medium: 5000, large: 300_000 };

/** With so few requests, or a gap so wide, it is the relaxation that is weak, which only branching mends. */
const FEW_JOBS = 24;
const WIDE_GAP = 0.05;

/** What the session provides. */
export interface Facilities extends Observer {
  readonly seconds: () => number;
  readonly load: () => Promise<Highs>;
  /** Branch and bound. */
  readonly minimize: Minimize;
  /** Whether the user chose that solver, so that it gets the problem whatever its size. */
  readonly isExternal: boolean;
}

/**
 * Solves problems whose hosts are bins. Best fit gives the first solution, and repairs the running one. Relaxations
 * then bound it and steer the heuristics, which take turns with branch and bound where the problem is small enough.
 */
export class PackingSolver {
  readonly #memory = new Memory();
  readonly #reader = new InstanceReader();

  async solve(blocks: readonly Block[], task: Task, facilities: Facilities): Promise<Answer> {
    if (task.flow) {
      const instance = this.#reader.read(blocks, task.bottleneck);
      return new Run(blocks, instance, task, facilities, this.#memory).answer();
    }
    const { best, absoluteGap } = await solveExactly(blocks, task, facilities.minimize, facilities);
    return typeof best === "object" ? { ...best, absoluteGap } : { best, absoluteGap };
  }
}

/** The solve of one task. */
class Run {
  readonly #blocks: readonly Block[];
  readonly #task: Task;
  readonly #facilities: Facilities;
  readonly #memory: Memory;
  readonly #search: PackingSearch;
  readonly #size: number;
  /** What branch and bound has proven, and of which solution. */
  #proof?: { readonly score: Float64Array; readonly value: number; readonly absoluteGap: number };
  /** The relative gap at which to stop. */
  #enough: number;

  constructor(blocks: readonly Block[], instance: Instance, task: Task, facilities: Facilities, memory: Memory) {
    [this.#blocks, this.#task, this.#facilities, this.#memory] = [blocks, task, facilities, memory];
    this.#search = new PackingSearch(instance);
    this.#size = compactSizeOf(blocks);
    this.#enough = task.gap;
  }

  async answer(): Promise<Answer> {
    const [search, task, facilities] = [this.#search, this.#task, this.#facilities];
    let clock = new Clock(facilities.seconds, facilities.interrupted);
    const { instance, trees, score } = search.incumbent;
    const changed = trees.filter((tree) => tree && (tree.job.isRunning ? !isUnchanged(tree) : !isOmitted(tree))).length;
    const isRunning = instance.jobs.some((job) => job.isRunning);
    const repair =
      isRunning && changed === 0 ? { placement: placementOf(search.incumbent), score: score.slice() } : undefined;
    this.#report("relax");

    if (this.#size <= SIZE.tiny || facilities.isExternal) {
      if (!clock.over && (this.#gaps().absoluteGap > 0 || this.#hasTies())) await this.#branchAndBound(clock);
      if (this.#gaps().relative > task.gap) search.relaxFluid(clock, false);
      return this.#answerNow();
    }

    const recalled = isRunning && !this.#isDone() ? this.#memory.recall(search, task, changed, clock) : undefined;
    if (recalled) [this.#enough, clock] = [Math.max(task.gap, recalled.gap), recalled.clock];
    // A gap that hardly changed can still hide one important request that is left out.
    if (recalled && search.goal.entry < instance.levels) search.improve(clock.part(0.2, 0.1));
    await this.#improve(clock, recalled !== undefined);
    search.dispose();

    if (isRunning) bringHome(search.incumbent, search);
    if (this.#size <= SIZE.small && this.#gaps().absoluteGap === 0 && !this.#proof && this.#hasTies())
      await this.#branchAndBound(clock.part(1, 1));
    if (repair && compareScores(repair.score, search.incumbent.score) > 0)
      this.#keepIfWithinGap(packingOf(instance, repair.placement, search.incumbent.ceiling));
    if (!facilities.interrupted())
      this.#memory.keep(search, task, this.#gaps().relative, recalled !== undefined && this.#isDone());
    return this.#answerNow();
  }

  async #improve(clock: Clock, isRepair: boolean): Promise<void> {
    const [search, task] = [this.#search, this.#task];
    const isCold = !search.incumbent.instance.jobs.some(({ isRunning }) => isRunning);
    // Even without time there is one pass, so that the first plan comes with a gap.
    while (!this.#isDone() && search.relaxFluid(clock, isCold)) this.#report("relax");
    if (task.bottleneck && !this.#isDone()) search.lowerCeiling(clock.part(0.5));
    // A dive packs the whole fleet anew, so a repair first tries what moves little.
    if (isRepair && !clock.over && !this.#isDone()) {
      search.highs = await this.#facilities.load();
      search.improve(clock.part(0.5).until(this.#reachesGoal()));
    }

    for (let slice = Math.min(2, 0.02 + this.#size / 30_000); !clock.over && !this.#isDone(); slice *= 3) {
      search.highs ??= await this.#facilities.load();
      const exactShare = this.#exactShare();
      const budget = clock.part(exactShare > 1 ? 0.3 : 1, this.#size <= SIZE.small ? 1 : 60).until(this.#reachesGoal());
      if (search.relaxFluid(budget, isCold) || search.dive(budget, () => this.#report("dive"))) {
        slice /= 3;
        this.#report("dive");
        continue;
      }
      search.tighten(clock.part(0.75, 8 * slice).until(this.#reachesGoal()));
      const isLast = clock.seconds < 3 * slice * (1 + exactShare);
      search.improve(
        clock.part(isLast ? 1 / (1 + exactShare) : 1, isLast ? Infinity : slice).until(this.#reachesGoal()),
      );
      this.#report("dive");
      if (exactShare > 0 && !clock.over && !this.#isDone())
        await this.#branchAndBound(clock.part(1, isLast ? Infinity : Math.max(0.5, exactShare * slice)));
    }
  }

  /** The time for branch and bound, as a multiple of that for the heuristics. */
  #exactShare(): number {
    if (this.#size <= SIZE.small) return 4;
    const isFew = this.#search.incumbent.instance.jobs.length <= FEW_JOBS;
    if (isFew && this.#size <= 10 * SIZE.medium) return 2;
    if (this.#size <= SIZE.medium) return this.#task.seconds > 30 ? 2 : Number(this.#gaps().relative > WIDE_GAP);
    return this.#size <= SIZE.large && this.#task.seconds > 300 ? 1 : 0;
  }

  async #branchAndBound(clock: Clock): Promise<void> {
    const [search, facilities] = [this.#search, this.#facilities];
    const { instance, isSolution } = search.incumbent;
    const warmStart = isSolution ? summaryOf(search.incumbent, this.#blocks) : undefined;
    facilities.checkpoint?.(this.#answerNow());
    const callbacks: Callbacks = {
      seconds: () => clock.seconds,
      interrupted: facilities.interrupted,
      report: () => this.#report("search"),
    };
    const outcome = await solveExactly(
      this.#blocks,
      { ...this.#task, seconds: clock.seconds, warmStart },
      facilities.minimize,
      callbacks,
    );
    this.#adopt(outcome, (placement) => packingOf(instance, placement));
  }

  #adopt({ best, absoluteGap }: Outcome<Placement>, read: (placement: Placement) => Packing): void {
    const search = this.#search;
    // It was given the incumbent to beat, so what it returns is better.
    if (typeof best === "object") search.incumbent = read(best);
    if (this.#task.bottleneck && search.incumbent.isSolution) search.incumbent.ceiling = bottleneckOf(search.incumbent);
    if (absoluteGap === Infinity || (!best && absoluteGap > 0)) return;
    if (absoluteGap < this.#gaps().absoluteGap || absoluteGap === 0) {
      this.#proof = { score: search.incumbent.score.slice(), value: this.#valueOf(search.incumbent), absoluteGap };
    }
  }

  /** A running plan that is whole stays while it is proven within the gap. */
  #keepIfWithinGap(running: Packing): void {
    const isAsGood = compareScores(running.score, this.#search.incumbent.score, running.instance.levels) <= 0;
    if (isAsGood && !this.#task.bottleneck && this.#gaps(running).relative <= this.#task.gap)
      this.#search.incumbent = running;
  }

  #valueOf(packing: Packing): number {
    return this.#task.bottleneck ? this.#search.bottleneckScoreOf(packing) : packing.cost;
  }

  #gaps(packing = this.#search.incumbent): Gaps {
    const own = gapsOf(this.#search, packing, this.#task.bottleneck);
    const proof = this.#proof;
    if (
      !proof ||
      compareScores(packing.score, proof.score, packing.instance.levels - Number(this.#task.bottleneck)) !== 0
    )
      return own;
    const value = this.#valueOf(packing);
    const gap =
      value === proof.value
        ? proof.absoluteGap
        : Math.max(proof.absoluteGap && Number.MIN_VALUE, proof.absoluteGap + value - proof.value);
    return gap < own.absoluteGap ? fractionOf(value, gap) : own;
  }

  /** Priorities have no gap: it is the objective's. */
  #isDone(): boolean {
    const { relative, priorityGap, absoluteGap } = this.#gaps();
    if (absoluteGap === Number.MIN_VALUE && this.#task.gap === 0) return false;
    return relative <= this.#enough && (priorityGap === undefined || this.#enough > this.#task.gap);
  }

  /** A quick test of whether the incumbent has got so near the present goal's bound that it is time to look again. */
  #reachesGoal(): () => boolean {
    const search = this.#search;
    const { goal } = search;
    const isCost = goal.entry === search.incumbent.instance.levels;
    const start = search.incumbent.score[goal.entry];
    return () => {
      const [value, gap] = [search.incumbent.score[goal.entry], goal.gapOf(search.incumbent)];
      return (
        (value < start || !this.#task.bottleneck) &&
        (isCost ? fractionOf(value, gap).relative <= this.#enough : gap === 0 && value < start)
      );
    };
  }

  #hasTies(): boolean {
    const { incumbent } = this.#search;
    return (
      incumbent.isSolution &&
      this.#blocks.some(({ ties }) => ties) &&
      summaryOf(incumbent, this.#blocks).ties.some(Boolean)
    );
  }

  #report(phase: Report["phase"]): void {
    const { incumbent } = this.#search;
    const value = this.#task.bottleneck ? bottleneckOf(incumbent) : costWithoutMoves(incumbent);
    this.#facilities.report(
      incumbent.isSolution ? { phase, value, absoluteGap: this.#gaps().absoluteGap } : { phase, absoluteGap: Infinity },
    );
  }

  #answerNow(): Answer {
    const { incumbent } = this.#search;
    const { absoluteGap, priorityGap } = this.#gaps();
    if (!incumbent.isSolution) return { absoluteGap };
    return {
      ...placementOf(incumbent),
      absoluteGap,
      priorityGap,
      summary: this.#task.seconds === 0 ? summaryOf(incumbent, this.#blocks) : undefined,
    };
  }
}
