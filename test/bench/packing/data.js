// The public packing data in PACKING_DIR, each file as a plain problem that knows nothing of Remapper:
// hosts { name, totals, gpus, overhead, label }, and items { name, amountsOn(host), costOn(host), gpus, share, priority }.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { JavaRandom } from "../../../dist/scenario/java-random.js";

export const packingData = process.env.PACKING_DIR;

const read = (path) => readFileSync(join(packingData, path), "utf8");

/** With `copies`, that many times the computers and the processes. */
export function cloud({ computers, copies = 1 }) {
  const { computerList, processList } = JSON.parse(
    read(`cloud-balancing/${computers}computers-${3 * computers}processes.json`),
  );
  const repeated = (list) => Array.from({ length: copies }, () => list).flat();
  const hosts = repeated(computerList).map(({ cpuPower, memory, networkBandwidth, cost }, k) => ({
    name: `c${k}`,
    totals: [cpuPower, memory, networkBandwidth],
    overhead: cost,
  }));
  const items = repeated(processList).map(({ requiredCpuPower, requiredMemory, requiredNetworkBandwidth }, k) =>
    fixedItem(`p${k}`, [requiredCpuPower, requiredMemory, requiredNetworkBandwidth]),
  );
  const text = `container resource type Computer { capacity unlimited  property cpu  property memory  property network }
property cost  meta needsCpu  meta needsMemory  meta needsNetwork  minimize sum(cost)
component Process { contract run {
  requires resource c of type Computer
  consuming c.cpu = needsCpu  consuming c.memory = needsMemory  consuming c.network = needsNetwork
} }
${hosts.map(({ name, totals: [a, b, c], overhead }) => `resource ${name}:Computer { cpu = ${a} memory = ${b} network = ${c} overhead ${overhead} }`).join("\n")}
${items.map(({ name, amounts: [a, b, c] }) => `request ${name} for Process { meta needsCpu = ${a} meta needsMemory = ${b} meta needsNetwork = ${c} }`).join("\n")}`;
  return { hosts, items, text };
}

const fixedItem = (name, amounts, more) => ({ name, amounts, amountsOn: () => amounts, costOn: () => 0, ...more });

export const bestKnownAssignments = () => JSON.parse(read("assignment/expected.json"));

export function assignment({ file }) {
  const [m, n, ...numbers] = read(`assignment/${file}`).trim().split(/\s+/).map(Number);
  const hosts = Array.from({ length: m }, (_, i) => ({
    name: `a${i}`,
    index: i,
    totals: [numbers[2 * m * n + i]],
    overhead: 0,
  }));
  const items = Array.from({ length: n }, (_, j) => ({
    name: `i${j}`,
    costOn: ({ index }) => numbers[index * n + j],
    amountsOn: ({ index }) => [numbers[(m + index) * n + j]],
  }));
  const each = (spell) => items.map(spell).join("\n");
  const text = `container resource type Agent { capacity unlimited  property room ${each((_, j) => `property c${j} property w${j}`)} }
property cost  minimize sum(cost)
${hosts.map((host) => `resource ${host.name}:Agent { room = ${host.totals[0]} ${each((item, j) => `c${j} = ${item.costOn(host)} w${j} = ${item.amountsOn(host)[0]}`)} }`).join("\n")}
${each((_, j) => `component I${j} { contract run { requires resource a of type Agent  consuming a.room = a.w${j}  providing cost = a.c${j} } }`)}
${each(({ name }, j) => `request ${name} for I${j} { }`)}`;
  return { hosts, items, text };
}

function readCsv(path) {
  const [head, ...lines] = read(path)
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  return lines.map((cells) => Object.fromEntries(head.map((key, k) => [key, cells[k]])));
}

