// A worker of the page's own, because on a large model even writing down the paper's ILP would freeze the page.
import { generateScenario, ModelError, type Plan, parseModel, solve } from "remapper";
import { messageOf } from "./describe.js";

export interface Task {
  readonly text: string;
  readonly formulation: "pooled" | "paper";
  /** Seconds. */
  readonly timeLimit: number;
}

export type Outcome =
  (Pick<Plan, "status" | "objective"> & { readonly milliseconds: number }) | { readonly refusal: string };

self.onmessage = async ({ data }: MessageEvent<Task>) => {
  self.postMessage(await measure(data).catch((error): Outcome => ({ refusal: reasonOf(error) })));
};

/** Without the line and column, which are those of a copy that the visitor does not see. */
const reasonOf = (error: unknown): string => (error instanceof ModelError ? error.reason : messageOf(error));

async function measure({ text, formulation, timeLimit }: Task): Promise<Outcome> {
  // An engine's defaults, so that all the times are for the same job.
  const options = { formulation, timeLimit, gap: 1e-4, shed: true };
  // The engine has its solver loaded by the time of a change, so loading it must not count here either.
  await solve(parseModel(generateScenario("small")), options);
  const { status, objective, stats } = await solve(parseModel(text), options);
  return { status, objective, milliseconds: stats.milliseconds.total };
}
