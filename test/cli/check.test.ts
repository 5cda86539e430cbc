import { expect, test } from "vitest";
import { file, run } from "./run.js";

const solution = `solution {
  camera1 -> rough { node -> edge1 { cpu -> cpu } }
  camera2 -> fine { node -> edge2 { cpu -> cpu } }
}`;

test("accepts a valid solution", () => {
  expect(run("check fleet.mquat -", solution)).toMatchObject({ status: 0, stdout: "valid: objective 26\n" });
});

test.each(["", "--json"])("accepts what solve %s prints", (flag) => {
  const { stdout } = run("check fleet.mquat - --json", run(`solve fleet.mquat ${flag}`).stdout);
  expect(JSON.parse(stdout)).toEqual({ valid: true, objective: 26, violations: [] });
});

test("accepts a plan that was edited by hand", () => {
  const edited = `// what runs\n${run("solve fleet.mquat --json").stdout.replace(/}\n$/, ",}")}`;
  expect(run("check fleet.mquat -", edited).stdout).toBe("valid: objective 26\n");
});

test("lists every violation, with status 1", () => {
  file("wrong.txt", solution.replace("rough", "fine").replace("camera2 -> fine", "camera2 -> rough"));
  const { status, stdout } = run("check fleet.mquat wrong.txt");
  expect(status).toBe(1);
  expect(stdout).toMatch(/^invalid: 2 violations\n {2}camera1: .*1500.*1000.*\n {2}camera2: .*80.*60/);
  expect(JSON.parse(run("check fleet.mquat wrong.txt --json").stdout).violations).toMatchObject([
    { request: "camera1", left: 1000, right: 1500 },
    { request: "camera2", left: 60, right: 80 },
  ]);
});

test.each([
  ["solution { camera1 -> }", "stdin:1:23: "],
  ['{\n"assignments": []\n]', "stdin:3:1: the plan is not valid JSON"],
  ['{"status": "optimal"}', 'stdin: this is not a plan: "assignments" is missing'],
])("refuses %j with status 2", (input, message) => {
  expect(run("check fleet.mquat -", input)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
