import { Worker } from "node:worker_threads";
import type { StartThread } from "./thread.js";

export const startThread: StartThread = (onReply, onError) => {
  // Flags of the host process, such as --input-type or a loader, can keep a worker from starting. It would take
  // them from the arguments, and from NODE_OPTIONS in the environment.
  const worker = new Worker(new URL("./node-worker.js", import.meta.url), { execArgv: [], env: {} });
  worker.on("message", onReply);
  worker.on("error", (error) => onError(error.message));
  worker.on("exit", (code) => onReply({ failure: `the worker ended with code ${code}` }));
  worker.unref();
  let isEnding = false;
  return {
    post: (question) => worker.postMessage(question),
    setBusy: (busy) => (busy || isEnding ? worker.ref() : worker.unref()),
    async end() {
      // The process has to live until this returns.
      isEnding = true;
      await worker.terminate();
    },
  };
};
