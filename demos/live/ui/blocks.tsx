import { observer } from "mobx-react-lite";
import { memo, type ReactNode, useState } from "react";
import type { Session } from "../state/session.js";
import { type BlockName, BlockRows } from "./block-rows.js";
import { count, formatNumber, formatTime } from "./format.js";
import { moveFocus, useFittedGrid, useGrowingCount } from "./grid.js";

/** Up to this many, each block has room for its name. */
const NAMED = 30;
/** Where they have not, up to this many lit ones are named below the map, and ringed in it. */
const FEW = 3;

/** The ILP as a map, with a block for each request and each host. */
export const Blocks = observer(function Blocks({ session }: { session: Session }): ReactNode {
  const { requests, fleet, plan, steps } = session;
  const [opened, setOpened] = useState<BlockName>();
  const recomputed = {
    request: new Set(plan?.stats.recomputed.requests),
    resource: new Set(plan?.stats.recomputed.resources),
  };
  const blocks: BlockName[] = [
    ...requests.map(({ name }) => ({ kind: "request" as const, name })),
    ...fleet.hosts.map(({ name }) => ({ kind: "resource" as const, name })),
  ];
  const isLit = ({ kind, name }: BlockName): boolean => recomputed[kind].has(name);
  const lit = blocks.filter(isLit);
  const named = blocks.length <= NAMED;
  const few = lit.length <= FEW;
  const drawn = useGrowingCount(blocks.length);
  const [frame, fit] = useFittedGrid([blocks.length], named ? 3.2 : 1);

  return (
    <section className="panel blocks" aria-label="Recomputed blocks">
      <h2>Recomputed</h2>
      <p className={blocks.length < 100 ? "headline" : "headline long"} role="status">
        {plan ? (
          <>
            <mark>{formatNumber(lit.length)}</mark> of {count(blocks.length, "block")},{" "}
            {formatTime(plan.stats.milliseconds.total)}
          </>
        ) : (
          `${count(blocks.length, "block")} to compute`
        )}
      </p>
      <p className="hint">
        The problem has a block for each request (round) and each host.{" "}
        {steps.length > 1
          ? "A change recomputes only the lit ones."
          : "The first solve needs all, and loads the solver."}
      </p>
      <div ref={frame} className={`frame ${named ? "named" : "unnamed"}`} style={fit}>
        <div role="toolbar" aria-label="Blocks" className="map" onKeyDown={(event) => moveFocus(event, ".block")}>
          {blocks.slice(0, drawn).map((block, index) => (
            <Block
              key={`${block.kind} ${block.name}`}
              {...block}
              named={named}
              lit={isLit(block)}
              flash={few && isLit(block) ? steps.at(-1)?.number : undefined}
              tabbable={index === 0}
              onOpen={setOpened}
            />
          ))}
        </div>
      </div>
      <footer className="hint">
        {plan && <span>{`${count(plan.stats.columns, "column")}, ${count(plan.stats.rows, "row")}`}</span>}
        {!named && few && lit.length > 0 ? (
          lit.map((block) => (
            <button key={`${block.kind} ${block.name}`} type="button" onClick={() => setOpened(block)}>
              {block.name}
            </button>
          ))
        ) : (
          <span>Click a block for its rows</span>
        )}
      </footer>
      {opened && <BlockRows session={session} block={opened} onClose={() => setOpened(undefined)} />}
    </section>
  );
});

interface BlockProps extends BlockName {
  readonly named: boolean;
  readonly lit: boolean;
  /** The number of the step for which it flashes, as one of few that are lit. */
  readonly flash: number | undefined;
  readonly tabbable: boolean;
  readonly onOpen: (block: BlockName) => void;
}

const Block = memo(function Block({ kind, name, named, lit, flash, tabbable, onOpen }: BlockProps): ReactNode {
  return (
    <button
      type="button"
      className="block"
      data-block={name}
      data-kind={kind}
      data-lit={lit || undefined}
      title={name}
      aria-label={`Block of ${name}${lit ? ", recomputed" : ""}`}
      tabIndex={tabbable ? 0 : -1}
      onClick={() => onOpen({ kind, name })}
    >
      {named && <span>{name}</span>}
      {/* A new key starts the animation again, for a block that is lit twice in a row. */}
      {flash !== undefined && <i key={flash} />}
    </button>
  );
});
