import { filter, firstValueFrom } from "rxjs";
import { onTestFinished } from "vitest";
import { createEngine, parseModel } from "../../src/index.js";
import { dice } from "../support/dice.js";
import { times } from "../support/times.js";

const node = (name, speed) => `resource ${name}:Node { label = 0  resource cpu:CPU { speed = ${speed} } }`;

/** A deployment costs its size plus its host's speed, so r and s start on a and b, for 1 + 2 + 10 + 20. */
export const SAMPLE = `
  container resource type Node { property label  resource type CPU { property speed } }
  ${[node("a", 1), node("b", 2), node("c", 4), node("d", 8)].join("\n")}
  property energy  property quality  meta size  meta note
  component App {
    contract plain {
      requires resource n of type Node with { cpu of type CPU }
      providing quality = 1  providing energy = size + cpu.speed
    }
    contract fine {
      requires resource n of type Node with { cpu of type CPU }
      requiring cpu.speed >= 4
      providing quality = 2  providing energy = 100 + size + cpu.speed
    }
  }
  request r for App { meta size = 10  meta note = 0 }
  request s for App { meta size = 20 }
  minimize sum(energy)`;

/** Set packing, whose optimum takes far longer to prove than any test runs. While the rack is offline, it is trivial. */
export function hardModel(isOffline = false) {
  const { pick } = dice(1);
  const ids = Array.from({ length: 40 }, (_, id) => id);
  return `
    container resource type Node { property id }  container resource type Bin { }  resource type Rack { }
    resource bin:Bin { capacity 1000 }
    resource rack:Rack { ${isOffline ? "offline" : ""} ${times(40, (k) => `resource n${k}:Node { capacity 4  id = ${k} }`)} }
    property energy  meta weight  ${times(8, (k) => `meta m${k}`)}
    ${times(8, (k) => `component P${k} { contract p { requires resource n of type Node  requiring n.id = m${k} } }`)}
    component Job {
      contract skip { requires resource b of type Bin  providing energy = weight }
      contract take { ${times(8, (k) => `requires component p${k} of type P${k}`)}  requires resource b of type Bin }
    }
    ${times(150, (r) => `request r${r} for Job { meta weight = ${900 + pick(ids)} ${times(8, (k) => `meta m${k} = ${pick(ids)}`)} }`)}
    minimize sum(energy)`;
}

/** An engine that is disposed after the test, and the plans that it has emitted. */
export function start(options = {}, model = parseModel(SAMPLE)) {
  const engine = createEngine(model, { worker: false, gap: 0, ...options });
  const plans = [];
  engine.plans$.subscribe({ next: (plan) => plans.push(plan), error() {} });
  onTestFinished(() => engine.dispose());
  return { model, engine, plans };
}

export async function running(options, model) {
  const started = start(options, model);
  await started.engine.settled();
  return started;
}

/** Long enough for a solve that was wrongly scheduled to begin. */
export const pause = () => new Promise((resolve) => setTimeout(resolve, 30));

export const hostsOf = ({ assignments }) => assignments.map(({ resource }) => resource).sort();

/** The first report from branch and bound. */
export const searching = (engine) => firstValueFrom(engine.progress$.pipe(filter(({ phase }) => phase === "search")));