/** `list` is `default` or `gpuspec33`. With `share`, only that fraction of the pods, from the first on. */
export function gpuCluster({ list, share = 1 }) {
  const hosts = readCsv("gpu-cluster/openb_node_list_gpu_node.csv").map((node, k) => ({
    name: `n${k}`,
    totals: [Number(node.cpu_milli), Number(node.memory_mib)],
    gpus: Number(node.gpu),
    label: node.model,
    overhead: 0,
  }));
  const pods = readCsv(`gpu-cluster/openb_pod_list_${list}.csv`);
  const items = pods.slice(0, Math.round(share * pods.length)).map((pod, k) => {
    const [gpus, share, labels] = [
      Number(pod.num_gpu),
      Number(pod.gpu_milli),
      pod.gpu_spec ? [...new Set(pod.gpu_spec.split("|"))].sort() : undefined,
    ];
    const target = ["Pod", gpus, ...(labels ?? [])].join("_");
    return fixedItem(`p${k}`, [Number(pod.cpu_milli), Number(pod.memory_mib)], {
      gpus,
      share,
      labels,
      target,
      priority: gpus * share + 1,
    });
  });
  const component = ({ target, gpus, labels }) => {
    const names = Array.from({ length: gpus }, (_, k) => `g${k}`);
    return `component ${target} { contract run {
  requires resource n of type Node ${gpus > 0 ? `with { ${names} of type GPU }` : ""}
  ${labels ? `requiring n.model in (${labels.map((label) => JSON.stringify(label))})` : ""}
  consuming n.cpu = needsCpu  consuming n.memory = needsMemory  ${names.map((name) => `consuming ${name}.share = needsShare`).join(" ")}
} }`;
  };
  const gpusOf = (count) => Array.from({ length: count }, (_, k) => `resource gpu${k}:GPU { share = 1000 }`).join(" ");
  const text = `container resource type Node { capacity unlimited  property cpu  property memory  resource type GPU { property share } }
label model  property cost  meta needsCpu  meta needsMemory  meta needsShare  minimize sum(cost)
${Array.from(new Map(items.map((item) => [item.target, item])).values(), component).join("\n")}
${hosts.map(({ name, totals: [a, b], gpus, label }) => `resource ${name}:Node { label model = "${label}" cpu = ${a} memory = ${b} ${gpusOf(gpus)} }`).join("\n")}
${items.map(({ name, target, amounts: [a, b], share, priority }) => `request ${name} for ${target} { meta needsCpu = ${a} meta needsMemory = ${b} meta needsShare = ${share} priority ${priority} }`).join("\n")}`;
  return { hosts, items, text, canShed: true };
}

/** Generated: services of three replicas on hosts of six sizes in three zones. `apart` is `zone`, `host` or undefined. */
export function replicas({ count, apart, seed = 1 }) {
  const random = new JavaRandom(seed);
  const pick = (items) => items[random.nextInt(items.length)];
  const SIZES = [
    [8, 32, 95],
    [16, 32, 150],
    [16, 64, 175],
    [32, 64, 280],
    [32, 128, 330],
    [48, 192, 480],
  ];
  const hosts = Array.from({ length: count }, (_, k) => {
    const [cpu, memory, overhead] = pick(SIZES);
    return { name: `h${k}`, totals: [cpu, memory], overhead, zone: `z${k % 3}` };
  });
  const services = Array.from({ length: count }, (_, k) => ({
    name: `s${k}`,
    amounts: [pick([0.5, 1, 2, 3, 4, 6, 7, 10]), pick([1, 2, 4, 6, 9, 12, 20, 28])],
  }));
  const items = services.flatMap(({ name, amounts }) =>
    ["", ".second", ".third"].map((path) => fixedItem(name + path, amounts, { service: name })),
  );
  const replica = "requires resource n of type Node  consuming n.cpu = needsCpu  consuming n.memory = needsMemory";
  const text = `container resource type Node { capacity unlimited  property cpu  property memory }
label zone  property cost  meta needsCpu  meta needsMemory  minimize sum(cost)
component Replica { contract run { ${replica} } }
component Service { contract replicated { ${replica}
  requires component second, third of type Replica
  ${apart ? `placing n, second, third apart ${apart === "zone" ? "by zone" : ""}` : ""}
} }
${hosts.map(({ name, totals: [a, b], overhead, zone }) => `resource ${name}:Node { label zone = "${zone}" cpu = ${a} memory = ${b} overhead ${overhead} }`).join("\n")}
${services.map(({ name, amounts: [a, b] }) => `request ${name} for Service { meta needsCpu = ${a} meta needsMemory = ${b} }`).join("\n")}`;
  return { hosts, items, text, apart: apart === "host" ? "name" : apart };
}

export const problemOf = ({ kind, ...parameters }) => ({ cloud, assignment, gpuCluster, replicas })[kind](parameters);
