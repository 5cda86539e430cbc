import type { ComponentProps, ReactNode } from "react";
import { formatNumber } from "./format.js";

interface BarProps extends ComponentProps<"span"> {
  readonly label: string;
  readonly value: number;
  readonly limit: number;
  readonly unit: string;
}

/** A value against its limit. Made of spans, since a host's bars are inside its button. */
export function Bar({ label, value, limit, unit, ...rest }: BarProps): ReactNode {
  const share = limit > 0 ? Math.max(0, Math.min(1, value / limit)) : 0;
  return (
    <span className="bar" {...rest}>
      <span className="label">{label}</span>{" "}
      <span className="level">
        <span style={{ width: `${100 * share}%` }} />
      </span>{" "}
      <span className="amount">
        <b>{formatNumber(value)}</b> / {formatNumber(limit, unit)}
      </span>
    </span>
  );
}
