import { observer } from "mobx-react-lite";
import type { ReactNode } from "react";
import type { Session } from "../state/session.js";
import type { Stage } from "../state/stage.js";
import { Blocks } from "./blocks.js";
import { Changes } from "./changes.js";
import { Charts } from "./charts.js";
import { Compare } from "./compare.js";
import { FleetPanel } from "./fleet-panel.js";
import { Header } from "./header.js";
import { Notice } from "./notice.js";
import { Requests } from "./requests.js";
import { Summary } from "./summary.js";

export const Page = observer(function Page({ stage }: { stage: Stage }): ReactNode {
  const { session, loading } = stage;
  return (
    <>
      <Header stage={stage} />
      {loading !== undefined && (
        <main className="loading" role="status">
          <p>Reading {loading}…</p>
          <div className="activity" />
        </main>
      )}
      {loading === undefined && session && <Dashboard key={session.id} session={session} />}
    </>
  );
});

function Dashboard({ session }: { session: Session }): ReactNode {
  return (
    <main className="dashboard">
      <div className="column centre">
        <Summary session={session} />
        <FleetPanel session={session} />
        <Charts session={session} />
      </div>
      <div className="column right">
        <Blocks session={session} />
        <Compare session={session} />
        <Changes session={session} />
      </div>
      <Requests session={session} />
      <Notice session={session} />
    </main>
  );
}
