import { groupBy } from "../common/collections.js";
import { printable } from "../common/wording.js";
import { chainTo, forEachResource, shortName, splitPath } from "../language/addresses.js";
import type { Declarations } from "../language/declarations.js";
import type { Binding } from "../language/solution.js";
import type { Assignment, Plan } from "../plan/plan.js";
import { headlineOf, round } from "./progress.js";

type Row = readonly string[];

/** A plan for people to read: its status, what runs where, each host's usage, and what is not served and why. */
export function printTables(declarations: Declarations, plan: Plan, interrupted: boolean): string {
  const { catalogue } = declarations;
  const { property } = catalogue.objective;
  const unit = catalogue.properties.get(property);
  const tables = [
    table(
      ["Request", "Instance", "Implementation", "Host", "Parts", unit ? `${property} [${unit}]` : property],
      deployments(plan, property),
    ),
    table(["Host", "Deployments", "State", "Usage"], plan.objective === null ? [] : hosts(declarations, plan)),
    table(
      ["Not served", "Why"],
      plan.unserved.map(({ request, reason }) => [request, reason]),
    ),
  ];
  return [headlineOf(plan, interrupted), ...tables.filter(Boolean)].join("\n\n");
}

function deployments({ assignments }: Plan, property: string): Row[] {
  return assignments.map(({ request, path, implementation, resource, parts, provides }) => [
    request,
    path.join("."),
    implementation,
    resource,
    partsIn(parts).join(", "),
    Object.hasOwn(provides, property) ? figure(provides[property]) : "",
  ]);
}

function partsIn(bindings: readonly Binding[]): string[] {
  return bindings.flatMap(({ resource, parts }) => [
    resource,
    ...partsIn(parts).map((inner) => `${resource}.${inner}`),
  ]);
}

function hosts({ catalogue, resources }: Declarations, plan: Plan): Row[] {
  const assignmentsOn = groupBy(plan.assignments, ({ resourcePath }) => resourcePath);
  const usageOf = groupBy(plan.usage, ({ resourcePath }) => resourcePath);

  /** Of the host's own values, and of those of the parts that its deployments consume. */
  function usage(host: string, assignments: readonly Assignment[]): string[] {
    const paths = new Set(assignments.flatMap(({ consumes }) => consumes.map(({ resourcePath }) => resourcePath)));
    const inOrder = [...paths].sort((a, b) => splitPath(a).length - splitPath(b).length || (a < b ? -1 : 1));
    return inOrder.flatMap((path) =>
      (usageOf.get(path) ?? []).map(({ property, used, total }) => {
        const name = [...splitPath(path).slice(splitPath(host).length), property].join(".");
        return `${name} ${figure(used)} of ${figure(total)} ${catalogue.properties.get(property) ?? ""}`.trimEnd();
      }),
    );
  }

  const rows: Row[] = [];
  forEachResource(resources.values(), ({ type, capacity }, path) => {
    if (!type.container) return;
    const assignments = assignmentsOn.get(path) ?? [];
    const chain = chainTo(resources, path);
    const [isOffline, isCordoned] = [chain.some(({ offline }) => offline), chain.some(({ cordoned }) => cordoned)];
    const state = isOffline ? "offline" : isCordoned ? "cordoned" : assignments.length === 0 ? "idle" : "";
    const load = capacity === Infinity ? `${assignments.length}` : `${assignments.length} of ${capacity}`;
    rows.push([shortName(resources, path), load, state, usage(path, assignments).join(", ")]);
  });
  return rows;
}

/** Whole numbers, such as bytes, keep every digit. */
const figure = (value: number): string => String(Number.isInteger(value) ? value : round(value, 6));

const WIDE = /[\p{Ideographic}\p{Emoji_Presentation}\u3000-\u30ff\uac00-\ud7a3\uff01-\uff60]/gu;

/** In the cells of a terminal, where East Asian characters and emoji take two, and combining marks none. */
const widthOf = (text: string): number => [...text.replace(/\p{Mn}/gu, "").replace(WIDE, "  ")].length;

/** In aligned columns, without those that are empty; nothing at all without rows. */
function table(headings: Row, rows: readonly Row[]): string {
  if (rows.length === 0) return "";
  const shown = [...headings.keys()].filter((column) => rows.some((row) => row[column] !== ""));
  const lines = [headings, ...rows].map((row) => shown.map((column) => printable(row[column])));
  const widths = shown.map((_, column) => lines.reduce((widest, line) => Math.max(widest, widthOf(line[column])), 0));
  return lines
    .map((line) =>
      line
        .map((cell, column) => cell + " ".repeat(widths[column] - widthOf(cell)))
        .join("  ")
        .trimEnd(),
    )
    .join("\n");
}
