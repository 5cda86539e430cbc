import "./production.js";
import { Command, InvalidArgumentError } from "commander";
import { createEngine, generateScenario, parseModel } from "../../dist/index.js";
import { loadHighs } from "../../dist/solver/highs.js";
import { eventsFor } from "./events.js";
import { figure, megabytes, percent, setting, table, time, times } from "./report.js";
import { mean, median, medianOf, p95, pluck } from "./statistics.js";
import { verify } from "./verify.js";

/** How much each may grow and still be flat. The WASM heap grows in steps of a fifth, and never shrinks. */
const FLAT = [
  { name: "JS heap", key: "heap", most: 1.1 },
  { name: "Array buffers", key: "buffers", most: 1.5 },
  { name: "WASM heap", key: "wasm", most: 1.25 },
  { name: "Columns", key: "columns", most: 1.25 },
  { name: "Rows", key: "rows", most: 1.25 },
];

const { events: count } = new Command("npm run soak --")
  .option("--events <count>", "a multiple of 10", multipleOfTen, 100_000)
  .parse()
  .opts();

const model = parseModel(generateScenario("large"));
const events = eventsFor(model, 1);
const level = { requests: model.requests.length, hosts: model.hosts.length, offline: 4 };
// In this thread, where its WASM heap can be read.
const engine = createEngine(model, { worker: false });
await engine.settled();

console.log(`# Soak\n\n${setting()}\n`);
console.log(`${figure(count)} seeded events on \`large\`, each with a plan of its own, which is checked.\n`);
const tenths = [];
while (tenths.length < 10) {
  const tenth = { ...(await play(count / 10)), ...(await memory()) };
  tenths.push(tenth);
  const lines = table([rowOf(tenth, (tenths.length * count) / 10)]).split("\n");
  console.log(tenths.length === 1 ? lines.join("\n") : lines.at(-1));
}
await engine.dispose();

// The first tenth is left out: caches fill and code is compiled in it.
const growthOf = (key) => medianOf(tenths.slice(7), key) / medianOf(tenths.slice(1, 4), key);
const verdicts = FLAT.map(({ name, key, most }) => ({
  Measure: name,
  Growth: times(growthOf(key)),
  Allowed: times(most),
  Verdict: growthOf(key) <= most ? "flat" : "grows",
}));
console.log("\nEvery plan was valid. Growth is from the median of tenths 2 to 4 to that of the last three.\n");
console.log(table([...verdicts, { Measure: "Time per change", Growth: times(growthOf("ms")) }]));
if (verdicts.some(({ Verdict }) => Verdict !== "flat")) process.exitCode = 1;

async function play(length) {
  const samples = [];
  while (samples.length < length) {
    const [event, started] = [nextEvent(), performance.now()];
    model.apply(event);
    const plan = await engine.settled();
    const { columns, rows } = plan.stats;
    samples.push({ ms: performance.now() - started, columns, rows, shed: Number(plan.unserved.length > 0) });
    verify(model, plan);
  }
  const [columns, rows, shed] = ["columns", "rows", "shed"].map((key) => mean(pluck(samples, key)));
  return { ms: median(pluck(samples, "ms")), tail: p95(pluck(samples, "ms")), columns, rows, shed };
}

function nextEvent() {
  const { pick, chance } = events;
  const { hosts, requests } = model;
  const offline = hosts.filter(({ available }) => !available);
  const online = hosts.filter(({ available }) => available);
  /** The further a number is above its level, the likelier it falls; it never strays by more than `spread`. */
  const rises = (number, usual, spread) => chance(0.5 + (usual - number) / (2 * spread));
  return pick([
    () => (rises(requests.length, level.requests, 8) ? events.addRequest() : events.removeRequest()),
    () => (rises(hosts.length, level.hosts, 10) ? events.addHost() : events.removeHost(pick(hosts))),
    () =>
      rises(offline.length, level.offline, level.offline) ? events.fail(pick(online)) : events.restore(pick(offline)),
    () => events.retune(pick(online)),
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
  return { heap: heapUsed, buffers: arrayBuffers, wasm };
}

function rowOf({ heap, buffers, wasm, columns, rows, ms, tail, shed }, played) {
  return {
    Events: figure(played),
    "JS heap after GC": megabytes(heap),
    "Array buffers": megabytes(buffers),
    "WASM heap": megabytes(wasm),
    "Mean columns": figure(columns),
    "Mean rows": figure(rows),
    "Median change": time(ms),
    p95: time(tail),
    "Plans that shed": percent(shed),
  };
}

function multipleOfTen(text) {
  if (/^[1-9]\d*0$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Expected a multiple of 10, above 0.");
}
