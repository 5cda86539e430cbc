import { expect, test } from "vitest";
import { printTables } from "../../src/cli/table.js";
import { parseModel, solve } from "../../src/index.js";
import { declarationsOf } from "../../src/model/model.js";
import { sample } from "../model/sample.js";
import { run } from "./run.js";

const OVERLOADED = `${sample} request "night\\nshift" for Detect { meta size = 1  requiring quality >= 99 }`;

test("shows what runs where, each host, and what is not served and why", () => {
  const { status, stdout, stderr } = run("solve - --table --shed", OVERLOADED);
  expect([status, stderr]).toEqual([0, ""]);
  expect(stdout).toMatchInlineSnapshot(`
    "optimal: objective 26

    Request  Implementation  Host   Parts  energy [J]
    camera1  rough           edge1  cpu    20
    camera2  fine            edge2  cpu    6

    Host   Deployments  State
    edge1  1 of 1
    edge2  1 of 1
    blade  0 of 2       idle

    Not served        Why
    night\\u000ashift  no implementation of Detect meets quality >= 99: the best on offer is 90 from fine
    "
  `);
});

test("without a valid plan, it shows the reasons alone, and fails", () => {
  const { status, stdout } = run("solve - --table", OVERLOADED);
  expect(status).toBe(1);
  expect(stdout).toMatch(/^infeasible: .*\n\nNot served +Why\n/);
});

test("cannot go with --json", () => {
  const { status, stderr } = run("solve fleet.mquat --table --json");
  expect([status, stderr]).toEqual([2, expect.stringContaining("cannot be used with")]);
});

test("shows what is consumed of a host and of its parts, and why a host takes nothing", async () => {
  const model = parseModel(`
    resource type Rack { }
    container resource type Node { capacity unlimited  property memory [GiB]  resource type GPU { property share } }
    resource "10.0.0.7":Node { memory = 16  resource gpu0:GPU { share = 1 } }
    resource rack:Rack { offline  resource dark:Node { } }
    resource old:Node { cordoned }
    property power
    component Job {
      contract only {
        requires resource node of type Node with { gpu of type GPU }
        consuming gpu.share = 0.1  consuming node.memory = 2  providing power = 1
      }
    }
    request Job { }  request Job { }  request Job { }  minimize sum(power)`);
  expect(printTables(declarationsOf(model), await solve(model), false).split("\n\n")[2]).toMatchInlineSnapshot(`
    "Host      Deployments  State     Usage
    10.0.0.7  3                      memory 6 of 16 GiB, gpu0.share 0.3 of 1
    dark      0            offline
    old       0            cordoned"
  `);
});

test("aligns names whose characters are two cells wide", async () => {
  const model = parseModel(`
    container resource type Node { }  resource "東京-1":Node { }  resource "oslo-1":Node { }
    property power  minimize sum(power)`);
  expect(printTables(declarationsOf(model), await solve(model), false)).toContain(
    "東京-1  0 of 1       idle\noslo-1  0",
  );
});
