import "./production.js";
import assert from "node:assert/strict";
import { Command, InvalidArgumentError, Option } from "commander";
import { createEngine, generateScenario, parseModel, reconcile } from "../../dist/index.js";
import { JavaRandom } from "../../dist/scenario/java-random.js";
import { loadHighs } from "../../dist/solver/backends/highs.js";
import { overloadEvents } from "../support/overload.js";
import { World } from "../support/world.js";
import { eventsFor } from "./events.js";
import { figure, megabytes, percent, setting, table, time, times } from "./report.js";
import { mean, medianOf, p95, pluck } from "./statistics.js";
import { verify } from "./verify.js";

/** Few hosts suit the highest demands: without these, the fleet would be overloaded half the time. */
const SPARE_HOSTS = 35;
/** How many hosts are usually down. */
const OFFLINE = 4;

/** What the executor gets wrong, as chances for each step, and how long a slow one takes. */
const FAULTS = { slow: 0.1, throws: 0.03, hangs: 0.002, milliseconds: [1, 5, 20] };
/** The loop mostly lags behind. After this many plans it has to catch up, and what runs is compared with the plan. */
const PLANS_PER_AUDIT = 50;

/** Re-solves of an overloaded fleet, with move costs and priorities of many digits. */
const OVERLOADS = 100;

/** How much each may grow and still be flat. The WASM heap grows in steps of a fifth, and never shrinks. */
const FLAT = [
  { name: "JS heap", key: "heap", most: 1.1 },
  { name: "WASM heap", key: "wasm", most: 1.25 },
  { name: "Columns", key: "columns", most: 1.25 },
  { name: "Rows", key: "rows", most: 1.25 },
];

const command = new Command("npm run soak --")
  .option("--events <count>", "how many, in all", wholeNumber, 100_000)
  .option("--burst <count>", "how many come in one tick, and so share a plan", wholeNumber, 10)
  .option("--atomic", "apply those of one tick as one array, which is quicker")
  .addOption(new Option("--scenario <name>", "the model to start from").choices(["medium", "large"]).default("large"))
  .addOption(
    new Option("--million", "a million events on medium, in arrays of 200").implies({
      events: 1e6,
      burst: 200,
      atomic: true,
      scenario: "medium",
    }),
  )
  .parse();
const { events: count, burst, scenario, atomic } = command.opts();
if (count % (10 * burst) !== 0) command.error(`error: --events must be a multiple of ${10 * burst}, ten bursts`);

const model = parseModel(generateScenario(scenario));
/** Each event is drawn for the model that the one before has left, so an array is drawn on a copy. */
const source = atomic ? parseModel(generateScenario(scenario)) : model;
const events = eventsFor(source, 1);
const spares = Array.from({ length: SPARE_HOSTS }, events.addHost);
for (const one of new Set([model, source])) one.apply(spares);
const level = { requests: model.requests.length, hosts: model.hosts.length };
// In this thread, where its WASM heap can be read.
const engine = createEngine(model, { worker: false });
const world = new World(model, engine, events, FAULTS);
const loop = reconcile(engine, world, { concurrency: 16, retries: 1, timeout: 0.05, cooldown: 0.2 });
let [audits, cordons] = [0, 0];
loop.events$.subscribe(({ kind }) => kind === "cordon" && cordons++);
await loop.settled();

console.log(`# Soak\n\n${setting()}\n`);
console.log(`${figure(count)} seeded events on \`${scenario}\` with ${SPARE_HOSTS} more hosts. A change is ${burst} of them in one tick,
timed from the first mutation to the plan, which is then checked. \`reconcile\` carries the plans out, with an executor
that is slow, throws and hangs, and deployments crash. The JS heap includes array buffers.\n`);
const tenths = [];
while (tenths.length < 10) {
  const tenth = { ...(await play(count / 10 / burst)), ...(await memory()) };
  tenths.push(tenth);
  const lines = table([rowOf(tenth, (tenths.length * count) / 10)]).split("\n");
  console.log(tenths.length === 1 ? lines.join("\n") : lines.at(-1));
}
await loop.dispose();
await engine.dispose();

