import { parseModel, solve } from "remapper";
import { describe, expect, test } from "vitest";
import { lacks } from "../support/environment.js";
import {
  button,
  change,
  chromiumPath,
  enter,
  host,
  paste,
  placements,
  readExample,
  region,
  request,
  settled,
  textOf,
  useBuiltPage,
} from "./browser.js";

describe.skipIf(lacks(chromiumPath))("the page's gallery", () => {
  const { open } = useBuiltPage();
  const show = (name, options = {}) => open(options, `#example=${name}`);
  const hostsThat = (page, state) =>
    page.locator(`[data-${state}]`).evaluateAll((hosts) => hosts.map(({ dataset }) => dataset.resource));
  const groups = (page) =>
    page
      .locator(".group")
      .evaluateAll((all) =>
        all.map((one) => [one.querySelector("h3")?.textContent, one.querySelectorAll(".host").length]),
      );
  /** The value and the limit of a bar. */
  const reading = async (bar) =>
    /([\d.]+) \/ ([\d.]+)/
      .exec(await textOf(bar))
      .slice(1)
      .map(Number);

  test("a request shows its delay against its budget, and keeps to a tighter one", async () => {
    const page = await show("video-analytics-delay");
    const aisle = request(page, "aisle");
    const [delay, budget] = await reading(aisle.locator('[data-budget="delay"]'));
    expect(budget).toBe(100);
    expect(delay).toBeLessThanOrEqual(100);
    expect(await textOf(aisle.locator('[data-budget="accuracy"]'))).toMatch(/^accuracy \d+ %, needs ≥ 80$/);

    await change(page, () => enter(aisle.getByLabel("delay ≤"), delay - 1));
    const [shorter, tighter] = await reading(aisle.locator('[data-budget="delay"]'));
    expect(tighter).toBe(delay - 1);
    expect(shorter).toBeLessThan(delay);
  });

  test("the cluster shows its racks, its GPUs, what is used and what is idle", async () => {
    const page = await show("cluster");
    const best = await solve(parseModel(await readExample("cluster")));
    expect(await textOf(region(page, "Plan"))).toContain(`${best.objective} W`);
    expect(await groups(page)).toEqual([
      ["rack1", 3],
      ["rack2", 3],
      ["rack3", 2],
    ]);
    expect(await textOf(host(page, "ml1"))).toContain("2 × GPU");

    // Memory and cores of eight nodes, and four GPUs.
    expect(await page.locator("[data-usage]").count()).toBe(20);
    const shares = await Promise.all((await page.locator('[data-usage$=".share"]').all()).map(reading));
    expect(shares.reduce((sum, [used]) => sum + used, 0)).toBe((6 + 3 + 4) / 8);
    const used = Object.values(await placements(page));
    expect(await hostsThat(page, "idle")).toEqual(
      (await hostsThat(page, "resource")).filter((one) => !used.includes(one)),
    );

    await page.getByLabel("Group the hosts").selectOption("No groups");
    expect(await groups(page)).toEqual([[undefined, 8]]);
  });

  test("replicas stand by zone, and a quorum cannot outlive one of three", async () => {
    const page = await show("replicas");
    expect(await groups(page)).toEqual([
      ["north", 3],
      ["west", 3],
      ["south", 3],
    ]);

    await change(page, () => button(page, "Fail all of south").click());
    expect(await textOf(request(page, "orders"))).toMatch(/Not served: .*zone/);
    await change(page, () => button(page, "Fail all of south").click());
    expect(await textOf(region(page, "Plan"))).toContain("3 of 3");
  });

  test("a cordoned host keeps what it runs, and takes nothing new", async () => {
    const page = await open();
    const running = await placements(page);
    const used = running["gate.detector"];
    await change(page, () => button(page, `Cordon ${used}`).click());
    expect(await hostsThat(page, "cordoned")).toEqual([used]);
    expect(await placements(page)).toEqual(running);

    await change(page, () => host(page, used).click());
    await change(page, () => host(page, used).click());
    expect(await textOf(host(page, used))).toContain("Cordoned Idle");
    await change(page, () => button(page, `Cordon ${used}`).click());
    expect(Object.values(await placements(page))).toContain(used);
  });

  test("options change while it runs, and a wrong one is refused", async () => {
    const page = await open();
    const used = (await placements(page))["gate.detector"];
    const set = async (label, value) => {
      await enter(page.getByRole("dialog").getByLabel(label), value);
      await settled(page);
    };
    await change(page, () => host(page, used).click());
    await button(page, "Options").click();
    await set("Most moves", 0);
    await set("Gap", -1);
    expect(await textOf(page.getByRole("dialog").getByRole("alert"))).toContain("gap");
    await page.keyboard.press("Escape");

    await change(page, () => host(page, used).click());
    expect(Object.values(await placements(page))).not.toContain(used);
    await button(page, "Options").click();
    await set("Most moves", "");
    await expect.poll(async () => Object.values(await placements(page)), { timeout: 60_000 }).toContain(used);
  });

  test("forty hosts in racks fit their panel, and show their GPUs", async () => {
    const node = (at) => `resource n${at}:Node { ${at % 8 ? "" : "resource gpu:GPU { }"} }`;
    const rack = (at) =>
      `resource r${at}:Rack { ${[0, 1, 2, 3, 4, 5, 6, 7].map((one) => node(8 * at + one)).join(" ")} }`;
    const page = await open();
    await paste(
      page,
      `resource type Rack { container resource type Node { resource type GPU { } } }  ${[0, 1, 2, 3, 4].map(rack).join(" ")}
       property cost  component Job { contract job { requires resource n of type Node  providing cost = 1 } }
       request job for Job { }  minimize sum(cost)`,
    );
    expect(await textOf(host(page, "n32"))).toContain("GPU");
    await settled(page);
    expect(await page.locator(".fleet > .frame").evaluate((one) => one.scrollHeight - one.clientHeight)).toBe(0);
  });

  test.each(["video-analytics-delay", "cluster", "replicas"])("%s fits a phone", async (name) => {
    const page = await show(name, { viewport: { width: 360, height: 740 } });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  });
});
