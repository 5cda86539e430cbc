import type { ReactNode } from "react";
import type { Mistake } from "../worker/controller.js";
import { Icon } from "./icon.js";

export function MistakeReport({ mistake }: { mistake: Mistake }): ReactNode {
  const { reason, file, line, column, sourceLine } = mistake;
  return (
    <div className="mistake" role="alert">
      <p>
        <Icon name="warning" />{" "}
        {line !== undefined && <b>{`${file ? `${file}, line` : "Line"} ${line}, column ${column}: `}</b>}
        {reason}
      </p>
      {sourceLine && column !== undefined && (
        <pre>
          {sourceLine.slice(Math.max(0, column - 60), column - 1)}
          <mark>{sourceLine.slice(column - 1, column) || " "}</mark>
          {sourceLine.slice(column, column + 60)}
        </pre>
      )}
    </div>
  );
}
