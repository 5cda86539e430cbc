/** `a`, `a and b`, `a, b, c and 7 more`. Only the items that are shown are spelt. */
export function listed<Item>(items: Iterable<Item>, spell: (item: Item) => string = String, most = 4): string {
  const all = [...items];
  const words = all.slice(0, most).map((item) => spell(item));
  if (all.length > most) words.push(`${all.length - most} more`);
  return words.length > 1 ? `${words.slice(0, -1).join(", ")} and ${words.at(-1)}` : words.join("");
}

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;
