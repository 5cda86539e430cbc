/** cbc takes names of up to 100 characters; this leaves room for a prefix and a counter. */
const LONGEST = 88;

/** What one of the readers takes for a keyword, wherever it stands and in any case. */
const KEYWORD =
  /^(min(imi[sz]e|imum)?|max(imi[sz]e|imum)?|subject|such|to|that|s\.?t\.?|bounds?|free|gen(erals?)?|int(egers?)?|bin(ary|aries)?|semi(s|continuous)?|sos[12]?|s[12]|end)$/i;

/** What one of them takes for the start of a number: HiGHS reads `infra` as infinity, then `ra`. */
const NUMERIC = /^([\d.]|e(\d|$)|inf|nan|$)/i;

/** Spells each name so that every reader of LP text takes it, and differently from all that it spelt before. */
export function lpNamer(): (name: string) => string {
  const uses = new Map<string, number>();
  return (name) => {
    const plain = name
      .normalize("NFD")
      .replace(/\p{M}/gu, "")
      .replace(/[^\w#.]/gu, "_")
      .slice(0, LONGEST);
    const safe = KEYWORD.test(plain) || NUMERIC.test(plain) ? `_${plain}` : plain;
    const use = (uses.get(safe) ?? 0) + 1;
    uses.set(safe, use);
    // No safe name holds a tilde, so the counter cannot cause a new collision.
    return use === 1 ? safe : `${safe}~${use}`;
  };
}
