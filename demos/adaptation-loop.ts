// `npm run demo:loop`: a monitor-analyse-plan-execute loop that keeps a simulated fleet cool and frugal.
import { readFileSync } from "node:fs";
import { createEngine, type ModelEvent, parseModel } from "remapper";
import { defer, mergeMap, repeat } from "rxjs";
import { type Reading, SimulatedFleet } from "./simulated-fleet.js";
import { describeChange } from "./wording.js";

const MINUTES = 20;
const SEED = 1;
/** In °C. The distance between them keeps a host from flapping. */
const [TOO_HOT, COOL_AGAIN] = [80, 40];

const model = parseModel(readFileSync(new URL("video-analytics.mquat", import.meta.url)));
const fleet = new SimulatedFleet(
  model.hosts.map(({ name }) => name),
  model.requests.map(({ name }) => name),
  SEED,
);

// Plan: the engine answers every change to the model. A move has to save more than 2 W to be worth it.
const engine = createEngine(model, { moveCost: 2 });

// Execute: in this order, the changes never overfill a host.
engine.plans$.subscribe(({ changes, unserved, objective, assignments }) => {
  for (const change of changes) {
    fleet.execute(change);
    log("execute", describeChange(change));
  }
  for (const { request, reason } of unserved) log("alert", `${request} is not served: ${reason}`);
  log("planned", `${assignments.length} deployments draw ${objective?.toFixed(1)} W\n`);
});
await engine.settled();

// Monitor: real sensors keep their own pace. These wait for each plan, so that every run is the same.
const readings$ = defer(() => fleet.read()).pipe(repeat({ count: MINUTES, delay: () => engine.settled() }));

// The events of one minute arrive in one tick, and so give one solve.
await readings$.pipe(mergeMap(analyse)).forEach((event) => {
  model.apply(event);
});

await engine.settled();
await engine.dispose();
console.log(`After ${fleet.minute} minutes, ${fleet.running.size} deployments are running.`);

/** Analyse: what a reading means for the model, which is mostly nothing. */
function analyse(reading: Reading): ModelEvent[] {
  if (reading.sensor === "motion") {
    const { camera, moving } = reading;
    const fps = moving ? 30 : 10;
    if (model.request(camera).get("fps") === fps) return [];
    log("analyse", `${camera} sees ${moving ? "motion" : "no motion"}: ${fps} frames per second`);
    return [{ type: "request.set", request: camera, meta: { fps } }];
  }
  const { host, celsius } = reading;
  const inUse = model.resource(host).available;
  const usable = celsius < (inUse ? TOO_HOT : COOL_AGAIN);
  if (usable === inUse) return [];
  log("analyse", `${host} is at ${celsius.toFixed(0)} °C: ${usable ? "use it again" : "drain it"}`);
  return [{ type: "resource.set", resource: host, available: usable }];
}

function log(step: string, message: string): void {
  console.log(`${String(fleet.minute).padStart(2)} min  ${step.padEnd(7)}  ${message}`);
}
