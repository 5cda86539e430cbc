// An inventory mostly repeats what the model has. These tests tell so from the unchecked data, without building
// anything. They pass only what is valid; whatever fails them is checked in full.
import { ModelError } from "../../../input/errors.js";
import { isRecord } from "../../../input/validation.js";

export function hasOnlyKeys(item: object, keys: ReadonlySet<string>): boolean {
  for (const key in item) if (!keys.has(key)) return false;
  return true;
}

/** Whether an optional object has just these entries. */
export function repeatsEntries(given: unknown, known: ReadonlyMap<string, number | string>): boolean {
  if (given === undefined) return known.size === 0;
  if (!isRecord(given)) return false;
  let count = 0;
  for (const key in given) {
    if (given[key] === undefined || given[key] !== known.get(key)) return false;
    count++;
  }
  return count === known.size;
}

/** The name under which the model may know an item. */
export const nameIn = (item: unknown): string => (isRecord(item) && typeof item.name === "string" ? item.name : "");

/** A list mostly comes in the order of the last one, and a look at that place is quicker than one by name. */
export function namesakeOf<Node extends { readonly name: string }>(
  item: unknown,
  atSamePlace: Node | undefined,
  find: (name: string) => Node | undefined,
): Node | undefined {
  const name = nameIn(item);
  return atSamePlace?.name === name ? atSamePlace : find(name);
}

/** Makes an error from `read` name its subject. */
export function about<Result>(subject: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw error instanceof ModelError ? new ModelError(`${subject}: ${error.reason}`) : error;
  }
}

/** `spell` says what a message calls the node of that name. */
export function byUniqueName<Node extends { readonly name: string }>(
  nodes: readonly Node[],
  spell: (name: string) => string,
): Map<string, Node> {
  const named = new Map<string, Node>();
  for (const node of nodes) {
    const { size } = named;
    if (named.set(node.name, node).size === size) {
      throw new ModelError(`${spell(node.name)} is listed twice; each needs a "name" of its own`);
    }
  }
  return named;
}
