import { spawnSync } from "node:child_process";
import { measure } from "../measure.js";
import { excuse, figure, gapText, megabytes, time, times } from "../report.js";
import { range } from "../scenarios.js";
import { geometricMean, medianOf, pluck } from "../statistics.js";
import { coldOf } from "./cold.js";

/** At a gap of 0 an external program may be run twice, to make up for its tolerance. That would be unfair to it. */
const EXTERNAL_GAP = 1e-6;

const PEERS = [
  { name: "HiGHS", gap: 0 },
  { name: "glpsol", program: "glpsol", flag: "--version", gap: EXTERNAL_GAP },
  { name: "cbc", program: "cbc", flag: "-quit", gap: EXTERNAL_GAP },
];

export async function peers(options) {
  const all = PEERS.filter(options.isWanted).map((peer) => ({ ...peer, version: versionOf(peer), tooHard: [] }));
  const [rows, onHighs] = [[], []];
  for (const scenario of options.pick(range(0, 8), [1, 4])) {
    const cold = await coldOf(scenario, options);
    for (const peer of all) {
      const { cells, ratios } = await race(peer, scenario, cold, options);
      rows.push({ Scenario: scenario.label, Peer: peer.name, Pooled: time(cold.ms), ...cells });
      if (!peer.program && ratios) onHighs.push({ id: scenario.id, ...ratios });
    }
  }
  const programs = all.filter(({ version }) => version).map(({ name, version }) => `${name} ${version}`);
  const method = `The paper's ILP, timed as under Cold, with a limit of ${options.peerLimit} s. A peer that hits the limit skips the scenarios
that are at least as large in every parameter. The external programs (${programs.join(", ")}) stop at a gap of ${EXTERNAL_GAP.toExponential()}, and their solve time
includes writing and reading their files.`;
  return { title: "Against the paper's ILP", method, rows: [...rows, ...meanOf(onHighs)] };
}

async function race({ name, program, version, gap, tooHard }, scenario, cold, { peerLimit, repeats }) {
  const { label, parameters, optimum } = scenario;
  if (program && !version) return { cells: { Total: "missing" } };
  if (tooHard.some((smaller) => Object.keys(parameters).every((key) => parameters[key] >= smaller[key])))
    return { cells: { Total: "skipped" } };

  const options = { formulation: "paper", gap, timeLimit: peerLimit };
  const input = { parameters, optimum, options, program, repeats };
  const result = await measure(`${name}: ${label}`, "solve", input, peerLimit);
  if (result.error) return { cells: { Total: excuse(result) } };

  const [first] = result.samples;
  const samples = result.samples.filter(({ done }) => done);
  if (samples.length === 0) {
    tooHard.push(parameters);
    const ratios = { ratio: (1000 * peerLimit) / cold.ms, first: (1000 * peerLimit) / cold.first?.ms, isBound: true };
    const cells = { Total: excuse(result), "Slower by": `> ${times(ratios.ratio)}` };
    return { cells: { ...cells, "Gap at the limit": gapText(first?.gap ?? null) }, ratios };
  }
  const ms = medianOf(samples, "ms");
  const cells = {
    Total: time(ms),
    "Slower by": times(ms / cold.ms),
    Columns: figure(first.columns),
    Parse: time(medianOf(samples, "parse")),
    Formulate: time(medianOf(samples, "formulate")),
    Solve: time(medianOf(samples, "solve")),
    "First run": time(first.ms),
    Runs: samples.length,
    // An external program's own memory is not seen.
    "Peak memory": program ? "" : megabytes(first.peak),
  };
  return { cells, ratios: { ratio: ms / cold.ms, first: first.ms / cold.first?.ms } };
}

/** Over the scenarios where the paper's ILP is hard, and HiGHS can still finish it. */
function meanOf(onHighs) {
  const found = onHighs.filter(({ id }) => [4, 5, 7, 8].includes(id));
  if (found.length < 2) return [];
  const over = found.some(({ isBound }) => isBound) ? "> " : "";
  const [ratio, first] = ["ratio", "first"].map((key) => `${over}${times(geometricMean(pluck(found, key)))}`);
  const Scenario = `geometric mean of ${pluck(found, "id").join(", ")}`;
  return [{ Scenario, Peer: "HiGHS", "Slower by": `${ratio}; by first runs ${first}` }];
}

function versionOf({ program, flag }) {
  return program && spawnSync(program, [flag], { encoding: "utf8" }).stdout?.match(/\d+(\.\d+)+/)?.[0];
}
