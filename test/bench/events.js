import { JavaRandom } from "../../dist/scenario/java-random.js";

/**
 * Seeded events for a generated model, each of which changes something. What arrives is drawn from what the model had
 * at first, so that it stays the same kind of problem however long this goes on.
 */
export function eventsFor(model, seed) {
  const random = new JavaRandom(seed);
  const pick = (items) => items[random.nextInt(items.length)];
  const other = (items, current) => pick([...new Set(items)].filter((item) => item !== current));
  const designs = model.hosts.map(({ parts }) => parts.map(({ type, values }) => ({ resourceType: type, values })));
  const frequencies = model.hosts.map((host) => cpuOf(host).values.frequency);
  const demands = model.requests.map(({ requiring }) => requiring[0]);
  const sizes = Array.from({ length: 1000 }, (_, index) => index + 1);
  const [{ target }] = model.requests;
  let serial = 0;

  return {
    pick,
    chance: (probability) => random.nextDouble() < probability,
    fail: (host) => ({ type: "resource.set", resource: host.path, available: false }),
    restore: (host) => ({ type: "resource.set", resource: host.path, available: true }),
    retune(host) {
      const cpu = cpuOf(host);
      const frequency = other([...frequencies, 3000], cpu.get("frequency"));
      return { type: "resource.set", resource: cpu.path, values: { frequency } };
    },
    addHost() {
      const name = `host${serial++}`;
      const parts = pick(designs).map((part) => ({ ...part, name: `${name}_${part.resourceType}` }));
      return { type: "resource.add", name, resourceType: "ComputeNode", parts };
    },
    removeHost: (host) => ({ type: "resource.remove", resource: host.path }),
    addRequest() {
      const name = `arrival${serial++}`;
      return { type: "request.add", name, target, meta: { size: pick(sizes) }, requiring: [pick(demands)] };
    },
    removeRequest: () => ({ type: "request.remove", request: pick(model.requests).name }),
    resize() {
      const { name, meta } = pick(model.requests);
      return { type: "request.set", request: name, meta: { size: other(sizes, meta.size) } };
    },
    redemand() {
      const { name, requiring } = pick(model.requests);
      return { type: "request.set", request: name, requiring: [other([...demands, "quality >= 1"], requiring[0])] };
    },
  };
}

const cpuOf = (host) => host.parts.find(({ type }) => type === "CPU");
