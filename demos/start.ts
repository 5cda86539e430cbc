// `npm start`: solves a small model, then changes it and shows how little has to be done again.
import { readFileSync } from "node:fs";
import { createEngine, type Plan, parseModel } from "remapper";
import { deploymentName, describeChange } from "./wording.js";

const file = "video-analytics.mquat";
const model = parseModel(readFileSync(new URL(file, import.meta.url)), { file });
// A move has to save more than half a watt to be worth it.
const engine = createEngine(model, { moveCost: 0.5 });

const first = await engine.settled();
report(`Video analytics for ${model.requests.length} cameras on ${model.hosts.length} hosts`, first, listing(first));

model.resource("gpu2").available = false;
await reportChanges("Host gpu2 fails");

model.apply({
  type: "request.add",
  name: "lobby",
  target: "Analytics",
  meta: { fps: 10 },
  requiring: ["accuracy >= 60"],
});
await reportChanges("A camera in the lobby is switched on");

model.request("gate").set("fps", 5);
await reportChanges("The gate closes: its camera drops from 30 to 5 frames per second");

await engine.dispose();
console.log("To watch this in a browser: npm run demo");

async function reportChanges(title: string): Promise<void> {
  const plan = await engine.settled();
  report(title, plan, plan.changes.length > 0 ? plan.changes.map(describeChange) : ["nothing has to move"]);
}

function listing({ assignments }: Plan): string[] {
  return assignments.map(
    (one) => `${deploymentName(one).padEnd(15)} ${one.implementation.padEnd(10)} on ${one.resource}`,
  );
}

function report(title: string, { status, objective, unserved, stats }: Plan, lines: readonly string[]): void {
  const recomputed = [...stats.recomputed.requests, ...stats.recomputed.resources];
  const blocks = model.requests.length + model.hosts.length;
  const names = recomputed.length < blocks ? ` (${recomputed.join(", ")})` : "";
  const time = `${stats.milliseconds.total.toFixed(1)} ms`;

  console.log(title);
  for (const line of lines) console.log(`    ${line}`);
  for (const { request, reason } of unserved) console.log(`    ${request} is not served: ${reason}`);
  console.log(
    `  ${objective?.toFixed(2)} W, ${status}; recomputed ${recomputed.length} of ${blocks} blocks${names} in ${time}\n`,
  );
}
