import { JavaRandom } from "./java-random.js";
import type { Settings } from "./parameters.js";

export interface Scenario {
  readonly hosts: readonly Host[];
  readonly components: readonly Component[];
  readonly requests: readonly Request[];
}

interface Hardware {
  readonly frequency: number;
  readonly ram: number;
  readonly disk: number;
  readonly throughput: number;
}

export interface Host extends Hardware {
  readonly id: number;
  readonly latency: number;
}

export interface Component {
  readonly id: string;
  readonly implementations: Implementation[];
}

export interface Implementation {
  readonly id: string;
  readonly demands: readonly Demand[];
  readonly minimum: Hardware;
  /** Raised where the planted plan asks for more. */
  quality: number;
  /** energy = a·size² + b·frequency */
  readonly a: number;
  readonly b: number;
}

interface Demand {
  readonly component: Component;
  readonly quality: number;
}

export interface Request extends Demand {
  readonly size: number;
}

/** The order of the draws, down to that of the keys in each literal, is part of the scenarios' definition. */
export function drawScenario(settings: Settings): Scenario {
  const random = new JavaRandom(settings.seed);
  const components: Component[] = [];
  const hosts: Host[] = [];

  const drawQuality = (): number => random.between(0, 100);
  const drawFactor = (): number => Math.round(random.nextDouble() * 100) / 100;
  const drawDemand = (component: Component): Demand => ({ component, quality: drawQuality() });
  const drawHardware = (): Hardware => ({
    frequency: random.between(500, 3000),
    ram: random.between(500, 16_000),
    disk: random.between(500, 16_000),
    throughput: random.between(10, 100_000),
  });
  const drawHost = (): Host => ({ id: hosts.length, ...drawHardware(), latency: random.between(1, 1000) });

  function drawComponent(id: string, level: number): Component {
    const component: Component = { id, implementations: [] };
    components.push(component);
    const shared = times(level > 1 ? settings.shared : 0, (k) => drawComponent(`${id}c${k}`, level - 1));
    for (let variant = 0; variant < settings.variants; variant++) {
      component.implementations.push(drawImplementation(`${id}i${variant}`, level, shared));
    }
    return component;
  }

  function drawImplementation(id: string, level: number, shared: readonly Component[]): Implementation {
    const demands = [
      ...shared.map(drawDemand),
      ...times(level > 1 ? settings.own : 0, (k) => drawDemand(drawComponent(`${id}_${k}`, level - 1))),
    ];
    return { id, demands, minimum: drawHardware(), quality: drawQuality(), a: drawFactor(), b: drawFactor() };
  }

  /** Makes sure that a valid plan exists. */
  function plant({ component, quality }: Demand): void {
    const implementation = component.implementations[random.nextInt(settings.variants)];
    const { frequency, ram, disk, throughput } = implementation.minimum;
    hosts.push({ ...drawHost(), frequency: frequency + 1, ram: ram + 1, disk: disk + 1, throughput: throughput + 1 });
    implementation.demands.forEach(plant);
    implementation.quality = Math.max(implementation.quality, quality);
  }

  const roots = times(settings.roots, (k) => drawComponent(`${k}`, settings.depth));
  const requests = times(settings.requests, (k) => ({
    size: random.between(1, 1000),
    ...drawDemand(roots[k % roots.length]),
  }));
  requests.forEach(plant);

  const total = Math.round(settings.resources * hosts.length);
  while (hosts.length < total) hosts.push(drawHost());
  shuffle(hosts, random);
  return { hosts, components, requests };
}

function shuffle(hosts: Host[], random: JavaRandom): void {
  for (let last = hosts.length - 1; last > 0; last--) {
    const other = random.nextInt(last + 1);
    [hosts[last], hosts[other]] = [hosts[other], hosts[last]];
  }
}

const times = <T>(length: number, make: (index: number) => T): T[] => Array.from({ length }, (_, index) => make(index));
