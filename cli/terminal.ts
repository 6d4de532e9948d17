import { once } from 'node:events';
import type { Issue } from '../events/event.ts';
import { describeIssue } from '../shared/formats/kit/issues.ts';

export const EXIT = { accepted: 0, refused: 1, usage: 2, failure: 3 } as const;

/** The command was called wrongly. */
export class UsageError extends Error {}

/** The command was understood, but the state of things does not allow it. */
export class Refused extends Error {}

/** The pipeline's `NotAllowed` is told by its name, so that commands without a stack need not load it. */
export const exitCodeOfFault = (fault: unknown): number =>
  fault instanceof UsageError
    ? EXIT.usage
    : fault instanceof Refused || (fault as Error)?.name === 'NotAllowed'
      ? EXIT.refused
      : EXIT.failure;

export function exitCodeOf(statuses: readonly string[]): number {
  if (statuses.some((status) => status === 'failed' || status === 'vanished')) return EXIT.failure;
  return statuses.some((status) => ['quarantined', 'partial', 'held'].includes(status)) ? EXIT.refused : EXIT.accepted;
}

/** A partner's text must not steer the terminal. */
export const printable = (text: string): string => text.replace(/[^\P{Cc}\n]/gu, '?');

/** Writes a result, and waits for a slow reader instead of piling the output up. */
export async function print(text: string): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, 'drain');
}

/** Resolves once the bytes are out, so that their buffer can be used again. */
export const printBytes = (bytes: Uint8Array): Promise<void> =>
  new Promise((resolve) => process.stdout.write(bytes, () => resolve()));

export const printLine = (text = ''): Promise<void> => print(`${printable(text)}\n`);

export const printJson = (value: unknown): Promise<void> => print(`${JSON.stringify(value)}\n`);

export const tell = (text: string): void => void process.stderr.write(`${printable(text)}\n`);

/** `toLocaleString` would load the locale data, which takes longer than reading a small file. */
export const plural = (count: number, noun: string): string =>
  `${String(count).replace(/\B(?=(?:\d{3})+$)/g, ',')} ${noun}${count === 1 ? '' : 's'}`;

export function issueLines(issues: readonly Issue[], issueCount: number, most: number): string[] {
  const lines = issues.slice(0, most).map(describeIssue);
  return issueCount > lines.length ? [...lines, `and ${plural(issueCount - lines.length, 'more issue')}`] : lines;
}

/** Rows with their columns lined up. */
export function table(rows: readonly (readonly string[])[]): string {
  const widths = rows.reduce<number[]>((most, row) => row.map((text, i) => Math.max(most[i] ?? 0, text.length)), []);
  return rows
    .map((row) =>
      row
        .map((text, i) => text.padEnd(widths[i] ?? 0))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}

/** One line that is redrawn while work goes on. It shows only in a terminal, and only once the work has taken a moment. */
export function showProgress(describe: () => string): () => void {
  if (!process.stderr.isTTY) return () => {};
  const timer = setInterval(
    () => process.stderr.write(`\r\x1b[K${printable(describe()).slice(0, (process.stderr.columns || 80) - 1)}`),
    500,
  );
  return () => {
    clearInterval(timer);
    process.stderr.write('\r\x1b[K');
  };
}
