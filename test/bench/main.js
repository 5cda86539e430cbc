// The benchmarks are plain JavaScript, so that no TypeScript loader adds its time and memory to what they measure.
import { writeFileSync } from "node:fs";
import { measurements } from "./measure.js";
import { readOptions } from "./options.js";
import { setting, table } from "./report.js";
import { changes } from "./sections/changes.js";
import { cold } from "./sections/cold.js";
import { families } from "./sections/families.js";
import { floor } from "./sections/floor.js";
import { growth } from "./sections/growth.js";
import { peers } from "./sections/peers.js";
import { refusals } from "./sections/refusals.js";
import { stall } from "./sections/stall.js";
import { startUp } from "./sections/start-up.js";

/** The peers come last: they take longest, so a run that is cut short loses least. */
const SECTIONS = { cold, floor, changes, stall, families, growth, "start-up": startUp, refusals, peers };

const options = readOptions(Object.keys(SECTIONS));
const sections = {};
console.log(`# Benchmarks${options.quick ? " (quick)" : ""}\n\n${setting()}\n`);

for (const name of options.sections) {
  const { title, method, rows, targets = [] } = await SECTIONS[name](options);
  sections[name] = { rows, targets };
  console.log(`## ${title}\n\n${method}\n\n${table(rows)}\n`);
  const results = { setting: setting(), options, sections, measurements: [...measurements.values()] };
  if (options.json) writeFileSync(options.json, `${JSON.stringify(results)}\n`);
}

const targets = Object.values(sections).flatMap(({ targets }) => targets);
if (targets.length > 0) console.log(`## Targets\n\n${table(targets.sort((a, b) => a.Target.localeCompare(b.Target)))}`);

for (const { label, error } of measurements.values()) {
  if (!error) continue;
  console.log(`\n**Failed:** ${label}: ${error}`);
  process.exitCode = 1;
}
