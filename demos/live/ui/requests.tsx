import { observer } from "mobx-react-lite";
import { type ReactNode, useCallback, useEffect, useRef, useState } from "react";
import { EXAMPLES } from "../state/gallery.js";
import type { Session, Step } from "../state/session.js";
import { useGrowingCount } from "./grid.js";
import { Icon } from "./icon.js";
import { RequestCard } from "./request-card.js";

export const Requests = observer(function Requests({ session }: { session: Session }): ReactNode {
  const { requests, roster, steps } = session;
  const list = useRef<HTMLUListElement>(null);
  const addButton = useRef<HTMLButtonElement>(null);
  const drawn = useGrowingCount(requests.length);
  const [pointedAt, setPointedAt] = useState<string>();

  useEffect(() => {
    const request = newsOf(steps);
    // Nothing scrolls away from someone who is editing.
    if (request !== undefined && list.current && !list.current.matches(":focus-within")) reveal(list.current, request);
  }, [steps]);

  const remove = useCallback(
    (request: string) => {
      session.apply({ type: "request.remove", request });
      addButton.current?.focus({ preventScroll: true });
    },
    [session],
  );

  return (
    <section className="panel requests" aria-label="Requests">
      <header>
        <h2>Requests</h2>
        <button
          ref={addButton}
          type="button"
          disabled={!roster.canAdd}
          onClick={() => session.apply(() => [roster.arrival()])}
        >
          <Icon name="add" /> Add request
        </button>
      </header>
      <Introduction name={session.name} />
      <ul ref={list}>
        {requests.slice(0, drawn).map((request) => (
          <RequestCard
            key={request.name}
            session={session}
            request={request}
            onRemove={remove}
            onPoint={setPointedAt}
          />
        ))}
      </ul>
      {requests.some(({ name }) => name === pointedAt) && pointedAt !== undefined && (
        // One rule fades the other requests' deployments, where props would render thousands of hosts again.
        <style>{`:is(.tiles, .cells) .chip:not([data-letter="${roster.markOf(pointedAt).letter}"]) { background: none; color: var(--strong-line) }`}</style>
      )}
    </section>
  );
});

/** What an example of the gallery is about, and the way to the next. */
function Introduction({ name }: { name: string }): ReactNode {
  const at = EXAMPLES.findIndex((example) => example.name === name);
  if (at < 0) return null;
  const next = EXAMPLES[(at + 1) % EXAMPLES.length];
  return (
    <p className="hint introduction">
      {EXAMPLES[at].introduction} <a href={`#example=${next.name}`}>Next: {next.title}</a>
    </p>
  );
}

/** The request that the last plan has turned away, or else one that it has started. */
function newsOf(steps: readonly Step[]): string | undefined {
  const [before, now] = [steps.at(-2)?.plan, steps.at(-1)?.plan];
  const turnedAway = now?.unserved.find(({ request }) => !before?.unserved.some((one) => one.request === request));
  const started = before && now?.changes.find(({ kind, path }) => kind === "start" && path.length === 0);
  return (turnedAway ?? started)?.request;
}

/** Scrolls the list alone: on a phone, `scrollIntoView` would pull the page from under the finger. */
function reveal(list: HTMLElement, request: string): void {
  const card = list.querySelector(`[data-request="${CSS.escape(request)}"]`)?.getBoundingClientRect();
  const view = list.getBoundingClientRect();
  if (card) list.scrollBy({ top: Math.min(card.top - view.top, Math.max(0, card.bottom - view.bottom)) });
}
