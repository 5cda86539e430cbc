import { checkSolution, parseModel, parseSolution, scenarioNames, solve } from "remapper";
import { describe, expect, inject, onTestFinished, test } from "vitest";
import { lacks } from "../support/environment.js";
import {
  button,
  change,
  chromiumPath,
  download,
  editor,
  enter,
  host,
  litBlocks,
  paste,
  placements,
  planVersion,
  readExample,
  region,
  request,
  settled,
  textOf,
  useBuiltPage,
} from "./browser.js";

const example = await readExample("video-analytics");

describe.skipIf(lacks(chromiumPath))("the built page", () => {
  const stand = useBuiltPage();
  const { open } = stand;
  const toggle = (page, name) => change(page, () => host(page, name).click());

  test("opens a JSON model whose names are not plain, and fails its hosts", async () => {
    const model =
      parseModel(`resource type Rack { }  container resource type Node { capacity unlimited  property watts }
      resource "rack.1":Rack { resource "<b>10.0.0.1":Node { watts = 1 } }  resource "10.0.0.2":Node { watts = 2 }
      property power  component Job { contract job { requires resource n of type Node  providing power = n.watts } }
      request "shop/a.b" for Job { }  minimize sum(power)`);
    const page = await open();
    await paste(page, JSON.stringify(model));
    await expect.poll(() => textOf(request(page, "shop/a.b"))).toContain("<b>10.0.0.1");
    await toggle(page, "<b>10.0.0.1");
    expect(await textOf(request(page, "shop/a.b"))).toContain("10.0.0.2");
    expect(await litBlocks(page)).toEqual(["<b>10.0.0.1"]);
  });
  const headline = (page) => textOf(region(page, "Recomputed blocks").getByRole("status"));
  const shownObjective = async (page) => Number(/([\d.]+) W/.exec(await textOf(region(page, "Plan")))[1]);
  const runningAnimations = (page) =>
    page.evaluate(() => document.getAnimations().map(({ effect }) => effect.target.dataset.deployment));

  async function choose(page, name, buffer) {
    await button(page, "Open").click();
    await page.locator("input[type=file]").setInputFiles({ name, mimeType: "text/plain", buffer });
  }

  test("opens with the example's optimal plan, solved in a worker", async () => {
    const page = await open();
    const best = await solve(parseModel(example));

    expect(await textOf(region(page, "Plan"))).toMatch(/4 of 4 Plan, proven gap 0% Optimal/);
    expect(await shownObjective(page)).toBeCloseTo(best.objective, 0);
    expect(Object.keys(await placements(page))).toHaveLength(best.assignments.length);
    expect(await page.locator("[data-resource]").count()).toBe(12);
    // One holds the model, and one the solver.
    expect(page.workers()).toHaveLength(2);
    expect(await page.getByLabel("Model", { exact: true }).locator("option").allTextContents()).toEqual([
      "Video analytics",
      "Video with a delay budget",
      "Packed cluster",
      "Replicas across zones",
      ...scenarioNames,
    ]);
  });

  test("moves the plan off a failed host, and lights only that host's block", async () => {
    const page = await open();
    const before = await placements(page);
    const objective = await shownObjective(page);
    const used = before["gate.detector"];

    await toggle(page, used);
    expect(Object.values(await placements(page))).not.toContain(used);
    expect(await placements(page)).toHaveProperty(["gate.detector"]);
    expect(await textOf(host(page, used))).toContain("Failed");
    expect(await litBlocks(page)).toEqual([used]);
    expect(await headline(page)).toMatch(/^1 of 16 blocks, [\d.]+ m?s$/);
    expect(await textOf(region(page, "Changes"))).toMatch(
      new RegExp(`${used} fails .*move gate largeNet on ${used} →`),
    );
    expect(await region(page, "History").locator("circle").count()).toBe(2);
    expect(await region(page, "History").locator("rect").count()).toBe(2);

    await toggle(page, used);
    expect(await shownObjective(page)).toBe(objective);
    expect(await planVersion(page)).toBe(2);
  });

  test.each([
    ["no-preference", true],
    ["reduce", false],
  ])("with reduced motion at %s, whether deployments glide is %s", async (reducedMotion, glides) => {
    const page = await open({ reducedMotion });
    // Animations stand still, so that none can end before it is looked at.
    await (await page.context().newCDPSession(page)).send("Animation.setPlaybackRate", { playbackRate: 0 });
    await host(page, (await placements(page))["gate.detector"]).dispatchEvent("click");
    await page.locator('[data-plan-version="1"]').waitFor();

    if (glides) expect(await runningAnimations(page)).toContain("gate.detector");
    else expect(await runningAnimations(page)).toEqual([]);
  });

  test("says why requests are turned away in an overload, and serves by priority", async () => {
    const page = await open();
    for (let added = 0; added < 4; added++) await change(page, () => button(page, "Add request").click());

    const unserved = page.locator("[data-request]", { hasText: "Not served:" });
    const name = await unserved.first().getAttribute("data-request");
    expect(await textOf(unserved.first())).toMatch(/Not served: \w.{20,}/);
    expect(await textOf(region(page, "Plan"))).toContain(`${8 - (await unserved.count())} of 8`);

    await change(page, () => enter(request(page, name).getByLabel("priority"), 100));
    expect(await placements(page)).toHaveProperty(name);

    for (const added of ["gate2", "dock2", "aisle2", "yard2"])
      await change(page, () => button(page, `Remove ${added}`).click());
    expect(await textOf(region(page, "Plan"))).toContain("4 of 4");
  });

  test("resizes a request and changes its demand, and refuses a wrong value", async () => {
    const page = await open();
    const yard = request(page, "yard");

    await change(page, () => enter(yard.getByLabel("fps"), 60));
    expect(await litBlocks(page)).toEqual(["yard"]);
    await change(page, () => enter(yard.getByLabel("accuracy ≥"), 95));
    expect(await textOf(yard)).toMatch(/alerting .*largeNet .*deepTrack/);
    await change(page, () => enter(yard.getByLabel("accuracy ≥"), 99));
    expect(await textOf(yard)).toMatch(/Not served: .*95/);

    await enter(yard.getByLabel("priority"), -1);
    expect(await textOf(page.getByRole("alert"))).toContain("greater than 0");
    expect(await yard.getByLabel("priority").inputValue()).toBe("1");
    expect(await planVersion(page)).toBe(3);
  });

  test("edits a host in its panel, and keeps a pinned request on it", async () => {
    const page = await open();
    const used = (await placements(page))["gate.detector"];
    await change(page, () => button(page, "Pin gate").click());

    await button(page, `Edit ${used}`).click();
    await change(page, () => enter(page.getByRole("dialog").getByLabel("watts (W)").first(), 500));
    expect(await litBlocks(page)).toEqual([used]);
    expect((await placements(page))["gate.detector"]).toBe(used);

    await page.keyboard.press("Escape");
    await change(page, () => button(page, "Pin gate").click());
    expect(Object.values(await placements(page))).not.toContain(used);
  });

  test("with a high move cost, nothing moves back to a host that returns", async () => {
    const page = await open();
    const used = (await placements(page))["gate.detector"];
    await toggle(page, used);
    const running = await placements(page);

    await page.getByRole("slider").press("End");
    await page.getByRole("heading", { name: /A move costs 100\sW nothing moves/ }).waitFor();
    await toggle(page, used);
    expect(await placements(page)).toEqual(running);
    await expect.poll(() => page.workers().length).toBe(2);
  });

  test("shows a block's rows", async () => {
    const page = await open();
    await page.locator('[data-block="gpu2"]').click();
    const rows = await textOf(page.getByRole("dialog").locator("pre"));
    expect(rows).toMatch(/gpu2.*<= 2/);
    expect(rows).not.toContain("gpu3");

    await button(page, "Close").click();
    await page.locator('[data-block="yard"]').click();
    expect(await textOf(page.getByRole("dialog").locator("pre"))).toMatch(/yard.* = 1/);
  });

  test("reaches the same objective from scratch, pooled and as in the paper", async () => {
    const page = await open();
    await toggle(page, "gpu2");
    await button(page, "Solve from scratch").click();
    await page.getByText(/As in the paper: /).waitFor({ timeout: 100_000 });

    const objective = await shownObjective(page);
    const comparison = await textOf(region(page, "Comparison"));
    expect(comparison).toMatch(/Live engine [\d.]+ m?s From scratch [\d.]+ m?s As in the paper [\d.]+ m?s/);
    expect(comparison).toContain(`From scratch: ${objective} W. As in the paper: ${objective} W.`);
  });

  test("chaos does the same for the same seed", async () => {
    async function causes(seed) {
      const page = await open();
      await enter(page.getByLabel("seed"), seed);
      await page.getByRole("switch", { name: "Chaos" }).click();
      const headings = region(page, "Changes").getByRole("heading", { level: 3 });
      await headings.nth(3).waitFor();
      await page.getByRole("switch", { name: "Chaos" }).click();
      return (await headings.allTextContents()).slice(-4);
    }
    const [first, again, other] = await Promise.all([causes(7), causes(7), causes(8)]);
    expect(first.join()).toMatch(/fails|arrives/);
    expect(again).toEqual(first);
    expect(other).not.toEqual(first);
  });

  test("shows the line of a mistake, and keeps the model that is running", async () => {
    const page = await open();
    const broken = example.replace("gpu.teraflops >=", "gpu.teraflop >=");
    const line = broken.split("\n").findIndex((text) => text.includes("teraflop >=")) + 1;

    await paste(page, broken);
    expect(await textOf(page.getByRole("alert"))).toMatch(
      new RegExp(`Line ${line}, column \\d+: .*did you mean "teraflops"\\? requiring gpu.teraflop >= 3`),
    );
    await button(page, "Close").click();

    await choose(page, "mine.mquat", Buffer.from(`\n${broken}`));
    expect(await textOf(page.getByRole("alert"))).toContain(`mine.mquat, line ${line + 1}`);
    expect(await page.getByLabel("Model text").inputValue()).toBe(`\n${broken}`);
    await button(page, "Close").click();

    await toggle(page, "gpu2");
    expect(await litBlocks(page)).toEqual(["gpu2"]);
  });

  test("runs a model of one's own, with nested hosts, and keeps its words as text", async () => {
    const page = await open();
    await paste(
      page,
      `property cost [<b>EUR</b>]
       resource type Rack { container resource type Node { property price } }
       resource a:Rack { resource node:Node { price = 2 } resource __proto__:Node { price = 3 } }
       resource b:Rack { offline resource node:Node { price = 1 } }
       component Job { contract plain { requires resource n of type Node providing cost = n.price } }
       request constructor for Job { }
       minimize sum(cost)`,
    );
    await host(page, "a.node").waitFor();
    await settled(page);
    expect(await textOf(region(page, "Plan"))).toContain("2 <b>EUR</b>");

    await toggle(page, "a.node");
    expect(await litBlocks(page)).toEqual(["a.node"]);
    expect(await textOf(host(page, "__proto__"))).toContain("constructor plain");
    await toggle(page, "b.node");
    expect(await textOf(host(page, "b.node"))).toContain("constructor plain");
  });

  test("downloads the model, its solution, its LP file, and a snapshot that it opens again as UTF-16", async () => {
    const page = await open();
    await toggle(page, "gpu2");
    const running = await placements(page);

    const model = parseModel(await download(page, /^Model /));
    expect(model.resource("gpu2").available).toBe(false);
    expect(checkSolution(model, parseSolution(await download(page, /^Solution /))).valid).toBe(true);
    expect(await download(page, /^LP file /)).toMatch(/minimize.*subject to.*end/is);
    const snapshot = await download(page, /^Snapshot /);

    await toggle(page, "gpu3");
    await choose(page, "saved.json", Buffer.from(`\ufeff${snapshot}`, "utf16le"));
    await page.getByRole("heading", { name: "First solve nothing moves" }).waitFor();
    expect(await placements(page)).toEqual(running);
  });

  test("says so when the solver cannot be loaded, and restarts it", async () => {
    // Not `open`: the browser rightly logs the failed loads.
    const page = await stand.browser.newPage();
    onTestFinished(() => page.close());
    await page.context().route("**/*.wasm", (route) => route.fulfill({ status: 404 }));
    await page.goto(inject("site"));
    await button(page, "Restart").waitFor();
    expect(await textOf(region(page, "Plan"))).toMatch(/Stopped Restart \w+/);

    await page.context().unrouteAll();
    await button(page, "Restart").click();
    await settled(page);
    expect(await textOf(region(page, "Plan"))).toContain("Optimal");
  });

  test("works by keyboard alone", async () => {
    const page = await open();
    const focused = () => page.evaluate(() => document.activeElement.ariaLabel);
    for (let stops = 0; stops < 20 && !(await focused())?.startsWith("board1"); stops++)
      await page.keyboard.press("Tab");

    await page.keyboard.press("ArrowRight");
    await page.keyboard.press("ArrowDown");
    await change(page, () => page.keyboard.press("Space"));
    expect(await focused()).toBe("gpu1: failed");

    await page.keyboard.press("Tab");
    await page.keyboard.press("Enter");
    await page.getByRole("dialog", { name: "gpu1" }).waitFor();
    await page.keyboard.press("Escape");
    expect(await focused()).toBe("Edit gpu1");
  });

  test("fits a phone, with the count of blocks in view", async () => {
    const page = await open({ viewport: { width: 390, height: 844 }, hasTouch: true, colorScheme: "dark" });
    await change(page, () => host(page, "board1").tap());

    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
    const { y, height } = await region(page, "Recomputed blocks").getByRole("status").boundingBox();
    expect(y).toBeGreaterThan(0);
    expect(y + height).toBeLessThanOrEqual(845);
  });

  test("shows progress on the largest scenario, and stays usable", { timeout: 400_000 }, async () => {
    const page = await open();
    await page.getByLabel("Model", { exact: true }).selectOption("huge-complex-sw");
    await page.getByRole("progressbar").waitFor();
    await settled(page);
    expect(await page.locator("[data-resource]").count()).toBe(2325);

    const used = (await placements(page)).request0;
    await toggle(page, used);
    expect(Object.values(await placements(page))).not.toContain(used);
    expect(await litBlocks(page)).toEqual([used]);
    expect(await headline(page)).toMatch(/^1 of 2,375 blocks, /);

    await page.getByLabel("What a click on a host does").selectOption("edit");
    await host(page, used).click();
    expect(await page.getByRole("dialog", { name: used }).getByRole("switch").isChecked()).toBe(false);
    await page.keyboard.press("Escape");

    await page.locator("[data-edit-model]").click();
    await editor(page).press("Control+End");
    await page.keyboard.insertText("\nrequest extra for component_0 { meta size = 100 }");
    await change(page, () => page.keyboard.press("Control+Enter"));
    expect(await textOf(region(page, "Plan"))).toContain("51 of 51");
    expect(await host(page, used).getAttribute("aria-pressed")).toBe("true");
  });
});
