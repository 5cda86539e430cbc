/**
 * `{ ...first, ...second }`, for objects of which there are many. Where a literal starts with a spread and then adds a
 * key, Node 20 gives each object a hidden class of its own, and every read of a property from them is many times slower.
 */
export const merged = <First extends object, Second extends object>(
  first: First,
  second: Second,
): Omit<First, keyof Second> & Second => Object.assign({}, first, second);
