import { JavaRandom } from "../../../dist/scenario/java-random.js";
import { createEngine, parseModel } from "../library.js";
import { problemOf } from "../packing/data.js";
import { seatsIn, verify } from "../packing/verify.js";

/**
 * A cold solve on an engine, and then in turn: a used host fails for good, and a copy of some request arrives. `needless`
 * counts the moves and stops of deployments whose host did not fail.
 */
export async function* samples({ source, options, count }) {
  const problem = problemOf(source);
  const random = new JavaRandom(1);
  const pick = (items) => items[random.nextInt(items.length)];
  let [model, engine, plan] = [];

  async function timed(kind, act, failed) {
    const started = performance.now();
    act();
    plan = await engine.settled();
    const ms = performance.now() - started;
    verify(problem, seatsIn(problem, plan));
    const needless = plan.changes.filter(({ from }) => from && from.resource !== failed).length;
    return { kind, ms, gap: plan.gap, changes: plan.changes.length, needless, shed: plan.unserved.length };
  }

  yield await timed("cold", () => {
    model = parseModel(problem.text);
    engine = createEngine(model, options);
  });
  for (let round = 0; round < count; round++) {
    const { resource } = pick(plan.assignments);
    problem.hosts = problem.hosts.filter(({ name }) => name !== resource);
    yield await timed("failure", () => model.apply({ type: "resource.set", resource, available: false }), resource);

    const [original, name] = [pick(problem.items), `new${round}`];
    const { target, meta, priority } = model.request(original.name);
    problem.items.push({ ...original, name });
    yield await timed("arrival", () => model.apply({ type: "request.add", name, target, meta, priority }));
  }
  await engine.dispose();
}
