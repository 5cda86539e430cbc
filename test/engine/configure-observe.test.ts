import { firstValueFrom } from "rxjs";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { loadSnapshot, parseModel, parseSolution, printSolution, saveSnapshot } from "../../src/index.js";
import { hostsOf, pause, running, start } from "./sample.js";

const on = (assignment, resource) => ({ ...assignment, resource, resourcePath: resource });
const summary = ({ changes }) => changes.map(({ kind, from, to }) => [kind, from?.resource, to?.resource].join(" "));
const restored = (engine) => {
  const { model, options } = loadSnapshot(saveSnapshot(engine));
  return start(options, model).engine;
};

/** An engine whose plan has r and s on c and d, which only a move cost keeps them on. */
async function displaced(options) {
  const started = await running({ moveCost: 100, ...options });
  const [r, s] = started.plans[0].assignments;
  started.engine.observe({ assignments: [on(r, "c"), on(s, "d")] });
  expect((await started.engine.settled()).changes).toEqual([]);
  return started;
}

describe("configure", () => {
  test("plans again under the new options, and keeps the others", async () => {
    const { engine, plans, model } = await displaced({ shed: false });
    engine.configure({ moveCost: 0 });
    expect(hostsOf(await engine.settled())).toEqual(["a", "b"]);
    expect(plans).toHaveLength(3);

    model.request("r").requiring = ["quality > 9"];
    expect((await engine.settled()).status).toBe("infeasible");
    engine.configure({ shed: true });
    expect(await engine.settled()).toMatchObject({ status: "optimal", unserved: [{ request: "r" }] });
  });

  test("whatIf and snapshots see it at once, and undefined restores a default", async () => {
    const { engine } = await displaced({ timeLimit: 5, maxMoves: 0 });
    engine.configure({ moveCost: undefined, timeLimit: Infinity, maxMoves: 7, preempt: false });
    const expected = { gap: 0, moveCost: 0, timeLimit: Infinity, maxMoves: 7, preempt: false };
    expect(loadSnapshot(saveSnapshot(engine)).options).toMatchObject(expected);
    expect(hostsOf(await engine.whatIf([]))).toEqual(["a", "b"]);
  });

  test("a plan that was on its way under the old options is not emitted", async () => {
    const { engine, plans } = await displaced();
    engine.configure({ moveCost: 0 });
    await firstValueFrom(engine.progress$);
    engine.configure({ moveCost: 100 });
    await engine.settled();
    expect(plans.slice(2).map(summary)).toEqual([[]]);
  });

  test.each([
    [{ gap: 1, formulation: "paper" }, 'unknown key "formulation"'],
    [{ gap: 1, maxMoves: -1 }, '"maxMoves" must be a whole number'],
    [undefined, "options must be an object"],
  ])("refuses %j and changes nothing", async (options, message) => {
    const { engine, plans } = await running();
    expect(() => engine.configure(options)).toThrow(message);
    await pause();
    expect([plans.length, loadSnapshot(saveSnapshot(engine)).options.gap]).toEqual([1, 0]);
  });
});

