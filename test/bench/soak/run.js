import assert from "node:assert/strict";
import { createEngine, parseModel, printModel, reconcile } from "../../../dist/index.js";
import { World } from "../../support/world.js";
import { mean, medianOf, p95, pluck } from "../statistics.js";
import { verify } from "../verify.js";

/** How many hosts are usually down. */
const OFFLINE = 4;

/** What the executor gets wrong, as chances for each step, and how long a slow one takes. */
const FAULTS = { slow: 0.1, throws: 0.03, hangs: 0.002, milliseconds: [1, 5, 20] };
/** The loop mostly lags behind. After this many plans it has to catch up, and what runs is compared with the plan. */
const PLANS_PER_AUDIT = 50;

/** One model under seeded events, with an engine that plans and a loop that carries the plans out. */
export class Run {
  world;
  audits = 0;
  cordons = 0;
  #model;
  /** Each event is drawn for the model that the one before has left, so an array is drawn on a copy. */
  #source;
  #events;
  #level;
  #engine;
  #loop;

  /** With `atomic`, the events of one tick are applied as one array. */
  constructor({ model, eventsFor, spareHosts = 0, options }, atomic) {
    this.#model = model;
    this.#source = atomic ? parseModel(printModel(model)) : model;
    this.#events = eventsFor(this.#source, 1);
    const spares = Array.from({ length: spareHosts }, this.#events.addHost);
    for (const one of new Set([model, this.#source])) one.apply(spares);
    this.#level = { requests: model.requests.length, hosts: model.hosts.length };
    // In this thread, where its WASM heap can be read.
    this.#engine = createEngine(model, { ...options, worker: false });
    this.world = new World(model, this.#engine, this.#events, FAULTS);
    this.#loop = reconcile(this.#engine, this.world, { concurrency: 16, retries: 1, timeout: 0.05, cooldown: 0.2 });
    this.#loop.events$.subscribe(({ kind }) => kind === "cordon" && this.cordons++);
  }

  /** Makes `length` changes of `burst` events each, checks every plan, and returns their means and times. */
  async play(length, burst) {
    const [model, engine] = [this.#model, this.#engine];
    const samples = [];
    await this.#loop.settled();
    while (samples.length < length) {
      let ms = this.#source === model ? this.#applyOneByOne(burst) : this.#applyAsOne(burst);
      this.world.clearHostsThatAreGone();
      const started = performance.now();
      let plan = await engine.settled();
      ms += performance.now() - started;
      const { columns, rows } = plan.stats;
      samples.push({ ms, columns, rows, shed: Number(plan.unserved.length > 0) });
      // The loop changes the model too, when it cordons a host.
      while (plan.version < model.version) plan = await engine.settled();
      verify(model, plan);
      this.#loop.lost(this.world.crash(0.02));
      if (samples.length % PLANS_PER_AUDIT === 0) await this.#audit();
    }
    await this.#audit();
    const [columns, rows, shed] = ["columns", "rows", "shed"].map((key) => mean(pluck(samples, key)));
    return { ms: medianOf(samples, "ms"), tail: p95(pluck(samples, "ms")), columns, rows, shed };
  }

  async dispose() {
    await this.#loop.dispose();
    await this.#engine.dispose();
  }

  /** Each of these two returns the milliseconds that the model took. */
  #applyOneByOne(burst) {
    let ms = 0;
    for (let played = 0; played < burst; played++) ms += this.#timeToApply(this.#nextEvent());
    return ms;
  }

  #applyAsOne(burst) {
    const drawn = Array.from({ length: burst }, () => {
      const event = this.#nextEvent();
      this.#source.apply(event);
      return event;
    });
    return this.#timeToApply(drawn);
  }

  #timeToApply(change) {
    const started = performance.now();
    this.#model.apply(change);
    return performance.now() - started;
  }

  async #audit() {
    const { assignments } = await this.#loop.settled();
    assert.deepEqual([...this.world.violations, ...this.world.differenceFrom(assignments)], []);
    this.audits++;
  }

  #nextEvent() {
    const [events, level] = [this.#events, this.#level];
    const { pick, chance } = events;
    const { hosts, requests } = this.#source;
    const where = (isAvailable) => hosts.filter(({ available }) => available === isAvailable);
    /** The further a number is above its level, the likelier it falls; it never strays by more than `spread`. */
    const rises = (number, usual, spread) => chance(0.5 + (usual - number) / (2 * spread));
    return pick([
      () => (rises(requests.length, level.requests, 8) ? events.addRequest() : events.removeRequest()),
      () => (rises(hosts.length, level.hosts, 10) ? events.addHost() : events.removeHost(pick(hosts))),
      () => {
        const offline = where(false);
        return rises(offline.length, OFFLINE, OFFLINE) ? events.fail(pick(where(true))) : events.restore(pick(offline));
      },
      () => events.retune(pick(hosts)),
      events.resize,
      events.redemand,
    ])();
  }
}
