import type { StartThread } from "./thread.js";

export const startThread: StartThread = (onReply, onError) => {
  // Bundlers find the worker by this exact form.
  const worker = new Worker(new URL("./web-worker.js", import.meta.url), { type: "module" });
  worker.addEventListener("message", ({ data }) => onReply(data));
  worker.addEventListener("error", ({ message }) => onError(message || "the worker could not be loaded"));
  return { post: (question) => worker.postMessage(question), setBusy() {}, end: async () => worker.terminate() };
};
