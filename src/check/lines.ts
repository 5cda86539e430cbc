// The lines of a contract or a request, each judged for one deployment.
import { listed, quote } from "../common/wording.js";
import { labelOf } from "../language/addresses.js";
import {
  type Consumption,
  type Implementation,
  type LabelClause,
  type LabelReference,
  type Labels,
  type Placing,
  SELF,
} from "../language/declarations.js";
import { type Clause, evaluate, holds } from "../language/expression.js";
import { labelClauseHolds } from "../language/labels.js";
import { pathOf, quotePath } from "../language/paths.js";
import { printClause, printConsumption, printLabelClause, printPlacing } from "../language/print/clause.js";
import type { Bound, Located } from "./hardware.js";
import type { Amount } from "./totals.js";
import type { Read } from "./values.js";
import { type Slot, type Violation, violationAt } from "./violation.js";

/** What the lines are judged for. */
export interface Subject {
  readonly slot: Slot;
  /** None for the lines of a request. */
  readonly implementation?: Implementation;
  readonly read: Read;
  readonly bound: Bound;
  /** The request's. */
  readonly labels: Labels;
  readonly violations: Violation[];
}

export function checkClause(subject: Subject, clause: Clause): void {
  const left = subject.read(clause.left);
  const right = evaluate(clause.right, subject.read);
  if (holds(left, clause.comparator, right)) return;
  const problem = `the left side is ${spell(left)} and the right side is ${spell(right)}`;
  const sides = { left: orNull(left), right: orNull(right) };
  report(subject, "requires", printClause(clause, subject.implementation), problem, sides);
}

export function checkLabelClause(subject: Subject, clause: LabelClause): void {
  const read = (side: LabelReference): string | undefined =>
    side.kind === "request"
      ? subject.labels.get(side.label)
      : labelOf(subject.bound[side.part]?.chain ?? [], side.label);
  if (labelClauseHolds(clause, read)) return;
  const { left, right } = clause;
  const other = right.kind === "texts" ? "" : ` and the right side is ${spellText(read(right))}`;
  const problem = `the left side is ${spellText(read(left))}${other}`;
  report(subject, "requires", printLabelClause(clause, subject.implementation), problem);
}

/** Gives no amount where the line is not allowed. */
export function checkConsumption(subject: Required<Subject>, line: Consumption): Amount[] {
  const located = subject.bound[line.part];
  // Its binding is reported already.
  if (!located) return [];
  const { property } = line;
  const total = located.resource.values.get(property);
  const amount = evaluate(line.value, subject.read) + 0;
  if (total !== undefined && Number.isFinite(amount) && amount >= 0) {
    return [{ resourcePath: located.path, property, amount, total: total + 0 }];
  }
  const problem =
    total === undefined ? `${quotePath(located.path)} has no ${property}` : `the amount is ${spell(amount)}`;
  const details = { left: total ?? null, right: orNull(amount), resource: located.path };
  report(subject, "consumes", printConsumption(line, subject.implementation), problem, details);
  return [];
}

/** `hostOf` gives the host of a required instance, if it is deployed on one. */
export function checkPlacing(
  subject: Required<Subject>,
  line: Placing,
  hostOf: (instance: string) => Located | undefined,
): void {
  const { implementation, bound } = subject;
  const { members, relation, by } = line;
  const hosts = members.flatMap(
    (member) => (member === SELF ? bound[0] : hostOf(implementation.instances[member].name)) ?? [],
  );
  const places = hosts.map((host) => placeOf(host, by));
  const lacking = hosts[places.indexOf(undefined)];
  const distinct = new Set(places).size;
  if (!lacking && (relation === "apart" ? distinct === places.length : distinct <= 1)) return;
  const problem = lacking
    ? `${quotePath(lacking.path)} ${by?.kind === "type" ? `is in no ${by.type.name}` : "lacks that label"}`
    : `they are at ${listed(places, spellText)}`;
  report(subject, "places", printPlacing(line, implementation), problem);
}

/** The path of a resource, or the text of a label. */
function placeOf({ path, chain }: Located, by: Placing["by"]): string | undefined {
  if (!by) return path;
  if (by.kind === "label") return labelOf(chain, by.label);
  const level = chain.findLastIndex(({ type }) => type === by.type);
  return level < 0 ? undefined : pathOf(chain.slice(0, level + 1).map(({ name }) => name));
}

function report(
  { slot, implementation, violations }: Subject,
  verb: string,
  clause: string,
  problem: string,
  details?: Pick<Violation, "left" | "right" | "resource">,
): void {
  const message = `${implementation?.name ?? "the request"} ${verb} ${clause}, but ${problem}`;
  violations.push(violationAt(slot, "clause", message, { clause, ...details }));
}

const spell = (value: number): string => (Number.isNaN(value) ? "missing or undefined" : String(value));
const spellText = (text: string | undefined): string => (text === undefined ? "missing" : quote(text));

// Adding 0 turns -0, which JSON cannot hold, into 0.
const orNull = (value: number): number | null => (Number.isFinite(value) ? value + 0 : null);
