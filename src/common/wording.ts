/** `a`, `a and b`, `a, b, c and 7 more`. Only the items that are shown are spelt. */
export function listed<Item>(items: Iterable<Item>, spell: (item: Item) => string = String, most = 4): string {
  const all = [...items];
  const words = all.slice(0, most).map((item) => spell(item));
  return joined(all.length > most ? [...words, `${all.length - most} more`] : words, "and");
}

/** `a`, `a or b`, `a, b or c`. */
export const alternatives = (words: readonly string[]): string => joined(words, "or");

function joined(words: readonly string[], conjunction: string): string {
  return words.length > 1 ? `${words.slice(0, -1).join(", ")} ${conjunction} ${words.at(-1)}` : words.join("");
}

/** `1 row`, `2 rows`. */
export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

export const shortened = (text: string, most: number): string =>
  text.length > most ? `${text.slice(0, most)}…` : text;

/** Control characters, the marks that turn the direction of text, and spaces other than the plain one. */
const INVISIBLE = /[\p{Cc}\p{Cs}\p{Bidi_Control}\p{Z}\ufeff](?<! )/gu;

/** As JSON writes them: `\u001b`. */
export const escaped = (text: string): string =>
  text.replace(/./gs, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);

/** One line that is safe to show on a terminal. In JSON text without line breaks, it changes no value. */
export const printable = (text: string): string => text.replace(INVISIBLE, escaped);

/** For text from outside, which may be of any length. */
export const quote = (text: string): string => printable(JSON.stringify(shortened(text, 80)));

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
