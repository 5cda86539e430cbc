import assert from "node:assert/strict";
import { createEngine, createModel } from "../../../dist/index.js";
import { rounds } from "./common.js";

const catalogue = `container resource type Node { property watts  property speed }
  label zone  meta size  property quality  property energy
  component Job { contract run {
    requires resource node of type Node
    requiring node.speed >= 1
    providing quality = 2
    providing energy = size + node.watts
  } }
  minimize sum(energy)`;

/** As a poll brings it: parsed anew, so it shares nothing with the last one. */
function inventory(count, firstWatts) {
  const resources = Array.from({ length: count }, (_, k) => ({
    name: `ip-10-0-${k >> 8}-${k & 255}.internal`,
    resourceType: "Node",
    capacity: 2,
    values: { watts: k === 0 ? firstWatts : 10 + (k % 97), speed: 1 + (k % 7) },
    labels: { zone: `zone-${k % 3}` },
  }));
  const requests = Array.from({ length: count }, (_, k) => ({
    name: `default/job-${k}`,
    target: "Job",
    meta: { size: 1 + (k % 13) },
    requiring: [`quality >= ${k % 3}`],
  }));
  return JSON.parse(JSON.stringify({ catalogue, resources, requests }));
}

function timed(work) {
  const started = performance.now();
  work();
  return performance.now() - started;
}

/** Each round makes a model, and changes one value of a bare model and of one with an engine, by whole inventories. */
export async function* samples({ count, repeats }) {
  const [bare, solved] = [0, 1].map(() => createModel(inventory(count, 1)));
  const engine = createEngine(solved);
  await engine.settled();
  for (const round of rounds(repeats)) {
    const data = inventory(count, 2 + round);
    const create = timed(() => createModel(data));
    const update = timed(() => bare.update(data));
    const withEngine = timed(() => solved.update(data));
    const { requests, resources } = (await engine.settled()).stats.recomputed;
    assert.equal(bare.hosts[0].get("watts"), 2 + round);
    yield { create, update, withEngine, blocks: requests.length + resources.length };
  }
  await engine.dispose();
}
