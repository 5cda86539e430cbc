import { readFile } from "node:fs/promises";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, expect, inject, onTestFinished } from "vitest";
import { findProgram } from "../support/environment.js";

export const chromiumPath = findProgram("chromium");

/** Enough for the largest scenario on a busy machine. */
const SOLVE_MS = 200_000;

export const launchBrowser = () =>
  chromium.launch({ executablePath: chromiumPath, args: ["--disable-gpu", "--disable-quic"] });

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
    browser: undefined,
    open: (options = {}, fragment = "") => openPage(stand.browser, inject("site"), options, fragment),
  };
  beforeAll(async () => {
    stand.browser = await launchBrowser();
  });
  afterAll(() => stand.browser?.close());
  return stand;
}
