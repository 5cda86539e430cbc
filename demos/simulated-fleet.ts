import type { Change } from "remapper";
import { seededRandom } from "./random.js";
import { deploymentName } from "./wording.js";

export type Reading =
  | { readonly sensor: "temperature"; readonly host: string; readonly celsius: number }
  | { readonly sensor: "motion"; readonly camera: string; readonly moving: boolean };

/** Stands in for real devices: a host warms up with what it runs, and now and then a fan sticks. */
export class SimulatedFleet {
  minute = 0;
  /** The host of each running deployment. */
  readonly running = new Map<string, string>();
  readonly #hosts: { readonly name: string; celsius: number; fanStuckUntil: number }[];
  readonly #cameras: { readonly name: string; moving: boolean }[];
  readonly #random: () => number;

  constructor(hosts: readonly string[], cameras: readonly string[], seed: number) {
    this.#hosts = hosts.map((name) => ({ name, celsius: 40, fanStuckUntil: 0 }));
    this.#cameras = cameras.map((name) => ({ name, moving: false }));
    this.#random = seededRandom(seed);
  }

  /** Lets a minute pass, and reads every sensor. */
  read(): Reading[] {
    this.minute += 1;
    for (const host of this.#hosts) {
      if (this.#random() < 0.015) host.fanStuckUntil = this.minute + 5;
      const load = [...this.running.values()].filter((name) => name === host.name).length;
      const isCooled = load === 0 || this.minute >= host.fanStuckUntil;
      const settlesAt = (isCooled ? 35 : 75) + 10 * load;
      host.celsius += (settlesAt - host.celsius) / 2;
    }
    for (const camera of this.#cameras) if (this.#random() < 0.05) camera.moving = !camera.moving;
    return [
      ...this.#hosts.map(({ name, celsius }): Reading => ({ sensor: "temperature", host: name, celsius })),
      ...this.#cameras.map(({ name, moving }): Reading => ({ sensor: "motion", camera: name, moving })),
    ];
  }

  execute(change: Change): void {
    const deployment = deploymentName(change);
    if (this.running.get(deployment) !== change.from?.resource) throw new Error(`${deployment} is somewhere else`);
    if (change.to) this.running.set(deployment, change.to.resource);
    else this.running.delete(deployment);
  }
}
