import { observer } from "mobx-react-lite";
import type { ReactNode } from "react";
import type { Assignment } from "remapper";
import type { Session } from "../state/session.js";
import { Bar } from "./bar.js";
import { formatNumber } from "./format.js";

interface BudgetsProps {
  readonly session: Session;
  readonly requiring: readonly string[];
  /** The values of the request's root, which sum up its whole tree. */
  readonly provides: Assignment["provides"];
}

/** For each demand such as `delay <= 80`, how much of it the plan spends. For any other, the value reached. */
export const Budgets = observer(function Budgets({ session, requiring, provides }: BudgetsProps): ReactNode {
  return [...new Set(requiring)].map((clause) => {
    const [, property = "", comparator, bound] = /^(\S+) (\S+) (.+)$/.exec(clause) ?? [];
    if (!Object.hasOwn(provides, property)) return null;
    const [value, limit, unit] = [provides[property], Number(bound), session.unitOf(property)];
    return comparator.startsWith("<") && Number.isFinite(limit) ? (
      <Bar key={clause} data-budget={property} label={property} value={value} limit={limit} unit={unit} />
    ) : (
      <p key={clause} className="reached" data-budget={property}>
        {property} <b>{formatNumber(value, unit)}</b>, needs {comparator.replace(">=", "≥").replace("<=", "≤")} {bound}
      </p>
    );
  });
});
