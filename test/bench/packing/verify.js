import assert from "node:assert/strict";

/**
 * Checks seats, each { item, host, gpus }, against the problem's own numbers. Returns their cost, the priority that
 * they serve, and the fraction of all GPUs that they allocate.
 */
export function verify({ hosts, items, canShed, apart }, seats) {
  assert.equal(new Set(seats.map(({ item }) => item)).size, seats.length, "an item is placed twice");
  assert.ok(canShed || seats.length === items.length, "an item is left out");
  const loads = new Map();
  const domains = new Set();
  let [cost, priority, allocated] = [0, 0, 0];
  for (const { item, host, gpus = [] } of seats) {
    if (!loads.has(host)) {
      loads.set(host, { used: host.totals.map(() => 0), shares: new Array(host.gpus ?? 0).fill(0) });
      cost += host.overhead;
    }
    const { used, shares } = loads.get(host);
    for (const [k, amount] of item.amountsOn(host).entries()) used[k] += amount;
    for (const gpu of gpus) shares[gpu] += item.share;
    assert.equal(new Set(gpus).size, item.gpus ?? 0, `${item.name} has the wrong number of GPUs`);
    assert.ok(
      used.every((amount, k) => amount <= host.totals[k]) && shares.every((share) => share <= 1000),
      `${host.name} is overfilled`,
    );
    assert.ok(item.labels?.includes(host.label) ?? true, `${item.name} is on the wrong GPU model`);
    if (apart) {
      const key = `${item.service} ${host[apart]}`;
      assert.ok(!domains.has(key), `two replicas of ${item.service} are not apart`);
      domains.add(key);
    }
    cost += item.costOn(host);
    priority += item.priority ?? 1;
    allocated += gpus.length * (item.share ?? 0);
  }
  return { cost, priority, allocated: allocated / (1000 * hosts.reduce((sum, { gpus = 0 }) => sum + gpus, 0)) || 0 };
}

export function seatsIn({ hosts, items }, { assignments }) {
  const byName = new Map([...hosts, ...items].map((one) => [one.name, one]));
  return assignments.map(({ request, path, resource, parts }) => ({
    item: byName.get([request, ...path].join(".")),
    host: byName.get(resource),
    gpus: parts.map((part) => Number(part.resource.slice("gpu".length))),
  }));
}
