/** Whether both hold the identical items in the same order. */
export function sameItems<Item>(first: Iterable<Item>, second: Iterable<Item>): boolean {
  if (first === second) return true;
  const others = second[Symbol.iterator]();
  for (const item of first) {
    const other = others.next();
    if (other.done || other.value !== item) return false;
  }
  return others.next().done === true;
}

/** Whether both have the same keys, in any order, with values that are identical or `alike`. */
export function sameEntries<Value>(
  first: ReadonlyMap<string, Value>,
  second: ReadonlyMap<string, Value>,
  alike?: (first: Value, second: Value) => boolean,
): boolean {
  if (first === second) return true;
  if (first.size !== second.size) return false;
  for (const [key, value] of first) {
    const other = second.get(key);
    if (value !== other && (other === undefined || !alike?.(value, other))) return false;
  }
  return true;
}
