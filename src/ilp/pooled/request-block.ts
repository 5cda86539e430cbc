import { sameItems } from "../../common/collections.js";
import { merged } from "../../common/merged.js";
import type { Choice, Demand, Slot } from "../../evaluation/choices.js";
import type { Fit } from "../../evaluation/hosts/fits.js";
import type { Host } from "../../evaluation/hosts/hardware.js";
import type { Block } from "../../solver/problem/block.js";
import { usageOf } from "../bins/contents.js";
import { placingRulesOf } from "../bins/footprint.js";
import { BlockBuilder } from "../block-builder.js";
import { type Chosen, type RequestBlock, type RequestContext, requestBlockName, type Speller } from "../formulation.js";
import { fitAt, isStay, type Running, runningBelow } from "../running.js";
import { ruleOf } from "./rules.js";

/** The rows of a slot. One that something runs in has two sets: a parent of another kind starts it afresh. */
interface Site {
  readonly slot: Slot;
  readonly running?: Running;
  readonly rows: Map<Demand, number>;
}

/** What a column stands for. One without a choice passes another row's supply on, or sheds the request. */
interface Meaning {
  readonly site: Site;
  readonly choice?: Choice;
  /** Of a column that keeps the host of what runs in its slot. */
  readonly host?: Host;
  readonly fit?: Fit;
  readonly isShed?: boolean;
}

/** Only this many of the next smaller sets are tried as the one inside a set. More would seldom save a column. */
const NEAREST = 16;

/**
 * The request's choices as a flow. Each distinct set S of choices that a demand accepts has one row,
 *
 *     Σ y[choices in S] − Σ y[parent choices that demand S] = 0,
 *
 * which stands in for 1b, 1c and 2b; the root's has 1 on the right, for 1a and 2a. Where S contains a smaller such set,
 * one column passes that set's supply on, in place of a column for each of its choices.
 */
export function pooledRequestBlock(context: RequestContext): RequestBlock {
  const { request, choices, running, rowAt, isPacked } = context;
  const builder = new BlockBuilder(context.weights);
  const meanings: Meaning[] = [];
  const rowSites: Site[] = [];
  const sites = new Map<Slot, Site[]>();

  function siteOf(slot: Slot, there?: Running): Site {
    const laidOut = sites.get(slot) ?? [];
    let site = laidOut.find((one) => one.running === there);
    if (!site) {
      site = { slot, running: there, rows: new Map() };
      sites.set(slot, [...laidOut, site]);
      layOut(site);
    }
    return site;
  }

  function layOut(site: Site): void {
    const smaller: Demand[] = [];
    for (const demand of site.slot.demands.toSorted((a, b) => a.accepted.length - b.accepted.length)) {
      if (demand.accepted.length === 0) continue;
      const inner = smaller.slice(-NEAREST).findLast(({ accepted }) => isSubsequence(accepted, demand.accepted));
      const innerRow = inner && site.rows.get(inner);
      if (innerRow !== undefined && inner?.accepted.length === demand.accepted.length) {
        site.rows.set(demand, innerRow);
        continue;
      }
      const row = newRow(site);
      site.rows.set(demand, row);
      smaller.push(demand);
      if (innerRow !== undefined) {
        builder.enter(row, 1).enter(innerRow, -1).close(0);
        meanings.push({ site });
      }
      let passed = 0;
      for (const choice of demand.accepted) {
        if (choice === inner?.accepted[passed]) passed++;
        else addChoice(site, row, choice);
      }
    }
  }

  const newRow = (site: Site): number => rowAt(rowSites.push(site) - 1);

  function addChoice(site: Site, row: number, choice: Choice): void {
    const below = site.running ? runningBelow(site.running, choice.implementation) : [];
    // The slots below are laid out first: in flow form, suppliers come before their consumers.
    const needed = choice.demands.map((demand, k) => siteOf(demand.slot, below[k]).rows.get(demand) ?? -1);
    const stops = below.reduce((left, one) => left - (one?.size ?? 0), (site.running?.size ?? 1) - 1);
    const needing = (column: BlockBuilder): BlockBuilder => needed.reduce((open, one) => open.enter(one, -1), column);

    const pooled = builder.size;
    const placings = choice.implementation.placing.length > 0 ? placingRulesOf(choice.implementation) : undefined;
    needing(builder.enter(row, 1).enter(choice.pool.id, -1)).close(
      choice.cost,
      site.running ? { moves: stops + 1, hostChanges: 1, placings } : placings && { placings },
    );
    meanings.push({ site, choice });

    // A stay column takes room on the host that it runs on, where y would draw on the pool.
    for (const { host, fit, stays } of site.running ? inPlace(choice, site.running, context) : []) {
      const cost = choice.cost + fit.cost;
      needing(builder.enter(row, 1).enter(host.id, 1)).close(cost, {
        moves: stays ? stops : stops + 1,
        bottleneck: cost,
        site: isPacked ? { usage: usageOf(choice.pool, fit), pooled, isStay: stays } : undefined,
        placings,
      });
      meanings.push({ site, choice, host, fit: isPacked ? fit : undefined });
    }
  }

  const top = siteOf(choices.root.slot, running?.deployed.component === request.target.name ? running : undefined);
  const rootRow = top.rows.get(choices.root) ?? newRow(top);
  builder.limits.push({ row: rootRow, lower: 1, upper: 1 });
  if (context.canShed) {
    builder.enter(rootRow, 1).close(0, { isShed: true, moves: top.running?.size });
    meanings.push({ site: top, isShed: true });
  }

  const name = requestBlockName(request.name);
  const block = isPacked ? builder.buildPacked(name, top.running !== undefined) : builder.build(name);
  const budget = choices.admits && { rules: meanings.map(({ choice }) => choice?.link && ruleOf(choice.link)) };
  const rows = rowSites.map((_, k) => rowAt(k));
  return finished(request.name, budget ? merged(block, { budget }) : block, meanings, rows, rowSites);
}