// Caches fill in the first tenth. An overload raises one reading, but a leak raises the least of them.
const least = (some, key) => Math.min(...pluck(some, key));
const growthOf = (key) => least(tenths.slice(7), key) / least(tenths.slice(1, 4), key);
const verdicts = FLAT.map(({ name, key, most }) => ({
  Measure: name,
  Growth: times(growthOf(key)),
  Allowed: times(most),
  Verdict: growthOf(key) <= most ? "flat" : "grows",
}));
const { start, stop, throws, hangs, crashes } = world.counts;
console.log(`
Of ${figure(start)} starts and ${figure(stop)} stops, ${figure(throws)} threw and ${figure(hangs)} hung; ${figure(crashes)} deployments crashed, and
${figure(cordons)} hosts were set aside. Nothing was overfilled or started twice, and in all ${figure(audits)} audits the plan was what ran.`);
console.log(await overloads(OVERLOADS));
console.log("\nEvery plan was valid. Growth is from the least of tenths 2 to 4 to that of the last three.\n");
console.log(table([...verdicts, { Measure: "Time per change", Growth: times(growthOf("ms")) }]));
if (verdicts.some(({ Verdict }) => Verdict !== "flat")) process.exitCode = 1;

async function play(length) {
  const samples = [];
  while (samples.length < length) {
    let ms = atomic ? applyAsOne() : applyOneByOne();
    world.clearHostsThatAreGone();
    const started = performance.now();
    let plan = await engine.settled();
    ms += performance.now() - started;
    const { columns, rows } = plan.stats;
    samples.push({ ms, columns, rows, shed: Number(plan.unserved.length > 0) });
    // The loop changes the model too, when it cordons a host.
    while (plan.version < model.version) plan = await engine.settled();
    verify(model, plan);
    loop.lost(world.crash(0.02));
    if (samples.length % PLANS_PER_AUDIT === 0) await audit();
  }
  await audit();
  const [columns, rows, shed] = ["columns", "rows", "shed"].map((key) => mean(pluck(samples, key)));
  return { ms: medianOf(samples, "ms"), tail: p95(pluck(samples, "ms")), columns, rows, shed };
}

async function overloads(length) {
  const fleet = parseModel(generateScenario({ variants: 4, requests: 12, depth: 3, resources: 1.1, seed: 1 }));
  const strained = createEngine(fleet, { worker: false, moveCost: 2, timeLimit: 2 });
  const random = new JavaRandom(1);
  for (let round = 0; round < length; round++) {
    fleet.apply(overloadEvents(fleet, () => random.nextDouble()));
    const plan = await strained.settled();
    verify(fleet, plan);
    assert.equal(plan.stats.solverRestarts, 0);
  }
  await strained.dispose();
  return `\
${length} re-solves under overload, with move costs and priorities of many digits, each gave a plan.`;
}

/** Each of these two returns the milliseconds that the model took. */
function applyOneByOne() {
  let ms = 0;
  for (let played = 0; played < burst; played++) ms += timeToApply(nextEvent());
  return ms;
}

function applyAsOne() {
  const drawn = Array.from({ length: burst }, () => {
    const event = nextEvent();
    source.apply(event);
    return event;
  });
  return timeToApply(drawn);
}

function timeToApply(change) {
  const started = performance.now();
  model.apply(change);
  return performance.now() - started;
}

async function audit() {
  const { assignments } = await loop.settled();
  assert.deepEqual([...world.violations, ...world.differenceFrom(assignments)], []);
  audits++;
}

function nextEvent() {
  const { pick, chance } = events;
  const { hosts, requests } = source;
  const where = (isAvailable) => hosts.filter(({ available }) => available === isAvailable);
  /** The further a number is above its level, the likelier it falls; it never strays by more than `spread`. */
  const rises = (number, usual, spread) => chance(0.5 + (usual - number) / (2 * spread));
  return pick([
    () => (rises(requests.length, level.requests, 8) ? events.addRequest() : events.removeRequest()),
    () => (rises(hosts.length, level.hosts, 10) ? events.addHost() : events.removeHost(pick(hosts))),
    () => {
      const offline = where(false);
      return rises(offline.length, OFFLINE, OFFLINE) ? events.fail(pick(where(true))) : events.restore(pick(offline));
    },
    () => events.retune(pick(hosts)),
    events.resize,
    events.redemand,
  ])();
}

async function memory() {
  const wasm = (await loadHighs()).memoryBytes;
  // Twice, since array buffers are freed after the collection that finds them dead.
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return { heap: heapUsed + arrayBuffers, wasm };
}

function rowOf({ heap, wasm, columns, rows, ms, tail, shed }, played) {
  return {
    Events: figure(played),
    "JS heap after GC": megabytes(heap),
    "WASM heap": megabytes(wasm),
    "Mean columns": figure(columns),
    "Mean rows": figure(rows),
    "Median change": time(ms),
    p95: time(tail),
    "Plans that shed": percent(shed),
  };
}

function wholeNumber(text) {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Expected a whole number above 0.");
}
