// A path names a resource by the names from the top level down: `rack1."ip-10-0-1-5".gpu0`. A name that is not plain
// stands in it as a JSON string. The path of a top-level resource is its name as it is, unless that would read as the
// path of another.
import { printable } from "../common/wording.js";
import { endOfName, endOfString, isName, spellName } from "./names.js";

/** The path of the resource `name` inside the one at `parentPath`, which is "" for the top level. */
export function joinPath(parentPath: string, name: string): string {
  if (parentPath !== "") return `${spellPath(parentPath)}.${spellName(name)}`;
  return isName(name) || !readPath(name) ? name : spellName(name);
}

export const pathOf = (names: readonly string[]): string =>
  names.length === 1 ? joinPath("", names[0]) : names.map(spellName).join(".");

const PLAIN_PATH = /^[A-Za-z_]\w*(?:\.[A-Za-z_]\w*){0,200}$/;

/** The names from the top level down. What does not read as a path is one name. */
export function splitPath(path: string): string[] {
  if (!PLAIN_PATH.test(path)) return readPath(path) ?? [path.normalize("NFC")];
  return path.includes(".") ? path.split(".") : [path];
}

/** The name of the resource at that path. */
export const lastNameOf = (path: string): string => splitPath(path).pop() ?? path;

/** For a message. A path that holds quotes gets none around it. */
export const quotePath = (path: string): string => printable(path.includes('"') ? path : JSON.stringify(path));

/** With quotes even around a name by itself, if it is not plain. */
const spellPath = (path: string): string => (PLAIN_PATH.test(path) ? path : splitPath(path).map(spellName).join("."));

/** Undefined unless all of the text is names and JSON strings with dots between them. */
function readPath(text: string): string[] | undefined {
  const names: string[] = [];
  for (let start = 0; ; ) {
    const quoted = text[start] === '"';
    const end = quoted ? endOfString(text, start) : endOfName(text, start);
    if (end === start) return undefined;
    const name: string = quoted ? JSON.parse(text.slice(start, end)) : text.slice(start, end);
    names.push(name.normalize("NFC"));
    if (end === text.length) return names;
    if (text[end] !== ".") return undefined;
    start = end + 1;
  }
}
