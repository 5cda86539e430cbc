const whole = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const significant = new Intl.NumberFormat("en", { maximumSignificantDigits: 4 });
const rough = new Intl.NumberFormat("en", { maximumSignificantDigits: 2 });

/** Four significant digits, or all those before the point. */
export function formatNumber(value: number, unit = ""): string {
  const digits = (Math.abs(value) >= 1000 ? whole : significant).format(value).replace("-", "−");
  // A no-break space keeps the unit with its number.
  return unit ? `${digits}\u00a0${unit}` : digits;
}

export function formatTime(milliseconds: number): string {
  if (milliseconds >= 999.5) return `${rough.format(milliseconds / 1000)}\u00a0s`;
  return `${(milliseconds < 10 ? rough : whole).format(milliseconds)}\u00a0ms`;
}

/** Rounded up, since a gap is a promise, but not for the noise of floating point. */
export function formatGap(gap: number): string {
  if (gap === 0) return "0%";
  const unit = 10 ** (Math.floor(Math.log10(gap)) - 1);
  return `${rough.format(Math.ceil(gap / unit - 1e-9) * unit * 100)}%`;
}

/** `1 host`, `2,325 hosts`. */
export function count(amount: number, noun: string): string {
  return `${whole.format(amount)} ${noun}${amount === 1 ? "" : "s"}`;
}

/** Tells deployments apart for React. Their names do not: a request can be named `gate.detector`. */
export function keyOf({ request, path }: { request: string; path: readonly string[] }): string {
  return `${path.join(".")} ${request}`;
}
