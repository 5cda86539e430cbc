import { messageOf } from "../../../common/wording.js";
import { loadHighs } from "../../backends/highs.js";
import { Session } from "../session.js";
import type { Question, Reply } from "./thread.js";

/** The worker's side: returns what answers each question. */
export function serve(reply: (reply: Reply) => void): (question: Question) => void {
  const session = new Session();
  const fail = (error: unknown): void => reply({ failure: messageOf(error) });
  // HiGHS loads while the other thread formulates.
  loadHighs().catch(fail);
  return ({ task, flag }) => {
    const interrupted = (): boolean => flag !== undefined && Atomics.load(flag, 0) !== 0;
    session
      .solve(task, { interrupted, report: (report) => reply({ report }) })
      .then((answer) => reply({ answer }), fail);
  };
}
