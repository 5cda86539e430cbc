import { Worker } from "node:worker_threads";
import type { StartThread } from "./thread.js";

export const startThread: StartThread = (onReply) => {
  // Flags of the host process, such as --input-type or a loader, can keep a worker from starting.
  const worker = new Worker(new URL("./node-worker.js", import.meta.url), { execArgv: [] });
  worker.on("message", onReply);
  worker.on("error", (error) => onReply({ failure: error.message }));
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
