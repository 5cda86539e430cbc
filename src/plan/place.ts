import type { Host } from "../evaluation/hosts/hardware.js";
import type { Pool } from "../evaluation/hosts/pools.js";
import { type Chosen, hostBlockName, requestBlockName } from "../ilp/formulation.js";
import type { Ilp } from "../ilp/live-ilp.js";
import type { Deployed, Placed } from "../ilp/running.js";

/** By request; one that is shed is left out. */
export type Placements = ReadonlyMap<string, readonly Placed[]>;

/** A chosen deployment, while its host is being settled. */
interface Unplaced {
  readonly chosen: Chosen;
  /** Where the same deployment runs now. */
  readonly home?: Host;
  host?: Host;
}

/** Reads a solution's columns as deployments on hosts. Where it makes no difference, each keeps the host that it has. */
export function place(
  ilp: Ilp,
  columns: ReadonlyMap<string, readonly number[]>,
  running: ReadonlyMap<string, readonly Deployed[]>,
): Placements {
  const byRequest = new Map<string, Unplaced[]>();
  for (const [name, { read }] of ilp.requests) {
    const deployments = unplacedOf(read(columns.get(requestBlockName(name)) ?? []), running.get(name) ?? [], ilp);
    if (deployments.length > 0) byRequest.set(name, deployments);
  }
  const deployments = [...byRequest.values()].flat();
  deal(deployments, offersIn(ilp, columns));
  undoNeedlessMoves(deployments);
  return new Map([...byRequest].map(([name, own]) => [name, own.map(placedOf)]));
}

function unplacedOf(all: readonly Chosen[], running: readonly Deployed[], { hosts }: Ilp): Unplaced[] {
  const isAt = (path: readonly string[], other?: Deployed): boolean =>
    other?.path.length === path.length && path.every((name, depth) => name === other.path[depth]);
  let byPath: Map<string, Deployed> | undefined;
  return all.map((chosen, index) => {
    if (!isAt(chosen.path, running[index])) byPath ??= new Map(running.map((one) => [one.path.join("."), one]));
    const before = byPath ? byPath.get(chosen.path.join(".")) : running[index];
    const isSame =
      before?.implementation === chosen.pool.filter.implementation.name && before.component === chosen.component;
    return { chosen, host: chosen.host, home: isSame ? hosts.get(before.resourcePath)?.host : undefined };
  });
}

/** How much room each pool was given on each host. */
function offersIn({ hosts }: Ilp, columns: ReadonlyMap<string, readonly number[]>): Map<Pool, Map<Host, number>> {
  const offers = new Map<Pool, Map<Host, number>>();
  const prefix = hostBlockName("");
  for (const [name, used] of columns) {
    const block = name.startsWith(prefix) ? hosts.get(name.slice(prefix.length)) : undefined;
    if (!block) continue;
    for (const column of used) {
      const room = offers.get(block.pools[column]) ?? new Map<Host, number>();
      offers.set(block.pools[column], room.set(block.host, (room.get(block.host) ?? 0) + 1));
    }
  }
  return offers;
}

function deal(deployments: readonly Unplaced[], offers: ReadonlyMap<Pool, Map<Host, number>>): void {
  function give(deployment: Unplaced, host: Host | undefined): void {
    const room = offers.get(deployment.chosen.pool);
    const left = host && room?.get(host);
    if (deployment.host || !left) return;
    deployment.host = host;
    if (left > 1) room?.set(host, left - 1);
    else room?.delete(host);
  }
  for (const deployment of deployments) give(deployment, deployment.home);
  for (const deployment of deployments)
    if (!deployment.host) give(deployment, offers.get(deployment.chosen.pool)?.keys().next().value);
}

/** Among hosts that cost the same the solver picks any: undoes the moves and swaps that gain nothing. */
function undoNeedlessMoves(deployments: readonly Unplaced[]): void {
  const away = deployments.filter(({ host, home }) => home && home !== host);
  if (away.length === 0) return;
  const residents = new Map(away.flatMap(({ home }) => (home ? [[home, new Set<Unplaced>()] as const] : [])));
  const move = (deployment: Unplaced, host: Host | undefined): void => {
    if (deployment.host) residents.get(deployment.host)?.delete(deployment);
    if (host) residents.get(host)?.add(deployment);
    deployment.host = host;
  };
  for (const deployment of deployments) move(deployment, deployment.host);
  const costOn = ({ chosen }: Unplaced, host?: Host): number =>
    (host && chosen.pool.fitOn(host.hardware)?.cost) ?? Infinity;

  function tryReturn(deployment: Unplaced): boolean {
    const { host, home } = deployment;
    if (!home || home === host || costOn(deployment, home) > costOn(deployment, host)) return false;
    const others = [...(residents.get(home) ?? [])];
    if (others.length >= home.capacity) {
      const partner = others.find((other) => other.home !== home && costOn(other, host) <= costOn(other, home));
      if (!partner) return false;
      move(partner, host);
    }
    move(deployment, home);
    return true;
  }
  while (away.filter(tryReturn).length > 0);
}

function placedOf({ chosen, host }: Unplaced): Placed {
  const fit = host && chosen.pool.fitOn(host.hardware);
  if (!fit) throw new Error(`the solver left ${chosen.pool.filter.implementation.name} without a host`);
  const { path, component, pool, cost } = chosen;
  return { path, component, pool, cost, host, fit };
}
