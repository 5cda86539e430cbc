/** `Map.groupBy`, which Node 20 lacks. */
export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) addTo(groups, keyOf(item), item);
  return groups;
}

export function addTo<Key, Item>(groups: Map<Key, Item[]>, key: Key, item: Item): void {
  const group = groups.get(key);
  if (group) group.push(item);
  else groups.set(key, [item]);
}

/** Computes once for each key. A result lasts no longer than its key. */
export function remembered<Key extends object, Value extends NonNullable<unknown>>(
  compute: (key: Key) => Value,
): (key: Key) => Value {
  const known = new WeakMap<Key, Value>();
  return (key) => {
    let value = known.get(key);
    if (value === undefined) {
      value = compute(key);
      known.set(key, value);
    }
    return value;
  };
}

/** Whether both hold the identical items in the same order. */
export function sameItems<Item>(first: Iterable<Item>, second: Iterable<Item>): boolean {
  if (first === second) return true;
  if (Array.isArray(first) && Array.isArray(second)) {
    return first.length === second.length && first.every((item, index) => item === second[index]);
  }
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

export function byName<Named extends { readonly name: string }>(all: readonly Named[]): Map<string, Named> {
  const named = new Map<string, Named>();
  for (const one of all) named.set(one.name, one);
  return named;
}

/** Computes once, when first asked. */
export function lazy<Value extends NonNullable<unknown>>(compute: () => Value): () => Value {
  let value: Value | undefined;
  return () => {
    value ??= compute();
    return value;
  };
}
