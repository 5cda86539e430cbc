/** What is frozen already is taken to be so throughout. */
export function deepFreeze<Data>(data: Data): Data {
  if (typeof data !== "object" || data === null || Object.isFrozen(data)) return data;
  const values: unknown[] = Array.isArray(data) ? data : Object.values(data);
  Object.freeze(data);
  for (const value of values) if (typeof value === "object") deepFreeze(value);
  return data;
}
