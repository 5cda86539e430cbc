/**
 * Overloaded fleets with priorities of many digits, for solves with a move cost. Their rows of large whole numbers are
 * where LP solvers meet numerical trouble. `random` gives numbers from 0 up to 1.
 */
export function overloadEvents(model, random) {
  const down = model.hosts.filter(() => random() < 0.3);
  return [
    ...model.hosts.map((host) => ({ type: "resource.set", resource: host.path, available: !down.includes(host) })),
    ...model.requests.map(({ name }) => ({
      type: "request.set",
      request: name,
      priority: random() < 0.4 ? 0.1 + 10 * random() : 1 + Math.floor(4 * random()),
    })),
  ];
}
