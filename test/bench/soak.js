import "./production.js";
import { Command, InvalidArgumentError, Option } from "commander";
import { generateScenario, parseModel } from "../../dist/index.js";
import { loadHighs } from "../../dist/solver/backends/highs.js";
import { eventsFor } from "./events.js";
import { figure, megabytes, percent, setting, table, time, times } from "./report.js";
import { cluster, clusterEvents } from "./soak/cluster.js";
import { overloads } from "./soak/overloads.js";
import { Run } from "./soak/run.js";
import { pluck } from "./statistics.js";

/** Few hosts suit the highest demands: without these, the fleet would be overloaded half the time. */
const SPARE_HOSTS = 35;
/** A packed plan is seldom proven, so it takes its time limit. The cluster gets this share of the events besides. */
const PACKED = { share: 0.1, options: { timeLimit: 0.05, moveCost: 2 } };
const OVERLOADS = 100;

/** How much each may grow and still be flat. The WASM heap grows in steps of a fifth, and never shrinks. */
const FLAT = [
  { name: "JS heap", key: "heap", most: 1.1 },
  { name: "WASM heap", key: "wasm", most: 1.25 },
  { name: "Columns", key: "columns", most: 1.25 },
  { name: "Rows", key: "rows", most: 1.25 },
];

const command = new Command("npm run soak --")
  .option("--events <count>", "how many on the scenario; a packed cluster gets a tenth as many", wholeNumber, 100_000)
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

console.log(`# Soak\n\n${setting()}\n
A change is ${burst} seeded events in one tick, timed from the first mutation to the plan, which is then checked.
\`reconcile\` carries the plans out, with an executor that is slow, throws and hangs, and deployments crash. The JS heap
includes array buffers. Growth is from the least of tenths 2 to 4 to that of the last three.`);

const changes = count / 10 / burst;
await soak(`\`${scenario}\` with ${SPARE_HOSTS} more hosts`, changes, {
  model: parseModel(generateScenario(scenario)),
  eventsFor,
  spareHosts: SPARE_HOSTS,
});
await soak("A packed cluster", Math.ceil(PACKED.share * changes), {
  model: cluster(),
  eventsFor: clusterEvents,
  options: PACKED.options,
});
await overloads(OVERLOADS);
console.log(`\n## Overload\n
${OVERLOADS} re-solves under overload, with move costs and priorities of many digits, each gave a valid plan.`);

/** Plays ten times so many changes on a fleet, and reports on each tenth. */
async function soak(title, changes, fleet) {
  console.log(`\n## ${title}\n`);
  const run = new Run(fleet, atomic);
  const tenths = [];
  while (tenths.length < 10) {
    const tenth = { ...(await run.play(changes, burst)), ...(await memory()) };
    tenths.push(tenth);
    const lines = table([rowOf(tenth, tenths.length * changes * burst)]).split("\n");
    console.log(tenths.length === 1 ? lines.join("\n") : lines.at(-1));
  }
  await run.dispose();

  // Caches fill in the first tenth. An overload raises one reading, but a leak raises the least of them.
  const least = (some, key) => Math.min(...pluck(some, key));
  const growthOf = (key) => least(tenths.slice(7), key) / least(tenths.slice(1, 4), key);
  const verdicts = FLAT.map(({ name, key, most }) => ({
    Measure: name,
    Growth: times(growthOf(key)),
    Allowed: times(most),
    Verdict: growthOf(key) <= most ? "flat" : "grows",
  }));
  const { start, stop, throws, hangs, crashes } = run.world.counts;
  console.log(`
Of ${figure(start)} starts and ${figure(stop)} stops, ${figure(throws)} threw and ${figure(hangs)} hung; ${figure(crashes)} deployments crashed, and
${figure(run.cordons)} hosts were set aside. Nothing was overfilled or started twice, and in all ${figure(run.audits)} audits the plan was what ran.
Every plan was valid.\n`);
  console.log(table([...verdicts, { Measure: "Time per change", Growth: times(growthOf("ms")) }]));
  if (verdicts.some(({ Verdict }) => Verdict !== "flat")) process.exitCode = 1;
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
