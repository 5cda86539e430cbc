/** What a plan does to the running one, in the terms of pins, `preempt`, `maxMoves` and ties. */
export const NO_HARM = { pin: 0, preempted: 0n, brokenPin: 0, stops: 0, counted: 0, crowded: 0 };

export const addHarm = (a, b) =>
  b === NO_HARM ? a : Object.fromEntries(Object.keys(NO_HARM).map((term) => [term, a[term] + b[term]]));

/** For each request, `ways` has the `size` of what runs for it, and that as a plan, `asItIs`, if it is still valid. */
export function harmRules(ways, { preempt = true, maxMoves = Infinity }, exactly) {
  /** By a host's capacity or a resource's value: its total, and what each deployment that could stay takes of it. */
  const limits = new Map();
  for (const way of ways) {
    for (const { host, amounts } of way.asItIs?.deployments ?? []) {
      for (const { key, amount, total } of [{ key: host, amount: 1, total: host.resource.capacity }, ...amounts]) {
        limits.set(key, { total, claims: [...(limits.get(key)?.claims ?? []), { way, amount }] });
      }
    }
  }
  const crowded = new Set();
  let forced = 0;
  for (const { total, claims } of limits.values()) {
    let used = 0;
    const amounts = claims.map(({ amount }) => amount).sort((a, b) => a - b);
    const excess = amounts.filter((amount) => {
      used += amount;
      return used - total > 1e-12 * total;
    }).length;
    const there = excess > 0 ? [...new Set(claims.map(({ way }) => way))].sort((a, b) => b.size - a.size) : [];
    for (const way of there) crowded.add(way);
    for (const { size } of there.slice(0, excess)) forced += size;
  }

  return {
    harmOf(name, { kept, isShed }) {
      const way = ways.find(({ request }) => request.name === name);
      const { request, size, asItIs } = way;
      const moves = size - kept;
      const counted = asItIs && maxMoves < Infinity ? moves : 0;
      return {
        pin: request.pinned && asItIs ? moves : 0,
        preempted: !preempt && asItIs && isShed ? exactly(request.priority) : 0n,
        brokenPin: request.pinned && !asItIs ? moves : 0,
        stops: isShed && size > 0 ? 1 : 0,
        counted: crowded.has(way) ? 0 : counted,
        crowded: crowded.has(way) ? counted : 0,
      };
    },
    allows: (harm) => harm.counted <= maxMoves && harm.counted + harm.crowded <= maxMoves + forced,
  };
}
