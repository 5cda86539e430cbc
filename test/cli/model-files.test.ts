import { renameSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { parseModel } from "../../src/index.js";
import { sample } from "../model/sample.js";
import { file, folder, jsonLines, plansIn, run, start } from "./run.js";

const data = parseModel(sample).toJSON();
const at = (name) => join(folder, name);

test("every command reads a model as JSON, also as PowerShell saves it", () => {
  const text = `\ufeff${JSON.stringify({ $schema: "model.schema.json", ...data }, null, 4).replaceAll("\n", "\r\n")}`;
  const json = file("fleet.json", Buffer.from(text, "utf16le"));
  const { stdout } = run(`solve ${json}`);
  expect(run(`check ${json} -`, stdout).stdout).toBe("valid: objective 26\n");
  expect(run(`export ${json}`).stdout).toBe(run("export fleet.mquat").stdout);
  expect(plansIn(run(`watch ${json}`).stdout)).toMatchObject([{ objective: 26 }]);
});

test("a JSON model may hold comments and trailing commas", () => {
  const requests = [{ ...data.requests[0], name: "http://a/*,]" }];
  const text = `// "my" fleet\n${JSON.stringify({ ...data, requests }).replace(/\]\}$/, ", /* more */ ],}")}`;
  expect(run(`solve ${file("edited.json", text)}`).stdout).toContain('"http://a/*,]" ->');
});

test.each([
  ['{ // a note\n "catalogue": ""\n "requests": [] }', "wrong.json:3:2: the model is not valid JSON"],
  ['{"catalogue": "",\n "requests": [{"priority": NaN, "name": "a"}]}', "wrong.json:2:28: the model is not valid JSON"],
  ['{"catalogue": "",\n "requests": [{"pinned": True}]}', "wrong.json:2:26: the model is not valid JSON"],
  ['{"a": None, "catalogue": "", "requests": [], "resources": []}', "wrong.json:1:7: the model is not valid JSON"],
  [JSON.stringify({ catalogue: "meta a\nmeta 7" }), "wrong.json, catalogue:2:6: "],
  [JSON.stringify({ ...data, requests: [{ name: "a/1" }] }), 'wrong.json: the request "a/1": "target" is missing'],
])("a mistake in a JSON model is placed: %#", (text, message) => {
  expect(run(`solve ${file("wrong.json", text)}`)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});

test("no control character in a name reaches the terminal", () => {
  const name = "a\x1b[2J\x9b\x7f\u202e\nb";
  const requests = [
    { ...data.requests[0], name },
    { ...data.requests[0], name: `${name}2`, requiring: ["quality > 1e9"] },
  ];
  const json = file("names.json", JSON.stringify({ ...data, requests }));
  const runs = [
    run(`solve ${json} --shed`),
    run(`watch ${json}`, jsonLines([{ type: "resource.remove", resource: name }])),
  ];
  for (const { stdout, stderr } of runs) expect(stdout + stderr).not.toMatch(/[^\P{Cc}\n]|\u202e|^b/mu);
  expect(plansIn(runs[1].stdout)[0].assignments[0].request).toBe(name);
});

test("watch --follow reloads the file however it is saved, and outlasts a mistake", async () => {
  const withRequests = (count) => JSON.stringify({ ...data, requests: data.requests.slice(0, count) });
  const watch = start(`watch ${file("live.mquat", sample)} --follow`);
  const served = async () => (await watch.next()).assignments.length;
  let stderr = "";
  watch.child.stderr.on("data", (chunk) => {
    stderr += chunk;
  });
  expect(await served()).toBe(2);

  file("live.mquat", withRequests(1));
  expect(await served()).toBe(1);

  renameSync(at(file("live.new", sample)), at("live.mquat"));
  expect(await served()).toBe(2);

  file("live.mquat", sample.replace("minimize", "minimise"));
  await vi.waitFor(() => expect(stderr).toMatch(/^live.mquat:\d+:\d+: .*the plan stays/s), { timeout: 20_000 });

  rmSync(at("live.mquat"));
  symlinkSync(at(file("target.json", withRequests(0))), at("live.mquat"));
  expect(await watch.next()).toMatchObject({ version: 3, changes: [{ kind: "stop" }, { kind: "stop" }] });

  watch.send({ type: "model.update", text: sample });
  expect(await served()).toBe(2);
  watch.child.stdin.end();
  expect((await watch.ended).status).toBe(0);
});
