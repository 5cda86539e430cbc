import { observer } from "mobx-react-lite";
import { type ReactNode, useEffect } from "react";
import type { Session } from "../state/session.js";
import { IconButton } from "./icon.js";

const SHOWN_MS = 10_000;

export const Notice = observer(function Notice({ session }: { session: Session }): ReactNode {
  const { notice } = session;
  useEffect(() => {
    const timer = notice && setTimeout(() => session.tell(undefined), SHOWN_MS);
    return () => clearTimeout(timer);
  }, [session, notice]);
  if (!notice) return null;
  return (
    <div className="notice">
      <p role="alert">{notice.text}</p>
      <IconButton icon="close" label="Dismiss" onClick={() => session.tell(undefined)} />
    </div>
  );
});
