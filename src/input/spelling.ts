/** Comparing two names takes the product of their lengths. */
const LONGEST_COMPARED = 100;

/** The end of a message that names the closest known name, or "" where none is close. */
export function didYouMean(name: string, known: Iterable<string>): string {
  if (name.length > LONGEST_COMPARED) return "";
  const typed = name.toLowerCase();
  let suggestion = "";
  let tolerated = Math.min(3, Math.floor((name.length + 1) / 3));
  for (const candidate of known) {
    if (candidate === name || Math.abs(candidate.length - name.length) > tolerated) continue;
    const distance = editDistance(typed, candidate.toLowerCase());
    if (distance > tolerated) continue;
    suggestion = `; did you mean "${candidate}"?`;
    tolerated = distance - 1;
  }
  return suggestion;
}

/** Counts insertions, deletions, replacements and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  let beforeLast: number[] = [];
  let last = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(last[j] + 1, row[j - 1] + 1, last[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      if (swapped) row[j] = Math.min(row[j], beforeLast[j - 2] + 1);
    }
    [beforeLast, last] = [last, row];
  }
  return last[b.length];
}
