/** Members that stand for a declaration of their own, which is compared by identity. */
const LINKS = new Set(["type", "component"]);

/** Whether two pieces of a contract or a request say the same, wherever in a text they stand. */
export function sameLines<Lines>(a: Lines, b: Lines): boolean {
  if (a === b || typeof a !== "object" || typeof b !== "object" || a === null || b === null) return a === b;
  if (a instanceof Map && b instanceof Map) return sameLines([...a], [...b]);
  const keys = new Set([...Object.keys(a), ...Object.keys(b)]) as Set<keyof Lines & string>;
  return [...keys].every((key) => key === "at" || (LINKS.has(key) ? a[key] === b[key] : sameLines(a[key], b[key])));
}
