import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { lacks } from "../support/environment.js";
import { change, chromiumPath, host, launchBrowser, litBlocks, openPage } from "./browser.js";
import { userEnvironment } from "./site.js";

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

test.skipIf(lacks(chromiumPath))("npm run demo serves a working page on the port that it is given", async () => {
  const port = await freePort();
  // A process group of its own, so that Vite ends together with npm.
  const demo = spawn("npm", ["run", "demo", "--", "--port", port], { env: userEnvironment, detached: true });
  onTestFinished(() => process.kill(-demo.pid));
  let output = "";
  demo.stdout.on("data", (chunk) => {
    output += chunk;
  });
  const url = `http://localhost:${port}/`;
  await expect.poll(() => output, { timeout: 60_000 }).toContain(url);

  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await openPage(browser, url);
  await change(page, () => host(page, "gpu2").click());
  expect(await litBlocks(page)).toEqual(["gpu2"]);
});
