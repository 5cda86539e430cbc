import { createModel } from "../../../dist/index.js";
import { JavaRandom } from "../../../dist/scenario/java-random.js";

const CATALOGUE = `
container resource type Node {
  capacity unlimited  property memory [GiB]  property cores  property watts
  resource type GPU { property share }
}
label zone  meta size  property quality  property power  minimize sum(power)
component Web {
  contract lean { requires resource n of type Node
    consuming n.memory = size  consuming n.cores = 1  providing quality = 1  providing power = n.watts }
  contract cached { requires resource n of type Node
    consuming n.memory = 2 * size  consuming n.cores = 2  providing quality = 2  providing power = 2 * n.watts }
}
component Model {
  contract inference { requires resource n of type Node with { gpu of type GPU }
    consuming n.memory = size  consuming gpu.share = size / 16  providing quality = 2  providing power = 3 * n.watts }
}
component Store {
  contract mirrored { requires resource n of type Node  requires component replica of type Web
    placing n, replica apart by zone
    consuming n.memory = size  providing quality = 2  providing power = n.watts }
}`;

const [HOSTS, REQUESTS] = [24, 70];

/** A packed cluster with GPUs, overheads and zones. Sizes and wattages seldom recur, so pools and kinds of host come and go. */
export function cluster() {
  const model = createModel({ catalogue: CATALOGUE });
  const { addHost, addRequest } = clusterEvents(model, 0, "first");
  model.apply([...Array.from({ length: HOSTS }, addHost), ...Array.from({ length: REQUESTS }, addRequest)]);
  return model;
}

/** The same kinds of event as `eventsFor` gives for a generated model. */
export function clusterEvents(model, seed, prefix = "later") {
  const random = new JavaRandom(seed);
  const pick = (items) => items[random.nextInt(items.length)];
  const size = () => 1 + random.nextInt(10_000) / 1000;
  const values = () => ({ memory: pick([32, 64]), cores: pick([8, 16]), watts: 1 + random.nextInt(4000) / 1000 });
  const gpu = (_, k) => ({ name: `gpu${k}`, resourceType: "GPU", values: { share: 1 } });
  const setHost = ({ path }, keys) => ({ type: "resource.set", resource: path, ...keys });
  const setRequest = (keys) => ({ type: "request.set", request: pick(model.requests).name, ...keys });
  let serial = 0;

  return {
    pick,
    chance: (probability) => random.nextDouble() < probability,
    fail: (host) => setHost(host, { available: false }),
    restore: (host) => setHost(host, { available: true }),
    retune: (host) => setHost(host, { values: values() }),
    addHost: () => ({
      type: "resource.add",
      name: `${prefix}Host${serial++}`,
      resourceType: "Node",
      values: values(),
      overhead: pick([10, 20, 40]),
      labels: { zone: pick(["a", "b", "c"]) },
      parts: Array.from({ length: pick([0, 2, 4]) }, gpu),
    }),
    removeHost: (host) => ({ type: "resource.remove", resource: host.path }),
    addRequest: () => ({
      type: "request.add",
      name: `${prefix}Request${serial++}`,
      target: pick(["Web", "Web", "Model", "Store"]),
      meta: { size: size() },
      priority: pick([1, 2, 3]),
    }),
    removeRequest: () => ({ type: "request.remove", request: pick(model.requests).name }),
    resize: () => setRequest({ meta: { size: size() } }),
    redemand: () => setRequest({ requiring: [`quality >= ${pick([1, 2])}`] }),
  };
}
