import { execFile } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { extname, join } from "node:path";
import { promisify } from "node:util";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { findProgram } from "../support/environment.js";

export const chromiumPath = findProgram("chromium");

/** Enough for the largest scenario on a busy machine. */
const SOLVE_MS = 200_000;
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

export const launchBrowser = () =>
  chromium.launch({ executablePath: chromiumPath, args: ["--disable-gpu", "--disable-quic"] });

/** Builds the page, and serves it as the plainest static host would: from a sub-path, with no header but the type. */
export async function serveBuiltPage() {
  const folder = await mkdtemp(join(tmpdir(), "remapper-demo-"));
  await promisify(execFile)("npm", ["run", "demo:build", "--", "--outDir", folder], { env: userEnvironment });
  const server = createServer(async ({ url }, response) => {
    const file = url.slice(SUB_PATH.length) || "index.html";
    const body = url.startsWith(SUB_PATH) && (await readFile(join(folder, file)).catch(() => undefined));
    if (!body) return response.writeHead(404).end();
    response.writeHead(200, { "content-type": TYPES[extname(file)] ?? "application/octet-stream" }).end(body);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  return {
    url: `http://127.0.0.1:${server.address().port}${SUB_PATH}`,
    async close() {
      server.close();
      await rm(folder, { recursive: true });
    },
  };
}

/** A page with its first plan. The test fails if the page logs an error or a warning, or asks for anything outside `url`. */
export async function openPage(browser, url, options = {}, fragment = "") {
  const page = await browser.newPage({ viewport: { width: 1920, height: 1080 }, ...options });
  const complaints = [];
  page.on("console", (message) => ["error", "warning"].includes(message.type()) && complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(error.stack));
  page.on("request", (request) => {
    if (request.url().startsWith("http") && !request.url().startsWith(url)) complaints.push(request.url());
  });
  onTestFinished(async () => {
    await page.close();
    expect(complaints).toEqual([]);
  });
  await page.goto(url + fragment);
  await settled(page);
  return page;
}

export const settled = (page) => page.locator('[data-plan-version][aria-busy="false"]').waitFor({ timeout: SOLVE_MS });

export const planVersion = async (page) => Number(await page.getAttribute("[data-plan-version]", "data-plan-version"));

/** Does something that changes the model, and waits for the plan that answers it. */
export async function change(page, act) {
  const before = await planVersion(page);
  await act();
  await page.locator(`[data-plan-version]:not([data-plan-version="${before}"])`).waitFor({ timeout: SOLVE_MS });
  await settled(page);
}

export const host = (page, name) => page.locator(`[data-resource="${name}"]`);
export const request = (page, name) => page.locator(`[data-request="${name}"]`);
export const button = (scope, name) => scope.getByRole("button", { name, exact: true });
export const region = (page, name) => page.getByRole("region", { name, exact: true });
export const textOf = async (locator) => (await locator.innerText()).replace(/\s+/g, " ");

export const litBlocks = (page) =>
  page.locator("[data-lit]").evaluateAll((blocks) => blocks.map(({ dataset }) => dataset.block));

/** The host of each deployment, as the fleet shows it. */
export const placements = (page) =>
  page
    .locator("[data-deployment]")
    .evaluateAll((chips) =>
      Object.fromEntries(
        chips.map((chip) => [chip.dataset.deployment, chip.closest("[data-resource]").dataset.resource]),
      ),
    );

export async function enter(field, value) {
  await field.fill(String(value));
  await field.press("Enter");
}

export async function paste(page, text) {
  await button(page, "Open").click();
  await page.getByLabel("Model text").fill(text);
  await button(page, "Solve this text").click();
}

export const editor = (page) => page.locator("[data-model-editor]");

/** Replaces the editor's whole text. It draws only the lines in view, so this goes through the keyboard. */
export async function write(page, text) {
  await editor(page).press("Control+a");
  await page.keyboard.insertText(text);
}

export async function download(page, label) {
  await button(page, "Download").click();
  const [file] = await Promise.all([page.waitForEvent("download"), page.getByRole("button", { name: label }).click()]);
  return readFile(await file.path(), "utf8");
}

export const readExample = (name) => readFile(new URL(`../../demos/${name}.mquat`, import.meta.url), "utf8");

/** For the tests of a file: the built page, and one Chromium that opens it. */
export function useBuiltPage() {
  const stand = {
    site: undefined,
    browser: undefined,
    open: (options = {}, fragment = "") => openPage(stand.browser, stand.site.url, options, fragment),
  };
  beforeAll(async () => {
    stand.site = await serveBuiltPage();
    stand.browser = await launchBrowser();
  });
  afterAll(async () => {
    await stand.browser?.close();
    await stand.site?.close();
  });
  return stand;
}
