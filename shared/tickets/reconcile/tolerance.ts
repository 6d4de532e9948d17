export interface Tolerance {
  /** The largest difference that still matches, by currency. */
  amounts?: Readonly<Record<string, string>>;
  days?: number;
}

/** Reads `EUR=0.05,USD=0.10`. Undefined for anything else. */
export function readTolerances(text: string): Record<string, string> | undefined {
  const pairs = text.split(',').map((pair) => /^([A-Za-z]{3})[=: ]*(\d+(?:\.\d+)?)$/.exec(pair.trim()));
  return pairs.includes(null)
    ? undefined
    : Object.fromEntries(pairs.map((pair) => [pair?.[1]?.toUpperCase(), pair?.[2]]));
}
