// The process that stands for one host. A real agent would run containers; this one keeps a list, and takes its time.
import { setTimeout as pause } from "node:timers/promises";
import { HEARTBEAT_MILLISECONDS, type Order, type Report } from "./protocol.js";

const MILLISECONDS = { start: 150, stop: 50 };
const running = new Set<string>();

function report(message: Report): void {
  // Sending fails only once the controller has gone, and then this process ends anyway.
  process.send?.(message, () => {});
}

process.on("message", async ({ id, kind, deployment }: Order) => {
  await pause(MILLISECONDS[kind]);
  if (kind === "start") running.add(deployment);
  else running.delete(deployment);
  report({ kind: "done", id });
});

// However the controller ends, no agent outlives it.
process.on("disconnect", () => process.exit());
if (!process.connected) process.exit();

setInterval(() => report({ kind: "heartbeat", running: [...running] }), HEARTBEAT_MILLISECONDS);
