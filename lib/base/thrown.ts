/** Converts a caught value to an Error. Errors from Node's system calls have a `code` and often a `path`. */
export function errorOf(thrown: unknown): NodeJS.ErrnoException {
  return thrown instanceof Error ? thrown : new Error(String(thrown));
}

/** Returns `get()`, or undefined if it throws. Use it only where the reason does not matter. */
export function unlessThrown<T>(get: () => T): T | undefined {
  try {
    return get();
  } catch {
    return undefined;
  }
}
