// Playwright needs a Firefox of its own making. Puppeteer drives the one that people have.
import { launch } from "puppeteer-core";
import { expect, inject, onTestFinished, test } from "vitest";
import { findProgram, lacks } from "../support/environment.js";

const executablePath = findProgram("firefox-esr");

test.skipIf(lacks(executablePath))(
  "in Firefox, the page solves, follows a failure and an edit, and opens its link",
  { timeout: 300_000 },
  async () => {
    const browser = await launch({ browser: "firefox", executablePath, timeout: 120_000 });
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    const complaints = [];
    page.on("pageerror", (error) => complaints.push(error));
    page.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
    page.setDefaultTimeout(120_000);
    const plan = (version) => page.waitForSelector(`[data-plan-version="${version}"][aria-busy="false"]`);
    const valuesOf = (name, filter = "") =>
      page.$$eval(`[${name}]${filter}`, (all, name) => all.map((one) => one.getAttribute(name)), name);
    async function withControl(key) {
      await page.keyboard.down("Control");
      await page.keyboard.press(key);
      await page.keyboard.up("Control");
    }

    await page.setViewport({ width: 1366, height: 768 });
    await page.goto(`${inject("site")}#example=cluster`);
    await plan(0);
    expect(await valuesOf("data-usage")).toHaveLength(20);

    await page.click('[data-resource="ml1"]');
    await plan(1);
    expect(await valuesOf("data-block", "[data-lit]")).toEqual(["ml1"]);

    await page.click("[data-edit-model]");
    await page.waitForSelector("[data-model-editor]:focus");
    await withControl("End");
    await page.keyboard.type("request blog for Web { meta load = 1 }");
    await withControl("Enter");
    await plan(2);
    expect(await valuesOf("data-deployment")).toContain("blog");

    await page.reload();
    await plan(0);
    expect(await valuesOf("data-deployment")).toContain("blog");
    expect(await valuesOf("data-resource", '[aria-pressed="true"]')).toEqual(["ml1"]);
    expect(complaints).toEqual([]);
  },
);
