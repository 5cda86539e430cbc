/** Seeded draws (mulberry32); neighbouring seeds give unrelated sequences. */
export function dice(seed) {
  let state = seed | 0;
  const fraction = () => {
    state = (state + 0x6d2b79f5) | 0;
    let bits = Math.imul(state ^ (state >>> 15), state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  };
  const pick = (items) => items[Math.floor(fraction() * items.length)];
  return { pick, chance: (probability) => fraction() < probability };
}

/** Values and limits come from the same few numbers, so that they often tie. */
export const LEVELS = [1, 2, 2, 3, 4];

/** For each comparator, limits that most levels meet. */
export const LIMITS = {
  ">=": [1, 2, 2, 3],
  ">": [0, 1, 1, 2],
  "<=": [2, 3, 4, 4],
  "<": [3, 4, 4],
  "!=": [1, 2, 3, 4],
  "=": [2],
};

export const COMPARATORS = [">=", ">=", ">", ">", "<=", "<=", "<", "<", "!=", "!=", "="];

export const PRIORITIES = [1e-9, 0.1, 0.2, 0.3, 1, 1, 2, 3, 1e9, 1e9 + 1];

export const NEAR_ONE = [1 - 1e-12, 1 + 1e-12];

/** What deployments consume. Of the levels, some sums fit exactly, and 0.1 + 0.2 + 0.7 only within rounding. */
export const AMOUNTS = [0, 0.1, 0.2, 0.5, 0.7, 1, 1, 1, 1.5, 2];

export const OVERHEADS = [0.5, 1, 3, 10, 40];

/** Texts by label. */
export const TEXTS = { zone: ["a", "b", "b", "c"], arch: ["arm", "arm", "x86", ""] };

/** Each makes a name that needs quotes, or reads as a path, out of a plain one. */
export const RENAMINGS = [
  (name) => `${name}-1`,
  (name) => `${name}.cpu0`,
  (name) => `"${name}"`,
  (name) => `1 \\${name}\n`,
];
