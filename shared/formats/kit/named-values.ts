/** Values by name, for a caller that will only turn them into JSON. Filling an object with names from data is slow. */
export class NamedValues {
  /** The same list for all records of a kind. No name is a number, and none comes twice. */
  readonly names: readonly string[];
  readonly values: readonly (string | null | undefined)[];

  constructor(names: readonly string[], values: NamedValues['values']) {
    this.names = names;
    this.values = values;
  }

  /** Those that are filled. */
  toJSON(): Record<string, string> {
    const named: Record<string, string> = {};
    for (let i = 0; i < this.names.length; i++) {
      const value = this.values[i];
      if (value) named[this.names[i] as string] = value;
    }
    return named;
  }
}
