/**
 * Best fit decreasing, as a baseline. Each item goes where it costs least and then leaves the least room. An idle host
 * costs the share of its overhead that the item fills. Returns the seats of the items that found room.
 */
export function bestFit({ hosts, items, apart }) {
  const bins = hosts.map((host) => ({
    host,
    room: [...host.totals],
    shares: new Array(host.gpus ?? 0).fill(1000),
    isIdle: true,
  }));
  const sizeOf = (item) => fractionOf(item.amountsOn(hosts[0]), hosts[0]);
  const ordered = items.toSorted((a, b) => (b.priority ?? 0) - (a.priority ?? 0) || sizeOf(b) - sizeOf(a));
  const taken = new Map();

  return ordered.flatMap((item) => {
    const domains = taken.get(item.service) ?? new Set();
    let best;
    for (const bin of bins) {
      const offer = apart && domains.has(bin.host[apart]) ? undefined : offerOf(bin, item);
      if (offer && (!best || (offer.price - best.price || offer.left - best.left) < 0)) best = offer;
    }
    if (!best) return [];
    const { bin, gpus } = best;
    for (const [k, amount] of item.amountsOn(bin.host).entries()) bin.room[k] -= amount;
    for (const gpu of gpus) bin.shares[gpu] -= item.share;
    bin.isIdle = false;
    taken.set(item.service, domains.add(bin.host[apart]));
    return { item, host: bin.host, gpus };
  });
}

const fractionOf = (amounts, { totals }) =>
  amounts.reduce((sum, amount, k) => sum + amount / totals[k], 0) / totals.length;

function offerOf(bin, item) {
  const { host, room, shares, isIdle } = bin;
  const amounts = item.amountsOn(host);
  if (amounts.some((amount, k) => amount > room[k]) || item.labels?.includes(host.label) === false) return undefined;
  const gpus = [...shares.keys()]
    .filter((gpu) => shares[gpu] >= item.share)
    .sort((a, b) => shares[a] - shares[b])
    .slice(0, item.gpus ?? 0);
  if (gpus.length < item.gpus) return undefined;
  const filled = fractionOf(amounts, host);
  return {
    bin,
    gpus,
    price: item.costOn(host) + (isIdle ? filled * host.overhead : 0),
    left: fractionOf(room, host) - filled + gpus.reduce((sum, gpu) => sum + (shares[gpu] - item.share) / 1000, 0),
  };
}
