// Plain JavaScript, since the benchmarks use it too.

/** A text of that many lines. */
export const times = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("\n");
