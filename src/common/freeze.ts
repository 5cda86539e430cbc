/** What is frozen already is taken to be so throughout. */
export function deepFreeze<Data>(data: Data): Data {
  if (typeof data !== "object" || data === null || Object.isFrozen(data)) return data;
  for (const value of Object.values(Object.freeze(data))) deepFreeze(value);
  return data;
}
