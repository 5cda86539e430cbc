import { execFile } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { extname, join } from "node:path";
import { promisify } from "node:util";

const SUB_PATH = "/some/sub-path/";
const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

/** Vitest's own NODE_ENV would make Vite bundle React's development build. */
export const userEnvironment = { ...process.env, NODE_ENV: undefined, NO_COLOR: "1" };

/**
 * Builds the page once for all tests, since Vite refuses two builds at a time. It is served as the plainest static host
 * would: from a sub-path, with no header but the type.
 */
export default async function setup({ provide }) {
  const folder = await mkdtemp(join(tmpdir(), "remapper-demo-"));
  await promisify(execFile)("npm", ["run", "demo:build", "--", "--outDir", folder], { env: userEnvironment });
  const server = createServer(async ({ url }, response) => {
    const file = url.slice(SUB_PATH.length) || "index.html";
    const body = url.startsWith(SUB_PATH) && (await readFile(join(folder, file)).catch(() => undefined));
    if (!body) return response.writeHead(404).end();
    response.writeHead(200, { "content-type": TYPES[extname(file)] ?? "application/octet-stream" }).end(body);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  provide("site", `http://127.0.0.1:${server.address().port}${SUB_PATH}`);
  return async () => {
    server.close();
    await rm(folder, { recursive: true });
  };
}
