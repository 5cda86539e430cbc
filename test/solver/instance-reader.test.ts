import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { LiveIlp } from "../../src/ilp/live-ilp.js";
import { pooled } from "../../src/ilp/pooled/pooled.js";
import { parseModel, solve } from "../../src/index.js";
import { declarationsOf } from "../../src/model/model.js";
import { InstanceReader } from "../../src/solver/packing/model/instance-reader.js";

test("a reader takes over the jobs of unchanged blocks, and reads just what a fresh one does", async () => {
  const model = parseModel(readFileSync("demos/cluster.mquat"));
  const ilp = new LiveIlp(declarationsOf(model), pooled, { shed: true, moveCost: 1 });
  const { assignments } = await solve(model, { timeLimit: 0, shed: true });
  for (const { name } of model.requests)
    ilp.setRunning(
      name,
      assignments.filter(({ request }) => request === name),
    );
  const reader = new InstanceReader();
  let last = reader.read(ilp.of(declarationsOf(model)).blocks, false);

  const resource = assignments[0].resourcePath;
  for (const event of [
    { type: "resource.set", resource, available: false },
    { type: "request.remove", request: model.requests[0].name },
    { type: "resource.set", resource, available: true },
    { type: "resource.remove", resource: model.hosts[0].path },
    { type: "resource.set", resource: assignments.at(-1).resourcePath, capacity: 1 },
  ]) {
    model.apply(event);
    const { blocks } = ilp.of(declarationsOf(model));
    const next = reader.read(blocks, false);
    expect(next).toEqual(new InstanceReader().read(blocks, false));
    expect(next.jobs.filter((job) => last.jobs.includes(job)).length).toBeGreaterThan(0);
    last = next;
  }
});