describe("observe", () => {
  test.each([
    ["a plan", (solution) => solution],
    ["JSON", (solution) => JSON.parse(JSON.stringify(solution))],
    ["a parsed solution", (solution) => parseSolution(printSolution(solution))],
  ])("leads to one plan, whose changes start from %s", async (_, form) => {
    const { engine, plans } = await running({ moveCost: 100 });
    engine.observe(form({ assignments: [on(plans[0].assignments[0], "d")] }));
    const plan = await engine.settled();
    expect([summary(plan), hostsOf(plan), plan.version]).toEqual([["start  a"], ["a", "d"], 0]);
    await pause();
    expect(plans).toHaveLength(2);
  });

  test.each(["", "consuming n.w = 0"])(
    "a provider whose users do not run yet stays where a move costs too much (%j)",
    async (line) => {
      const component = (name, requires) =>
        `component ${name} { contract c { ${requires}  requires resource n of type N  ${line}  providing e = n.w } }`;
      const model = parseModel(`container resource type N { property w }  property e  minimize sum(e)
      resource a:N { w = 1  capacity 3 }  resource d:N { w = 4 }
      ${component("Disk", "")} ${component("Db", "requires component disk of type Disk")}
      ${component("App", "requires component db of type Db")}  request r for App { }`);
      const { engine, plans } = await running({ moveCost: 4 }, model);
      const observation = parseSolution(printSolution(plans[0])).assignments.slice(2);
      engine.observe({ assignments: [{ ...observation[0], resource: "d" }] });
      expect(summary(await engine.settled())).toEqual(["start  a", "start  a"]);
      engine.configure({ moveCost: 2 });
      engine.observe({ assignments: [{ ...observation[0], resource: "d" }] });
      expect(summary(await engine.settled())).toEqual(["move d a", "start  a", "start  a"]);
    },
  );

  test("of just what was planned is answered too", async () => {
    const { engine, plans } = await running();
    engine.observe(plans[0]);
    expect(await engine.settled()).toBe(plans[1]);
    expect(plans.map(({ changes }) => changes.length)).toEqual([2, 0]);
  });

  test("during a solve, no plan starts from what was thought to run", async () => {
    const { engine, model, plans } = await running();
    model.resource("a").available = false;
    await firstValueFrom(engine.progress$);
    engine.observe(null);
    await engine.settled();
    await pause();
    expect(plans.slice(1).map((plan) => summary(plan).sort())).toEqual([["start  b", "start  c"]]);
  });

  test("a poll that finds nothing new does not hold up the plan that is on its way", async () => {
    const { engine, model, plans } = await running();
    engine.progress$.subscribe(() => engine.observe(plans[0]));
    model.resource("a").available = false;
    expect(summary(await engine.settled())).toEqual(["move a c"]);
  });

  test("observations that overtake every solve cannot keep plans back for ever", async () => {
    const { engine, plans } = await running();
    const now = performance.now.bind(performance);
    let [skipped, observed] = [0, "c"];
    const clock = vi.spyOn(performance, "now").mockImplementation(() => now() + skipped);
    onTestFinished(() => clock.mockRestore());
    const observe = () => {
      [skipped, observed] = [skipped + 500, observed === "c" ? "d" : "c"];
      engine.observe({ assignments: [on(plans[0].assignments[0], observed)] });
    };
    const polling = engine.progress$.subscribe(({ phase }) => phase === "formulate" && observe());
    engine.plans$.subscribe(() => plans.length > 1 && polling.unsubscribe());
    observe();
    await engine.settled();
    expect(plans[1].changes.find(({ kind }) => kind === "move").from.resource).toBe(observed);
  });

  test("whatIf and snapshots see it at once", async () => {
    const { engine, plans } = await running({ moveCost: 100 });
    engine.observe({ assignments: [on(plans[0].assignments[0], "d")] });
    expect(summary(await restored(engine).settled())).toEqual(["start  a"]);
    engine.observe({ assignments: [] });
    expect((await restored(engine).settled()).changes).toHaveLength(2);
    engine.observe({ assignments: [on(plans[0].assignments[0], "d")] });
    expect(hostsOf(await engine.whatIf([]))).toEqual(["a", "d"]);
  });

  test("refuses what is no solution, and any call once the engine is disposed", async () => {
    const { engine, plans } = await running();
    const [r] = plans[0].assignments;
    expect(() => engine.observe([r])).toThrow("the observation must be an object, not an array; write { assignments");
    expect(() => engine.observe({ assignments: [r, r] })).toThrow("the observation deploys r more than once");
    expect(await engine.settled()).toBe(plans[0]);
    await engine.dispose();
    expect(() => engine.observe(plans[0])).toThrow("disposed");
    expect(() => engine.configure({})).toThrow("disposed");
  });
});
