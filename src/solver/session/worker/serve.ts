import { messageOf } from "../../../common/wording.js";
import { loadHighs } from "../../backends/highs.js";
import type { Observer } from "../../problem/task.js";
import { Session } from "../session.js";
import type { Question, Reply } from "./thread.js";

/** The worker's side: returns what answers each question. */
export function serve(reply: (reply: Reply) => void): (question: Question) => void {
  const session = new Session();
  reply({ started: true });
  // The first answer waits for HiGHS even if it needs none, so that a deployment that lacks it fails at once.
  const loading = loadHighs();
  loading.catch((error) => reply({ failure: messageOf(error), cannotStart: true }));
  return ({ task, flag }) => {
    const observer: Observer = {
      interrupted: () => flag !== undefined && Atomics.load(flag, 0) !== 0,
      report: (report) => reply({ report }),
      // They stand in for the answer to an interruption, and only the flag brings one.
      checkpoint: flag && ((checkpoint) => reply({ checkpoint })),
    };
    Promise.all([session.solve(task, observer), loading]).then(
      ([answer]) => reply({ answer }),
      (error) => reply({ failure: messageOf(error) }),
    );
  };
}
