import type { Host } from "../evaluation/hosts/hardware.js";
import type { Pool } from "../evaluation/hosts/pools.js";
import { type Chosen, hostBlockName, requestBlockName } from "../ilp/formulation.js";
import type { Ilp } from "../ilp/live-ilp.js";
import type { Deployed, Placed } from "../ilp/running.js";

/** By request; one that is shed is left out. */
export type Placements = ReadonlyMap<string, readonly Placed[]>;

/** A deployment that is looking for its host. */
interface Guest {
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
  const byRequest = new Map<string, Guest[]>();
  for (const [name, { read }] of ilp.requests) {
    const guests = guestsOf(read(columns.get(requestBlockName(name)) ?? []), running.get(name) ?? [], ilp);
    if (guests.length > 0) byRequest.set(name, guests);
  }
  const guests = [...byRequest.values()].flat();
  deal(guests, offersIn(ilp, columns));
  bringHome(guests);
  return new Map([...byRequest].map(([name, own]) => [name, own.map(placedOf)]));
}

function guestsOf(all: readonly Chosen[], running: readonly Deployed[], { hosts }: Ilp): Guest[] {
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
  for (const [name, picked] of columns) {
    const block = name.startsWith(prefix) ? hosts.get(name.slice(prefix.length)) : undefined;
    if (!block) continue;
    for (const column of picked) {
      const room = offers.get(block.pools[column]) ?? new Map<Host, number>();
      offers.set(block.pools[column], room.set(block.host, (room.get(block.host) ?? 0) + 1));
    }
  }
  return offers;
}

function deal(guests: readonly Guest[], offers: ReadonlyMap<Pool, Map<Host, number>>): void {
  function give(guest: Guest, host: Host | undefined): void {
    const room = offers.get(guest.chosen.pool);
    const left = host && room?.get(host);
    if (guest.host || !left) return;
    guest.host = host;
    if (left > 1) room?.set(host, left - 1);
    else room?.delete(host);
  }
  for (const guest of guests) give(guest, guest.home);
  for (const guest of guests) if (!guest.host) give(guest, offers.get(guest.chosen.pool)?.keys().next().value);
}

/** Among hosts that cost the same the solver picks any: undoes the moves and swaps that gain nothing. */
function bringHome(guests: readonly Guest[]): void {
  const away = guests.filter(({ host, home }) => home && home !== host);
  if (away.length === 0) return;
  const residents = new Map(away.flatMap(({ home }) => (home ? [[home, new Set<Guest>()] as const] : [])));
  const move = (guest: Guest, host: Host | undefined): void => {
    if (guest.host) residents.get(guest.host)?.delete(guest);
    if (host) residents.get(host)?.add(guest);
    guest.host = host;
  };
  for (const guest of guests) move(guest, guest.host);
  const costOn = ({ chosen }: Guest, host?: Host): number =>
    (host && chosen.pool.fitOn(host.hardware)?.cost) ?? Infinity;

  function tryReturn(guest: Guest): boolean {
    const { host, home } = guest;
    if (!home || home === host || costOn(guest, home) > costOn(guest, host)) return false;
    const others = [...(residents.get(home) ?? [])];
    if (others.length >= home.capacity) {
      const partner = others.find((other) => other.home !== home && costOn(other, host) <= costOn(other, home));
      if (!partner) return false;
      move(partner, host);
    }
    move(guest, home);
    return true;
  }
  while (away.filter(tryReturn).length > 0);
}

function placedOf({ chosen, host }: Guest): Placed {
  const fit = host && chosen.pool.fitOn(host.hardware);
  if (!fit) throw new Error(`the solver left ${chosen.pool.filter.implementation.name} without a host`);
  const { path, component, pool, cost } = chosen;
  return { path, component, pool, cost, host, fit };
}
