import type { Part } from "./declarations.js";

/** The indexes of the parts that `names` can mean. A path may begin at any part; one that begins at the host wins. */
export function partsNamed(parts: readonly Part[], names: readonly string[]): number[] {
  const matches: number[] = [];
  for (let candidate = 0; candidate < parts.length; candidate++) {
    let part = candidate;
    let unmatched = names.length;
    while (unmatched > 0 && part >= 0 && parts[part].name === names[unmatched - 1]) {
      part = parts[part].parent;
      unmatched--;
    }
    if (unmatched > 0) continue;
    if (part < 0) return [candidate];
    matches.push(candidate);
  }
  return matches;
}

/** The names from the host down to a part. */
export function pathOfPart(parts: readonly Part[], part: number): string[] {
  return part < 0 ? [] : [...pathOfPart(parts, parts[part].parent), parts[part].name];
}
