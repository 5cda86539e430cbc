import fc from "fast-check";

/** Nothing reads `load` or `tag`, and only `Detect` reads `size`. */
export const sample = `
container resource type Node {
  resource type CPU { property frequency [MHz] property load [%] }
  property watts [W]
}
resource type Rack { }
meta size
meta tag
property quality [%]
property energy [J]
resource edge1:Node { watts = 2 resource cpu:CPU { frequency = 1000 load = 0 } }
resource edge2:Node { watts = 3 resource cpu:CPU { frequency = 2000 } }
resource rack:Rack {
  resource blade:Node { watts = 5 capacity 2 resource xeon:CPU { frequency = 3000 } }
}
component Detect {
  contract rough {
    requires resource node of type Node with { cpu of type CPU }
    providing quality = 60
    providing energy = size * node.watts
  }
  contract fine {
    requires resource node of type Node with { cpu of type CPU }
    requiring cpu.frequency >= 1500
    providing quality = 90
    providing energy = 2 * size * node.watts
  }
}
component Log {
  contract plain { requires resource node of type Node providing energy = 1 }
}
request camera1 for Detect { meta size = 10 requiring quality >= 50 }
request camera2 for Detect { meta size = 1 requiring quality >= 80 }
minimize sum(energy)
`;

export const addNode = (name, more = {}) => ({
  type: "resource.add",
  name,
  resourceType: "Node",
  values: { watts: 1 },
  parts: [{ name: "cpu", resourceType: "CPU", values: { frequency: 2000 } }],
  ...more,
});

export const addCamera = (name, more = {}) => ({
  type: "request.add",
  name,
  target: "Detect",
  meta: { size: 5 },
  ...more,
});

const node = fc.constantFrom("edge1", "edge2", "blade", "rack.blade", "__proto__", "constructor");
const part = fc.constantFrom("cpu", "xeon", "edge1.cpu", "__proto__.cpu");
const camera = fc.constantFrom("camera1", "camera2", "__proto__");
const small = fc.integer({ min: 1, max: 3 });
const demands = fc.subarray(["quality >= 50", "quality < 80 + size"]);

/** Events of every type for the sample. Their names exist only some of the time. */
export const anyEvent = fc.oneof(
  fc.record({ type: fc.constant("resource.set"), resource: node, available: fc.boolean(), capacity: small }),
  fc.record({ type: fc.constant("resource.set"), resource: part, values: fc.record({ frequency: small }) }),
  fc.record({ type: fc.constant("resource.set"), resource: part, values: fc.record({ load: small }) }),
  fc.tuple(node, fc.constantFrom(undefined, "rack", "edge1")).map(([name, parent]) => addNode(name, { parent })),
  fc.record({ type: fc.constant("resource.remove"), resource: fc.oneof(node, part) }),
  fc.tuple(camera, demands).map(([name, requiring]) => addCamera(name, { requiring })),
  fc.record({ type: fc.constant("request.set"), request: camera, meta: fc.record({ size: small }), priority: small }),
  fc.record({ type: fc.constant("request.set"), request: camera, requiring: demands, pinned: fc.boolean() }),
  fc.record({ type: fc.constant("request.remove"), request: camera }),
);

const oddValue = fc.oneof(
  fc.constantFrom(undefined, null, Number.NaN, Infinity, -1, 0.5, 1e308, "", "__proto__", "a.b", [], {}),
  fc.jsonValue({ maxDepth: 2 }),
);

/** The data with one value, at any depth, replaced, removed or moved to another key. */
export const damaged = (data) =>
  fc.tuple(fc.nat(), oddValue, fc.constantFrom("replace", "remove", "rename")).map(([pick, value, how]) => {
    const root = { data: JSON.parse(JSON.stringify(data)) };
    const placesIn = (holder) =>
      Object.entries(holder).flatMap(([key, inner]) => [
        [holder, key],
        ...(inner && typeof inner === "object" ? placesIn(inner) : []),
      ]);
    const places = placesIn(root);
    const [holder, key] = places[pick % places.length];
    if (how === "rename") holder[`${key}s`] = holder[key];
    if (how === "replace") holder[key] = value;
    else delete holder[key];
    return root.data;
  });
