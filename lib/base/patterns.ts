/** One pattern that matches whatever any of its parts does, so that each part can have a name and an example. */
export function anyOf(parts: RegExp[], flags = ''): RegExp {
  return new RegExp(parts.map(({ source }) => source).join('|'), flags);
}
