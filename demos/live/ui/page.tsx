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
import { MistakeReport } from "./mistake-report.js";
import { ModelEditor } from "./model-editor.js";
import { Notice } from "./notice.js";
import { Requests } from "./requests.js";
import { Summary } from "./summary.js";

export const Page = observer(function Page({ stage }: { stage: Stage }): ReactNode {
  const { session, loading, failure } = stage;
  return (
    <>
      <Header stage={stage} />
      {loading !== undefined && (
        <main className="loading" role="status">
          <p>Reading {loading}…</p>
          <div className="activity" />
        </main>
      )}
      {failure !== undefined && <MistakeReport mistake={{ reason: failure }} />}
      {loading === undefined && session && <Dashboard key={session.id} session={session} />}
    </>
  );
});

/** The editor takes the left column, so that the hosts and the blocks stay in view beside it. */
const Dashboard = observer(function Dashboard({ session }: { session: Session }): ReactNode {
  const editing = session.draft.shown;
  return (
    <main className={editing ? "dashboard editing" : "dashboard"}>
      {editing && <ModelEditor session={session} />}
      <div className="column centre">
        <Summary session={session} />
        <FleetPanel session={session} />
        {editing ? <Changes session={session} /> : <Charts session={session} />}
      </div>
      <div className="column right">
        <Blocks session={session} />
        {!editing && <Compare session={session} />}
        {editing ? <Requests session={session} /> : <Changes session={session} />}
      </div>
      {!editing && <Requests session={session} />}
      <Notice session={session} />
    </main>
  );
});
