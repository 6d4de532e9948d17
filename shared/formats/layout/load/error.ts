/** A mistake in a layout, found when it is loaded. */
export class LayoutError extends Error {
  override readonly name = 'LayoutError';
  readonly line: number;

  constructor(source: string, line: number, problem: string) {
    super(`${source}, line ${line}: ${problem}`);
    this.line = line;
  }
}
