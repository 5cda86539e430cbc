// The benchmarks are plain JavaScript, so that no TypeScript loader adds its time and memory to what they measure.
import { writeFileSync } from "node:fs";
import { buildOf } from "./builds.js";
import { measurements } from "./measure.js";
import { readOptions } from "./options.js";
import { setting, table } from "./report.js";
import { changes } from "./sections/changes.js";
import { cold } from "./sections/cold.js";
import { endToEnd } from "./sections/end-to-end.js";
import { families } from "./sections/families.js";
import { fleet } from "./sections/fleet.js";
import { floor } from "./sections/floor.js";
import { growth } from "./sections/growth.js";
import { assignment, cloud, gpus, packingChanges, replicas } from "./sections/packing.js";
import { peers } from "./sections/peers.js";
import { refusals } from "./sections/refusals.js";
import { stall } from "./sections/stall.js";
import { startUp } from "./sections/start-up.js";
import { update } from "./sections/update.js";

/** The peers come last: they take longest, so a run that is cut short loses least. */
const SECTIONS = {
  cold,
  floor,
  changes,
  stall,
  update,
  families,
  "end-to-end": endToEnd,
  cloud,
  assignment,
  gpus,
  replicas,
  "packing-changes": packingChanges,
  fleet,
  growth,
  "start-up": startUp,
  refusals,
  peers,
};
/** Those that set an earlier build beside this one. */
const COMPARING = ["cold", "changes", "families", "fleet", "start-up"];

const options = readOptions(Object.keys(SECTIONS), COMPARING);
if (options.against) options.earlier = buildOf(options.against);
const sections = {};
console.log(`# Benchmarks${options.quick ? " (quick)" : ""}\n\n${setting()}\n`);

for (const name of options.sections) {
  const { title, method, rows } = await SECTIONS[name](options);
  sections[name] = { rows };
  console.log(`## ${title}\n\n${method}\n\n${table(rows)}\n`);
  const results = { setting: setting(), options, sections, measurements: [...measurements.values()] };
  if (options.json) writeFileSync(options.json, `${JSON.stringify(results)}\n`);
}

for (const { label, build, error } of measurements.values()) {
  if (!error) continue;
  console.log(`\n**Failed:** ${label}, in ${build}: ${error}`);
  process.exitCode = 1;
}
