/** Enough for a large batch, at a few megabytes. */
const MOST_NAMES = 32_768;

/** Memoizes a function of a name in a bounded cache. Reading, pairing and answer naming each look up the same name. */
export function memoizeByName<T>(make: (name: string) => T): (name: string) => T {
  const made = new Map<string, T>();
  return (name) => {
    const known = made.get(name);
    if (known !== undefined) return known;
    if (made.size === MOST_NAMES) made.clear();
    const value = make(name);
    made.set(name, value);
    return value;
  };
}
