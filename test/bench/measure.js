import { fork } from "node:child_process";
import { once } from "node:events";
import { CURRENT } from "./builds.js";

/** What a process gets beyond its solver's limit, to start, build its model and check the answer. */
const GRACE_SECONDS = 5;

/** Every measurement of this run, by its job, input and build: sections that need the same one share it. */
export const measurements = new Map();

/**
 * Runs a job from jobs/ in a fresh process, and gathers the samples that it yields. One that yields nothing for `limit`
 * seconds is ended (`hung`). One that throws, as for a wrong answer, has an `error` and keeps no sample.
 */
export async function measure(label, job, input, limit, build = CURRENT, turn = 0) {
  const task = JSON.stringify({ job, input });
  const key = `${build.name}, turn ${turn}: ${task}`;
  if (!measurements.has(key)) {
    process.stderr.write(
      `[${process.uptime().toFixed(0).padStart(4)} s] ${label}${build === CURRENT ? "" : ` (${build.name})`}\n`,
    );
    measurements.set(key, { label, build: build.name, job, input, limit, ...(await run(task, limit, build)) });
  }
  return measurements.get(key);
}

/**
 * `measure` for the current build, and beside it for the `earlier` one, if any. A machine's speed drifts, so the builds
 * take `turns`, each in a fresh process, and their samples are pooled.
 */
export async function measureInTurns(label, job, input, limit, { earlier, turns }) {
  const builds = earlier ? [CURRENT, earlier] : [CURRENT];
  const results = builds.map(() => []);
  for (let turn = 0; turn < turns; turn++) {
    for (const [k, build] of builds.entries()) results[k].push(await measure(label, job, input, limit, build, turn));
  }
  const [now, before] = results.map(pooled);
  return { now, before };
}

function pooled(results) {
  const failed = results.find(({ error }) => error);
  const samples = results.flatMap((result) => result.samples);
  return failed ?? { ...results[0], samples, hung: results.some(({ hung }) => hung) };
}

async function run(task, limit, { folder }) {
  const env = { ...process.env, BENCH_BUILD: folder };
  const child = fork(new URL("child.js", import.meta.url), [task], { env, stdio: ["ignore", 2, 2, "ipc"] });
  const result = { samples: [], hung: false };
  const watchdog = setTimeout(end, 1000 * (limit + GRACE_SECONDS));
  child.on("message", ({ sample, error }) => {
    if (error) result.error = error;
    if (sample) result.samples.push(sample);
    if (!result.hung) watchdog.refresh();
  });

  function end() {
    result.hung = true;
    // The first lets it end an external solver; the second is for one that is busy in WebAssembly.
    child.kill("SIGTERM");
    setTimeout(() => child.kill("SIGKILL"), 1000).unref();
  }

  const [status, signal] = await once(child, "close");
  clearTimeout(watchdog);
  if (status !== 0 && !result.hung) result.error ??= `its process ended with ${signal ?? `status ${status}`}`;
  return result.error ? { ...result, samples: [] } : result;
}
