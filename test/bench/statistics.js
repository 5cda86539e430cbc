const sorted = (values) => values.toSorted((a, b) => a - b);

export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

export const geometricMean = (values) => Math.exp(mean(values.map(Math.log)));

export function median(values) {
  const [order, middle] = [sorted(values), (values.length - 1) / 2];
  return (order[Math.floor(middle)] + order[Math.ceil(middle)]) / 2;
}

/** By nearest rank, so always a value that was measured. */
export const p95 = (values) => sorted(values)[Math.ceil((95 * values.length) / 100) - 1];

/** The k for which a cost that grew by `costFactor` is proportional to size^k. */
export const exponent = (costFactor, sizeFactor) => Math.log(costFactor) / Math.log(sizeFactor);

export const pluck = (samples, key) => samples.map((sample) => sample[key]);

export const medianOf = (samples, key) => median(pluck(samples, key));

export const maxOf = (samples, key) => Math.max(...pluck(samples, key));
