import { observer } from "mobx-react-lite";
import { type CSSProperties, type ReactNode, useState } from "react";
import type { Assignment, ModelEvent } from "remapper";
import type { Session } from "../state/session.js";
import type { RequestView } from "../worker/views.js";
import { Budgets } from "./budgets.js";
import { Field, NumberField } from "./field.js";
import { count } from "./format.js";
import { Icon, IconButton } from "./icon.js";
import { hueOf } from "./mark.js";

type Edit = Omit<Extract<ModelEvent, { type: "request.set" }>, "type" | "request">;

/** A tree with more deployments than this starts folded. */
const SMALL_TREE = 6;

interface RequestCardProps {
  readonly session: Session;
  readonly request: RequestView;
  readonly onRemove: (name: string) => void;
  readonly onPoint: (name: string | undefined) => void;
}

export const RequestCard = observer(function RequestCard(props: RequestCardProps): ReactNode {
  const { session, request, onRemove, onPoint } = props;
  const { name, pinned } = request;
  const mark = session.roster.markOf(name);
  const edit = (fields: Edit): Promise<void> => session.apply({ type: "request.set", request: name, ...fields });
  return (
    <li
      className="request"
      style={hueOf(mark)}
      data-request={name}
      onPointerEnter={() => onPoint(name)}
      onPointerLeave={() => onPoint(undefined)}
      onFocus={() => onPoint(name)}
      onBlur={() => onPoint(undefined)}
    >
      <header>
        <span className="chip">{mark.letter}</span>
        <h3 title={name}>{name}</h3>
        <span className="hint">{pinned ? "pinned" : request.target}</span>
        <IconButton icon="pin" label={`Pin ${name}`} aria-pressed={pinned} onClick={() => edit({ pinned: !pinned })} />
        <IconButton icon="close" label={`Remove ${name}`} onClick={() => onRemove(name)} />
      </header>
      <div className="fields">
        {Object.entries(request.meta).map(([meta, value]) => (
          <NumberField
            key={meta}
            label={meta}
            value={value}
            onCommit={(entered) => edit({ meta: { [meta]: entered } })}
          />
        ))}
        {Object.entries(request.labels).map(([label, text]) => (
          <Field
            key={label}
            type="text"
            label={label}
            value={text}
            onCommit={(entered) => edit({ labels: { [label]: entered } })}
          />
        ))}
        <Demands requiring={request.requiring} onCommit={(requiring) => edit({ requiring })} />
        <NumberField label="priority" value={request.priority} onCommit={(priority) => edit({ priority })} />
      </div>
      <Answer session={session} request={request} />
    </li>
  );
});

interface DemandsProps {
  readonly requiring: readonly string[];
  readonly onCommit: (requiring: readonly string[]) => unknown;
}

/** A demand with a plain number for its bound is edited as that number, any other as text. */
function Demands({ requiring, onCommit }: DemandsProps): ReactNode {
  const clauses = requiring.length > 0 ? requiring : [""];
  return [...clauses.entries()].map(([place, clause]) => {
    const replace = (text: string): unknown => onCommit(clauses.with(place, text).filter((one) => one.trim() !== ""));
    const [, subject, bound] = /^(\S+ \S+) (\S+)$/.exec(clause) ?? [];
    if (!Number.isFinite(Number(bound))) {
      return <Field key={place} type="text" label="demand" placeholder="none" value={clause} onCommit={replace} />;
    }
    const label = subject.replace(">=", "≥").replace("<=", "≤");
    return (
      <NumberField
        key={place}
        label={label}
        value={Number(bound)}
        onCommit={(entered) => replace(`${subject} ${entered}`)}
      />
    );
  });
}

const Answer = observer(function Answer({
  session,
  request,
}: Pick<RequestCardProps, "session" | "request">): ReactNode {
  const { plan } = session;
  const unserved = plan?.unserved.find((one) => one.request === request.name);
  if (unserved) {
    return (
      <p className="unserved">
        <Icon name="warning" /> <b>Not served:</b> {unserved.reason}
      </p>
    );
  }
  const tree = plan?.assignments.filter((one) => one.request === request.name) ?? [];
  if (tree.length === 0) return null;
  return (
    <>
      {tree.length <= SMALL_TREE ? <Tree assignments={tree} /> : <FoldedTree assignments={tree} />}
      <Budgets session={session} requiring={request.requiring} provides={tree[0].provides} />
    </>
  );
});

function FoldedTree({ assignments }: { assignments: readonly Assignment[] }): ReactNode {
  const [unfolded, setUnfolded] = useState(false);
  return (
    <details onToggle={({ currentTarget }) => setUnfolded(currentTarget.open)}>
      <summary>
        {assignments[0].implementation} <span className="hint">and {count(assignments.length - 1, "other")}</span>
      </summary>
      {unfolded && <Tree assignments={assignments} />}
    </details>
  );
}

function Tree({ assignments }: { assignments: readonly Assignment[] }): ReactNode {
  return (
    <ol className="tree">
      {assignments.map(({ path, component, implementation, resource }) => (
        <li
          key={path.join(".")}
          style={{ "--depth": path.length } as CSSProperties}
          title={`${component}: ${implementation} on ${resource}`}
        >
          <span>{implementation}</span> <span className="hint">on {resource}</span>
        </li>
      ))}
    </ol>
  );
}
