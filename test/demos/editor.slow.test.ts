import { describe, expect, test } from "vitest";
import { fragmentOf } from "../../demos/live/state/link.js";
import { lacks } from "../support/environment.js";
import {
  button,
  change,
  chromiumPath,
  download,
  editor,
  host,
  litBlocks,
  placements,
  planVersion,
  readExample,
  region,
  request,
  settled,
  textOf,
  useBuiltPage,
  write,
} from "./browser.js";

const example = await readExample("video-analytics");
const faster = example.replace("meta fps = 5 ", "meta fps = 6 ");

describe.skipIf(lacks(chromiumPath))("the page's editor and links", () => {
  const { open } = useBuiltPage();
  const apply = (page, keys = "Control+Enter") => change(page, () => editor(page).press(keys));
  const picker = (page) => page.getByLabel("Model", { exact: true });
  const fpsOfYard = (page) => request(page, "yard").getByLabel("fps").inputValue();

  async function edit(text, options?) {
    const page = await open(options);
    await page.locator("[data-edit-model]").click();
    await editor(page).waitFor();
    if (text !== undefined) await write(page, text);
    return page;
  }

  test.each(["Control+Enter", "Meta+Enter"])("%s keeps the plan, and lights only what was edited", async (keys) => {
    const page = await edit(faster);
    const running = await placements(page);
    await apply(page, keys);

    expect(await litBlocks(page)).toEqual(["yard"]);
    expect(await fpsOfYard(page)).toBe("6");
    expect(await placements(page)).toEqual(running);
    expect(await textOf(region(page, "Changes"))).toContain("The model is edited nothing moves First solve");
  });

  test("takes a changed contract", async () => {
    const page = await edit(example.replace("gpu.teraflops >= 3", "gpu.teraflops >= 3000"));
    await apply(page);
    expect(await textOf(request(page, "gate"))).toContain("Not served");
  });

  test("colours the text, marks a mistake as it is typed, and applies nothing of it", async () => {
    const page = await edit(undefined);
    expect(await page.locator(".token-keyword").first().textContent()).toBe("meta");
    const broken = faster.replace("minimize sum(power)", "minimize sum(powr)");
    const line = broken.split("\n").findIndex((text) => text.includes("powr")) + 1;

    await write(page, broken);
    expect(await page.locator(".cm-lintRange-error").textContent()).toBe("powr");
    await editor(page).press("Control+Enter");
    expect(await textOf(page.getByRole("alert"))).toMatch(new RegExp(`Line ${line}, column 14: .*"powr"`));
    expect([await planVersion(page), await fpsOfYard(page)]).toEqual([0, "5"]);

    await button(page, "Revert").click();
    await page.getByRole("alert").waitFor({ state: "detached" });
    expect(await button(page, "Revert").isDisabled()).toBe(true);
  });

  test("keeps both the typing and a host that fails meanwhile", async () => {
    const page = await edit(`// mine\n${faster}`);
    await change(page, () => host(page, "gpu2").click());
    await apply(page);

    expect(await litBlocks(page)).toEqual(["yard"]);
    expect(await download(page, /^Model /)).toMatch(/^\/\/ mine\n.*resource gpu2[^}]*offline.*fps = 6 /s);
  });

  test("works by keyboard alone, and Tab leaves it", async () => {
    const page = await open();
    const hasFocus = (locator) => locator.evaluate((element) => element === document.activeElement);
    await page.keyboard.press("Tab");
    await page.keyboard.press("Tab");
    await page.keyboard.press("Enter");
    await editor(page).waitFor();
    await page.keyboard.press("Control+End");
    await page.keyboard.type("request roof for Analytics { meta fps = 1 }");
    await page.keyboard.press("Tab");
    await page.keyboard.press("Tab");
    await change(page, () => page.keyboard.press("Enter"));
    expect(await placements(page)).toHaveProperty("roof");

    await picker(page).press("ArrowDown");
    await page.locator('[data-budget="delay"]').first().waitFor();
    await editor(page).waitFor();
    expect(await hasFocus(picker(page))).toBe(true);

    await button(page, "Close the editor").press("Enter");
    expect(await hasFocus(page.locator("[data-edit-model]"))).toBe(true);
  });

  test("fits a phone, where a button applies the text", async () => {
    const page = await edit(faster, { viewport: { width: 360, height: 740 }, hasTouch: true });
    await change(page, () => button(page, "Apply").tap());
    expect(await litBlocks(page)).toEqual(["yard"]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  });

  test("the address carries an applied text, and Back returns to it from the gallery", async () => {
    const page = await edit(faster);
    await apply(page);
    expect(await fpsOfYard(await open({}, new URL(page.url()).hash))).toBe("6");

    await picker(page).selectOption("replicas");
    await page.waitForURL(/#example=replicas$/);
    await page.goBack();
    expect(await fpsOfYard(page)).toBe("6");
  });

  test("a copied link has what was changed by clicks", async () => {
    const page = await open({ permissions: ["clipboard-read", "clipboard-write"] });
    await change(page, () => host(page, "gpu2").click());
    await button(page, "Copy link").click();
    await page.getByText("The link is copied").waitFor();

    const { hash } = new URL(await page.evaluate(() => navigator.clipboard.readText()));
    expect(await textOf(host(await open({}, hash), "gpu2"))).toContain("Failed");
  });

  test("what a link holds stays text", async () => {
    const markup = "<em class=x>a</em></style>&amp;";
    const text = `// ${markup}
      label zone  property cost [${markup}]
      container resource type Node { property memory [${markup}] }
      resource "${markup}":Node { label zone = "${markup}"  memory = 4 }
      component Job { contract job { requires resource n of type Node  consuming n.memory = 1  providing cost = 1 } }
      request "${markup}" for Job { }  minimize sum(cost)`;
    const page = await open({}, await fragmentOf({ text }));
    await page.locator("[data-edit-model]").click();
    await page.locator("[data-request]").hover();

    for (const place of ["resource", "request", "group", "usage", "model-editor", "plan-version"]) {
      expect(await textOf(page.locator(`[data-${place}]`))).toContain(markup);
    }
    await change(page, () => page.locator("[data-resource]").click());
    expect(await textOf(region(page, "Changes"))).toContain(markup);
    expect(await page.locator("em").count()).toBe(0);
  });

  test.each([
    ["that is cut short", async () => (await fragmentOf({ text: example })).slice(0, 200), "cut short"],
    ["to no example", async () => "#example=<em>", "<em>"],
    ["to a wrong model", () => fragmentOf({ text: "<em>" }), "expected"],
  ])("a link %s says so, and the first example runs", async (_, fragment, reason) => {
    const page = await open({}, await fragment());
    await settled(page);
    expect(await textOf(page.getByRole("alert"))).toMatch(new RegExp(`^The link cannot be opened: .*${reason}`));
    expect(await textOf(region(page, "Plan"))).toContain("4 of 4");
  });
});
