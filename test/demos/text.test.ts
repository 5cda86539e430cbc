import { readFileSync } from "node:fs";
import { parseModel, printModel } from "remapper";
import { describe, expect, test } from "vitest";
import { fragmentOf, linkIn } from "../../demos/live/state/link.js";
import { carryOver } from "../../demos/live/worker/carry-over.js";
import { Transcript } from "../../demos/live/worker/transcript.js";

const cluster = readFileSync(new URL("../../demos/cluster.mquat", import.meta.url), "utf8");

describe("the editor's text", () => {
  test.each([
    { type: "resource.set", resource: "std1", available: false },
    { type: "resource.set", resource: "rack2", cordoned: true },
    { type: "resource.set", resource: "rack1.ml1.gpu1", values: { share: 2 } },
    { type: "resource.remove", resource: "rack3" },
    { type: "request.set", request: "shop", meta: { load: 7 } },
    { type: "request.remove", request: "fraud" },
    { type: "request.add", name: "a } // b", target: "Web", meta: { load: 1 } },
  ])("follows %j, and keeps its comments", (event) => {
    const model = parseModel(cluster);
    model.apply([event]);
    const text = new Transcript(cluster).of(model);
    expect(printModel(parseModel(text))).toBe(printModel(model));
    expect(text).toContain("// A store trades memory for cores.");
  });

  test("keeps a half-typed line while a host fails", () => {
    const fail = (text) => text.replace("resource std2", "offline resource std2");
    const typed = cluster.replace("consuming node.memory = 4", "consuming node.mem");
    expect(carryOver(typed, cluster, fail(cluster))).toBe(fail(typed));
  });
});

describe("a link", () => {
  test.each([{ text: `${cluster} // é 😀 #&=+%` }, { text: "" }, { example: "a&b" }])("reads back %#", async (link) => {
    expect(await linkIn(await fragmentOf(link))).toEqual(link);
  });

  test("is refused when it is cut short, or unpacks to too much", async () => {
    await expect(linkIn((await fragmentOf({ text: cluster })).slice(0, -40))).rejects.toThrow("cut short");
    await expect(linkIn(await fragmentOf({ text: " ".repeat(2 ** 24 + 1) }))).rejects.toThrow("too large");
  });
});
