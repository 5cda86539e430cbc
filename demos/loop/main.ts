// `npm run demo:loop`: keeps the cameras' deployments running on real processes, one agent for each host.
import { readFileSync } from "node:fs";
import { setTimeout as pause } from "node:timers/promises";
import { parseArgs } from "node:util";
import { type Assignment, createEngine, type LoopEvent, parseModel, reconcile } from "remapper";
import { filter, firstValueFrom, Subscription, timeout } from "rxjs";
import { deploymentName } from "../wording.js";
import { Connection, TOLERANCE } from "./connection.js";

const { linger } = parseArgs({ options: { linger: { type: "string", default: "0" } } }).values;
if (!(Number(linger) >= 0)) throw new Error(`--linger takes a number of seconds, not "${linger}"`);

const model = parseModel(readFileSync(new URL("../video-analytics.mquat", import.meta.url)));
const agents = new Map(model.hosts.map(({ path }) => [path, new Connection()]));
const began = performance.now();
for (const [host, { pid }] of agents) log("agent", `${host} is process ${pid}`);
await Promise.all([...agents.values()].map(({ heartbeats$ }) => firstValueFrom(heartbeats$.pipe(timeout(60_000)))));

// Monitor: a host is available for as long as its agent is heard from.
const monitoring = new Subscription();
for (const [host, { isAlive$ }] of agents) {
  const subscription = isAlive$.subscribe((isAlive) => {
    if (model.resource(host).available === isAlive) return;
    log("monitor", isAlive ? `${host} is back` : `${host} has missed ${TOLERANCE} heartbeats`);
    model.resource(host).available = isAlive;
  });
  monitoring.add(subscription);
}

// Plan: the engine answers every change to the model. A move has to save more than 2 W to be worth it.
const engine = createEngine(model, { moveCost: 2 });
engine.plans$.subscribe(({ assignments, objective, unserved }) => {
  log("plan", `${assignments.length} deployments draw ${objective?.toFixed(1)} W`);
  for (const { request, reason } of unserved) log("plan", `${request} is not served: ${reason}`);
});

// Execute: the loop decides what starts and stops when, and the agents do it.
const loop = reconcile(
  engine,
  {
    start: (assignment, signal) => agentOn(assignment.resourcePath).order("start", nameOf(assignment), signal),
    stop: (assignment, signal) => agentOn(assignment.resourcePath).order("stop", nameOf(assignment), signal),
  },
  { timeout: 3, cooldown: 10 },
);
loop.events$.subscribe(logEvent);
await loop.settled();

const victim = loop.running[0].resourcePath;
console.log();
log("demo", `kills process ${agentOn(victim).pid}, the agent of ${victim}`);
process.kill(agentOn(victim).pid, "SIGKILL");
await firstValueFrom(engine.plans$.pipe(filter(() => !model.resource(victim).available)));
await loop.settled();

if (Number(linger) > 0) {
  console.log(`\nKill any agent yourself in the next ${linger} s.`);
  await pause(1000 * Number(linger));
  await loop.settled();
}

const alive = [...agents].filter(([host]) => model.resource(host).available);
const heard = alive.map(([, { heartbeats$ }]) => heartbeats$.pipe(timeout({ first: 2000, with: () => [[]] })));
const reported = (await Promise.all(heard.map((heartbeats$) => firstValueFrom(heartbeats$)))).flat();
const planned = (await loop.settled()).assignments.map(nameOf);
const confirmed = planned.filter((name) => reported.includes(name));
console.log(
  `\n${alive.length} agents run ${reported.length} deployments: ${confirmed.length} of ${planned.length} planned.`,
);

monitoring.unsubscribe();
await loop.dispose();
await engine.dispose();
await Promise.all([...agents.values()].map((agent) => agent.close()));

function agentOn(host: string): Connection {
  const agent = agents.get(host);
  if (!agent) throw new Error(`${host} has no agent`);
  return agent;
}

function nameOf(assignment: Assignment): string {
  return `${deploymentName(assignment)} (${assignment.implementation}) on ${assignment.resource}`;
}

function logEvent(event: LoopEvent): void {
  if ("resourcePath" in event) log(event.kind, event.resourcePath);
  else if (event.kind === "end") log(event.step, nameOf(event.assignment));
  else if (event.kind === "fail") log(event.step, `${nameOf(event.assignment)} has failed: ${event.error}`);
}

function log(step: string, message: string): void {
  console.log(`${((performance.now() - began) / 1000).toFixed(1).padStart(5)} s  ${step.padEnd(8)} ${message}`);
}
