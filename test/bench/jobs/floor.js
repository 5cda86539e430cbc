import assert from "node:assert/strict";
import { LiveIlp } from "../../../dist/ilp/live-ilp.js";
import { pooled } from "../../../dist/ilp/pooled/pooled.js";
import { generateScenario, parseModel } from "../../../dist/index.js";
import { declarationsOf } from "../../../dist/model/model.js";
import { loadHighs, STATUS } from "../../../dist/solver/backends/highs.js";
import { layOut, spanOf } from "../../../dist/solver/problem/block-mip.js";
import { columnsWhere, subproblem } from "../../../dist/solver/problem/subproblem.js";
import { verifyNear } from "../verify.js";
import { peakMemory, rounds, WARM_UP } from "./common.js";

/** Bare HiGHS on the finished pooled ILP (`whole`) or on its relaxation, from the arrays to the end of its run. */
export async function* samples({ parameters, optimum, whole, repeats }) {
  const highs = await loadHighs();
  run(highs, arraysOf(WARM_UP, whole));
  const arrays = arraysOf(generateScenario(parameters), whole);

  for (const _ of rounds(repeats)) {
    const { ms, objective } = run(highs, arrays);
    // A relaxation may fall short of the optimum, but never exceed it.
    verifyNear(whole ? objective : Math.max(objective, optimum), optimum, 1e-9);
    yield { ms, objective, peak: peakMemory() };
  }
}

function run(highs, arrays) {
  const started = performance.now();
  const model = highs.createModel();
  model.options.set({ output_flag: false, mip_rel_gap: 0 });
  model.passModel(arrays);
  const { modelStatus } = model.run();
  const result = { ms: performance.now() - started, objective: model.getObjectiveValue() };
  model.dispose();
  assert.equal(modelStatus, STATUS.optimal, "HiGHS found no optimum");
  return result;
}

function arraysOf(text, whole) {
  const declarations = declarationsOf(parseModel(text));
  const ilp = new LiveIlp(declarations, pooled, { shed: false, moveCost: 0 }).of(declarations);
  const problem = layOut(ilp.blocks, ilp.rowCount);
  const columns = columnsWhere(problem, (column) => problem.upper[column] > 0);
  const { mip } = subproblem(problem, columns);
  const ofRequests = new Set([...ilp.requests.values()].map(({ block }) => block.name));
  const isChoice = (column) => Number(ofRequests.has(problem.spans.names[spanOf(problem.spans, column)]));
  const shape = { numCols: mip.cost.length, numRows: mip.rowLower.length };
  return {
    ...shape,
    colCost: mip.cost,
    colLower: new Float64Array(shape.numCols),
    colUpper: mip.upper,
    rowLower: mip.rowLower,
    rowUpper: mip.rowUpper,
    matrix: { format: "csc", ...shape, starts: mip.starts, indices: mip.entryRows, values: mip.entryValues },
    integrality: whole ? Int32Array.from(columns, isChoice) : undefined,
  };
}
