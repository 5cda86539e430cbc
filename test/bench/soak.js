import "./production.js";
import { Command, InvalidArgumentError } from "commander";
import { createEngine, generateScenario, parseModel } from "../../dist/index.js";
import { loadHighs } from "../../dist/solver/backends/highs.js";
import { eventsFor } from "./events.js";
import { figure, megabytes, percent, setting, table, time, times } from "./report.js";
import { mean, medianOf, p95, pluck } from "./statistics.js";
import { verify } from "./verify.js";

/** Few hosts suit the highest demands: without these, the fleet would be overloaded half the time. */
const SPARE_HOSTS = 35;
/** How many hosts are usually down. */
const OFFLINE = 4;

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
  .parse();
const { events: count, burst } = command.opts();
if (count % (10 * burst) !== 0) command.error(`error: --events must be a multiple of ${10 * burst}, ten bursts`);

const model = parseModel(generateScenario("large"));
const events = eventsFor(model, 1);
model.apply(Array.from({ length: SPARE_HOSTS }, events.addHost));
const level = { requests: model.requests.length, hosts: model.hosts.length };
// In this thread, where its WASM heap can be read.
const engine = createEngine(model, { worker: false });
await engine.settled();

console.log(`# Soak\n\n${setting()}\n`);
console.log(`${figure(count)} seeded events on \`large\` with ${SPARE_HOSTS} more hosts. A change is ${burst} of them in one tick,
timed from the first mutation to the plan, which is then checked. The JS heap includes array buffers.\n`);
const tenths = [];
while (tenths.length < 10) {
  const tenth = { ...(await play(count / 10 / burst)), ...(await memory()) };
  tenths.push(tenth);
  const lines = table([rowOf(tenth, (tenths.length * count) / 10)]).split("\n");
  console.log(tenths.length === 1 ? lines.join("\n") : lines.at(-1));
}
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
console.log("\nEvery plan was valid. Growth is from the least of tenths 2 to 4 to that of the last three.\n");
console.log(table([...verdicts, { Measure: "Time per change", Growth: times(growthOf("ms")) }]));
if (verdicts.some(({ Verdict }) => Verdict !== "flat")) process.exitCode = 1;

async function play(length) {
  const samples = [];
  while (samples.length < length) {
    let ms = 0;
    for (let played = 0; played < burst; played++) {
      const [event, started] = [nextEvent(), performance.now()];
      model.apply(event);
      ms += performance.now() - started;
    }
    const started = performance.now();
    const plan = await engine.settled();
    ms += performance.now() - started;
    const { columns, rows } = plan.stats;
    samples.push({ ms, columns, rows, shed: Number(plan.unserved.length > 0) });
    verify(model, plan);
  }
  const [columns, rows, shed] = ["columns", "rows", "shed"].map((key) => mean(pluck(samples, key)));
  return { ms: medianOf(samples, "ms"), tail: p95(pluck(samples, "ms")), columns, rows, shed };
}

function nextEvent() {
  const { pick, chance } = events;
  const { hosts, requests } = model;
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
