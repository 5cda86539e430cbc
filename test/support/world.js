const slotOf = ({ request, path }) => JSON.stringify([request, ...path]);
const placeOf = (one) =>
  JSON.stringify([
    slotOf(one),
    one.component,
    one.implementation,
    one.resourcePath,
    one.consumes.map((c) => c.resourcePath),
  ]);

/**
 * A simulated system with its executor. It keeps its own books, and lists in `violations` each step that `reconcile`
 * promises never to take. `faults` gives the chances that a step is `slow`, `throws` or `hangs`.
 */
export class World {
  violations = [];
  counts = { start: 0, stop: 0, throws: 0, hangs: 0, crashes: 0, peak: 0 };
  /** By place: what holds room, and whether it is up. */
  #processes = new Map();
  #busy = 0;
  #model;
  #dice;
  #present;
  /** By assignment, the slots that the plan which had it gave it as providers. */
  #needs = new WeakMap();

  constructor(model, engine, dice, faults) {
    this.#model = model;
    this.#dice = dice;
    this.faults = faults;
    engine.plans$.subscribe({ next: ({ assignments }) => this.#learn(assignments), error() {} });
  }

  start(assignment, signal) {
    const place = placeOf(assignment);
    if (this.#processes.has(place)) this.violations.push(`${place} starts twice`);
    const entry = { assignment, isUp: false };
    this.#processes.set(place, entry);
    this.#checkRoom(assignment);
    this.#checkProviders(assignment);
    const isOwn = () => this.#processes.get(place) === entry;
    const finish = () => Object.assign(entry, { isUp: true });
    return this.#step("start", assignment, signal, finish, () => isOwn() && this.#processes.delete(place));
  }

  stop(assignment, signal) {
    const place = placeOf(assignment);
    if (this.#processes.has(place)) this.#processes.get(place).isUp = false;
    // By its place alone, as a real one would: a stop that comes late hits whatever runs there.
    return this.#step("stop", assignment, signal, () => this.#processes.delete(place));
  }

  /** Some of what is up stops by itself. Returns that, for `loop.lost`. */
  crash(probability) {
    const lost = [...this.#processes].filter(([, { isUp }]) => isUp && this.#dice.chance(probability));
    for (const [place] of lost) this.#processes.delete(place);
    this.counts.crashes += lost.length;
    return lost.map(([, { assignment }]) => assignment);
  }

  /** To call after a change to the model. Nobody is told. */
  clearHostsThatAreGone() {
    for (const [place, { assignment }] of this.#processes) {
      if (!this.#isThere(assignment.resourcePath)) this.#processes.delete(place);
    }
  }

  /** How what holds room differs from these assignments. */
  differenceFrom(assignments) {
    const wanted = new Set(assignments.map(placeOf));
    return [
      ...[...wanted].filter((place) => !this.#processes.get(place)?.isUp).map((place) => `${place} is not up`),
      ...[...this.#processes.keys()].filter((place) => !wanted.has(place)).map((place) => `${place} is left over`),
    ];
  }

  #step(kind, { resourcePath }, signal, finish, undo) {
    const { chance, pick } = this.#dice;
    const { slow = 0, throws = 0, hangs = 0, milliseconds = [1] } = this.faults;
    const fault =
      chance(hangs) || !this.#isThere(resourcePath) ? pick(["hangs", "throws"]) : chance(throws) && "throws";
    this.counts[kind]++;
    if (fault) this.counts[fault]++;
    this.counts.peak = Math.max(this.counts.peak, ++this.#busy);
    return new Promise((resolve, reject) => {
      const end = (error) => {
        signal.removeEventListener("abort", abort);
        clearTimeout(timer);
        this.#busy--;
        if (error) undo?.();
        else finish();
        // A step that hangs never answers, not even to its signal.
        if (fault !== "hangs") (error ? reject : resolve)(error);
      };
      const abort = () => end(signal.reason);
      const answer = () => end(fault ? new Error(`the ${kind} failed`) : undefined);
      const isSlow = fault !== "hangs" && chance(slow);
      const timer = isSlow ? setTimeout(answer, pick(milliseconds)) : undefined;
      signal.addEventListener("abort", abort);
      if (!isSlow && fault !== "hangs") answer();
    });
  }

  #checkRoom({ resourcePath, consumes }) {
    if (!this.#isThere(resourcePath)) {
      this.violations.push(`a start on ${resourcePath}, which is gone`);
      return;
    }
    const here = [];
    for (const { assignment } of this.#processes.values())
      if (assignment.resourcePath === resourcePath) here.push(assignment);
    if (here.length > this.#model.resource(resourcePath).capacity)
      this.violations.push(`${resourcePath} is overfilled`);
    for (const { resourcePath: path, property } of consumes.filter(({ amount }) => amount > 0)) {
      const amounts = here
        .flatMap((one) => one.consumes)
        .filter((c) => c.resourcePath === path && c.property === property);
      const used = amounts.reduce((sum, { amount }) => sum + amount, 0);
      if (!(used <= this.#model.resource(path).get(property) * (1 + 1.001e-12))) {
        this.violations.push(`the ${property} of ${path} is overfilled`);
      }
    }
  }

  #checkProviders(assignment) {
    const missing = new Set(this.#needs.get(assignment));
    if (missing.size === 0) return;
    for (const { assignment: other, isUp } of this.#processes.values()) {
      if (isUp && other.request === assignment.request) missing.delete(slotOf(other));
    }
    for (const slot of missing) this.violations.push(`${slotOf(assignment)} starts without ${slot}`);
  }

  #learn(assignments) {
    const fresh = assignments.filter((one) => !this.#needs.has(one));
    for (const one of fresh) {
      const isBelow = ({ request, path }) =>
        request === one.request && path.length > one.path.length && one.path.every((name, k) => name === path[k]);
      this.#needs.set(one, fresh.filter(isBelow).map(slotOf));
    }
  }

  #isThere(path) {
    if (this.#present?.version !== this.#model.version) {
      const isNested = this.#model.hosts.some(({ name, path }) => name !== path);
      const inside = (resource) =>
        resource.available ? [resource.path, ...(isNested ? resource.parts.flatMap(inside) : [])] : [];
      this.#present = { version: this.#model.version, paths: new Set(this.#model.resources.flatMap(inside)) };
    }
    return this.#present.paths.has(path);
  }
}
