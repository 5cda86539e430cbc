import { quote } from "../common/wording.js";

/** The end of a message that names the closest known name, or "" where none is close. */
export type Suggest = (name: string, known: Iterable<string>) => string;

export function didYouMean(name: string, known: Iterable<string>): string {
  const typed = name.toLowerCase();
  let suggestion = "";
  let tolerated = Math.min(3, Math.floor((name.length + 1) / 3));
  for (const candidate of known) {
    if (candidate === name || Math.abs(candidate.length - name.length) > tolerated) continue;
    const distance = editDistance(typed, candidate.toLowerCase(), tolerated);
    if (distance > tolerated) continue;
    suggestion = `; did you mean ${quote(candidate)}?`;
    tolerated = distance - 1;
  }
  return suggestion;
}

/** Counts insertions, deletions, replacements and swaps of neighbours; where that is more than `most`, some such number. */
function editDistance(a: string, b: string, most: number, inA = 0, inB = 0): number {
  let [i, j] = [inA, inB];
  while (i < a.length && a[i] === b[j]) [i, j] = [i + 1, j + 1];
  const [restOfA, restOfB] = [a.length - i, b.length - j];
  if (restOfA === 0 || restOfB === 0) return restOfA + restOfB;
  if (most === 0 || Math.abs(restOfA - restOfB) > most) return most + 1;
  const after = (ofA: number, ofB: number): number => 1 + editDistance(a, b, most - 1, i + ofA, j + ofB);
  const isSwap = a[i] === b[j + 1] && a[i + 1] === b[j];
  return Math.min(after(1, 1), after(1, 0), after(0, 1), isSwap ? after(2, 2) : Infinity);
}
