import type { Host } from "../model/fleet.js";
import type { Option } from "../model/instance.js";
import type { Node, Packing } from "../model/packing.js";
import { Trial } from "../model/trial.js";
import { BestFit } from "./best-fit.js";
import type { Surroundings } from "./heuristic.js";
import { fitsItsHost, isOmitted, reseat } from "./insertion.js";

/** Undoes the moves and stops that gain nothing: for one deployment, for two that swapped, and for a host's whole load. */
export function bringHome(packing: Packing, { guidance, random }: Surroundings): void {
  const placer = new BestFit(packing, guidance, random);
  Object.assign(placer, { isSticky: true, isThorough: false, optimism: 0, thrift: 0, groups: [] });

  /** Puts some deployments on another host, and those that make way on the host that they left. */
  function exchange(node: Node, stay: Option, fellows: readonly Node[], evicted: readonly Node[]): boolean {
    const [trial, away] = [new Trial(packing), node.host as Host];
    for (const one of [node, ...fellows, ...evicted]) trial.lift(one);
    const seatOn =
      (host: Host) =>
      (one: Node): boolean => {
        placer.hosts = [host];
        return reseat(packing, one, placer);
      };
    const isHome = fitsItsHost(packing, stay, node.bonds) && packing.canAfford(stay);
    if (isHome) {
      node.option = stay;
      packing.drop(node, stay.host, -1);
    }
    if (isHome && fellows.every(seatOn(stay.host as Host)) && evicted.every(seatOn(away)) && trial.change < 0)
      return true;
    trial.undo();
    return false;
  }

  function tryReturn(node: Node): boolean {
    const stay = node.option.isStay ? undefined : node.option.pooled?.sited.find(({ isStay }) => isStay);
    if (!stay?.host || !node.host) return false;
    const there = packing.residents[stay.host.index].filter((other) => other !== node);
    const fellows = packing.residents[node.host.index].filter((other) => other !== node);
    const strangers = there.filter(({ option }) => !option.isStay).slice(0, MOST_PARTNERS);
    return (
      exchange(node, stay, [], []) ||
      strangers.some((other) => exchange(node, stay, [], [other])) ||
      (node.host !== stay.host &&
        fellows.length + there.length <= 2 * MOST_PARTNERS &&
        exchange(node, stay, fellows, there))
    );
  }

  /** A job that was stopped, or changed its implementations, may fit as it ran; if need be in the place of one that is new. */
  function tryRestore(tree: Node): boolean {
    const { job } = tree;
    const home = job.root.options.find(({ isStay }) => isStay)?.host;
    const newcomers = isOmitted(tree) && home ? packing.residents[home.index].filter((one) => !one.job.isRunning) : [];
    return [undefined, ...newcomers.slice(0, MOST_PARTNERS)].some((other) => {
      const trial = new Trial(packing);
      const jobs = other ? [job, other.job] : [job];
      for (const one of jobs) trial.remove(one);
      placer.hosts = [];
      for (const one of jobs) placer.serve(one);
      if (trial.change < 0) return true;
      trial.undo();
      return false;
    });
  }

  for (let pass = 0, isChanged = true; isChanged && pass < 5; pass++) {
    const changed = packing.trees.filter((tree) => tree?.job.isRunning && !isUnchanged(tree)) as Node[];
    isChanged = changed.filter(tryRestore).length + packing.residents.flat().filter(tryReturn).length > 0;
  }
}

const MOST_PARTNERS = 30;

export const isUnchanged = (node: Node): boolean =>
  (node.host ? node.option.isStay : !isOmitted(node)) && node.children.every(isUnchanged);
