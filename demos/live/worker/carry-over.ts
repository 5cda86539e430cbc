/** A resource or a request, and where it stands in a text. */
interface Statement {
  readonly from: number;
  readonly to: number;
  readonly text: string;
}

const TOKEN = /\/\/.*|\/\*[\s\S]*?\*\/|"(?:[^"\\\n]|\\.)*"|\[[^\]\n]*\]|[{}:]|[\p{L}\p{M}\p{N}_]+/gu;

/**
 * A three-way merge: makes in `text` the changes to resources and requests that lead from `before` to `after`. All else
 * stays as it was typed, with its comments and its mistakes.
 */
export function carryOver(text: string, before: string, after: string, depth = 0): string {
  if (before === after) return text;
  if (before === text) return after;
  const [typed, old, now] = [text, before, after].map((one) => statementsIn(one, depth));
  let [result, copied] = ["", 0];
  for (const [key, statement] of typed) {
    const [was, is] = [old.get(key)?.text, now.get(key)?.text];
    result += text.slice(copied, statement.from);
    copied = statement.to;
    if (was === is) result += statement.text;
    else if (is === undefined) result = result.replace(/\n?[ \t]*$/, "");
    else result += changed(statement.text, was ?? "", is);
  }
  const added = [...now].filter(([key]) => !old.has(key) && !typed.has(key));
  const lineEnd = /$/m.exec(text.slice(copied))?.index ?? 0;
  const rest = text.slice(copied + lineEnd);
  return (
    [result + text.slice(copied, copied + lineEnd), ...added.map(([, { text }]) => onOneLine(text))].join("\n") + rest
  );
}

/** A statement is written anew, unless only a resource inside it has changed: a rack stays as it is when a node fails. */
function changed(typed: string, before: string, after: string): string {
  if (withoutInner(before) === withoutInner(after)) return carryOver(typed, before, after, 1);
  return typed.includes("\n") ? after : onOneLine(after);
}

function withoutInner(text: string): string {
  const inner = [...statementsIn(text, 1).values()];
  return inner.reduceRight((rest, { from, to }) => rest.slice(0, from) + rest.slice(to), text);
}

function onOneLine(text: string): string {
  if (text.includes("//")) return text;
  return text
    .replace(/\{\n\s*/g, "{ ")
    .replace(/\n\s*\}/g, " }")
    .replace(/\n\s*/g, "  ");
}

/** Those inside `wanted` pairs of braces, by kind and name. */
function statementsIn(text: string, wanted: number): Map<string, Statement> {
  const statements = new Map<string, Statement>();
  /** The tokens at that depth since the last block. */
  let head: RegExpExecArray[] = [];
  let [depth, requests] = [0, 0];
  for (const token of text.matchAll(TOKEN)) {
    if (token[0] === "{") depth += 1;
    else if (token[0] !== "}") {
      if (depth === wanted && !token[0].startsWith("/")) head.push(token);
    } else if (--depth === wanted) {
      // `resource NAME:TYPE`, `request NAME for COMPONENT`, or `request COMPONENT`, which goes by its position.
      const named = [":", "for"].includes(head.at(-2)?.[0] ?? "");
      const [first, second] = head.slice(named ? -4 : -2);
      if (first?.[0] === "request" || (named && first?.[0] === "resource")) {
        const name = named ? second[0].replace(/^"(.*)"$/, "$1") : `request${requests}`;
        const [from, to] = [first.index, token.index + 1];
        statements.set(`${first[0]} ${name}`, { from, to, text: text.slice(from, to) });
        if (first[0] === "request") requests += 1;
      }
      head = [];
    }
  }
  return statements;
}
