import { type Component, drawScenario, type Host, type Implementation, type Request } from "./draw.js";
import { type ScenarioParameters, settingsFor } from "./parameters.js";

/**
 * The text of a model from the contest's generator; it always has a valid plan. A scenario goes by its name
 * (`"medium"`), its number (`"4"`), both (`"4_medium"`), or parameters of your own.
 */
export function generateScenario(scenario: string | ScenarioParameters): string {
  const { hosts, components, requests } = drawScenario(settingsFor(scenario));
  return [
    TYPES,
    ...hosts.map(printHost),
    PROPERTIES,
    ...components.map(printComponent),
    ...requests.map(printRequest),
    "minimize sum(energy)\n",
  ].join("\n");
}

// The layout below, blank lines included, is that of the contest's files, byte for byte.

const TYPES = `container resource type ComputeNode {
 resource type CPU {
  property frequency [Hz]
  property load [%]
 }
 resource type RAM {
  using property total
  using property free
 }
 resource type DISK {
  using property total
  using property free
 }
 resource type NETWORK {
  property latency [ms]
  property throughput [kB/s]
 }
}`;

const PROPERTIES = `property total [MB]
property free [MB]
meta size
property energy [J]
property quality [%]`;

function printHost({ id, frequency, ram, disk, latency, throughput }: Host): string {
  return `resource resource${id}:ComputeNode {
 resource cpu${id}_0:CPU {
  frequency = ${decimal(frequency)}
  load = 0.0
 }
 resource ram${id}:RAM {
  total = ${decimal(ram)}
  free = ${decimal(ram)}
 }
 resource disk${id}:DISK {
  total = ${decimal(disk)}
  free = ${decimal(disk)}
 }
 resource network${id}:NETWORK {
  latency = ${decimal(latency)}
  throughput = ${decimal(throughput)}
 }
}`;
}

function printComponent({ id, implementations }: Component): string {
  return `component component_${id} {
${implementations.map(printImplementation).join("\n")}
 using property quality
 using property energy
}
`;
}

function printImplementation({ id, demands, minimum, quality, a, b }: Implementation): string {
  return [
    ` contract implementation_${id} {`,
    ...demands.map(({ component: { id } }) => `  requires component the_component_${id} of type component_${id}`),
    "  requires resource compute_resource_0 of type ComputeNode with {",
    "   cpu_0 of type CPU",
    "   ram_1 of type RAM",
    "   disk_1 of type DISK",
    "   network_1 of type NETWORK",
    "  }",
    ...demands.map(
      ({ component, quality }) => `  requiring the_component_${component.id}.quality >= ${decimal(quality)}`,
    ),
    `  requiring cpu_0.frequency >= ${decimal(minimum.frequency)}`,
    `  requiring ram_1.total >= ${decimal(minimum.ram)}`,
    `  requiring disk_1.total >= ${decimal(minimum.disk)}`,
    `  requiring network_1.throughput >= ${decimal(minimum.throughput)}`,
    `  providing quality = ${decimal(quality)}`,
    `  providing energy = ((${decimal(a)}*(size^2.0))+(${decimal(b)}*cpu_0.frequency))`,
    "  ",
    " }",
  ].join("\n");
}

function printRequest({ component, size, quality }: Request, index: number): string {
  return `request request${index} for component_${component.id} {
 meta size = ${decimal(size)}
 requiring quality >= ${decimal(quality)}
}`;
}

const decimal = (value: number): string => (Number.isInteger(value) ? `${value}.0` : `${value}`);