/**
 * The ways to make a choice on the host of what runs in its slot. Those that leave the deployment as it is are stays.
 * The others are moves, and are needed only to count host changes.
 */
function inPlace(
  { pool }: Choice,
  { deployed }: Running,
  { findHost, isPacked, weights }: RequestContext,
): { readonly host: Host; readonly fit: Fit; readonly stays: boolean }[] {
  const host = findHost(deployed.resourcePath);
  if (!host || host.capacity === 0) return [];
  const stays = isStay(pool, host, deployed);
  if (!isPacked) {
    const fit = stays || weights.breaksTies ? fitAt(pool, host, deployed) : undefined;
    return fit ? [{ host, fit, stays }] : [];
  }
  const canMove = weights.breaksTies && !host.cordoned && (!stays || pool.filter.shape.length > 1);
  return [
    ...(stays ? pool.fitsOn(host.hardware, deployed.parts) : []).map((fit) => ({ host, fit, stays: true })),
    ...(canMove ? pool.fitsOn(host.hardware) : []).map((fit) => ({ host, fit, stays: false })),
  ];
}

/** Apart from the function above, so that its closures do not keep the builder alive. */
function finished(request: string, block: Block, meanings: Meaning[], rows: number[], rowSites: Site[]): RequestBlock {
  let last: { readonly columns: readonly number[]; readonly chosen: readonly Chosen[] } | undefined;
  return {
    block,
    rowCount: rows.length,
    read(columns) {
      if (!last || !sameItems(columns, last.columns)) last = { columns, chosen: read(block, meanings, columns) };
      return last.chosen;
    },
    names: (spell) => ({
      columns: meanings.map((meaning) => `${request}#${nameOf(meaning, spell)}`),
      rows: new Map(rows.map((row, k) => [row, `${request}_needs_${rowSites[k].slot.component.name}`])),
    }),
  };
}

function read(
  { starts, entryRows, limits }: Block,
  meanings: readonly Meaning[],
  columns: readonly number[],
): Chosen[] {
  const suppliers = new Map(columns.map((column) => [entryRows[starts[column]], column]));
  const chosen: Chosen[] = [];
  function follow(row: number, path: readonly string[]): void {
    const column = suppliers.get(row);
    if (column === undefined) return;
    const { site, choice, host, fit, isShed } = meanings[column];
    const first = starts[column];
    if (choice) {
      chosen.push({
        path,
        component: site.slot.component.name,
        pool: choice.pool,
        cost: choice.cost,
        host,
        fit,
        column,
      });
      for (const [k, { name }] of choice.implementation.instances.entries())
        follow(entryRows[first + 2 + k], [...path, name]);
    } else if (!isShed) follow(entryRows[first + 1], path);
  }
  follow(limits[0].row, []);
  return chosen;
}

function nameOf({ site, choice, host, isShed }: Meaning, spell: Speller): string {
  if (choice) return host ? `${choice.implementation.name}#stays_on_${spell.host(host)}` : choice.implementation.name;
  return isShed ? "shed" : `better_${site.slot.component.name}`;
}

/** Demands list their choices in the same order, so this tells whether one set is within another. */
function isSubsequence(inner: readonly Choice[], outer: readonly Choice[]): boolean {
  let matched = 0;
  for (const choice of outer) if (choice === inner[matched]) matched++;
  return matched === inner.length;
}
