// Which of a partner's layouts a file has, once no built-in format has claimed it.
import type { Issue } from '../../../events/event.ts';
import { detectUtf16, type Encoding, transcoder } from '../../formats/kit/encodings.ts';
import { error } from '../../formats/kit/issues.ts';
import { BOM } from '../../formats/kit/text.ts';
import { loadCodePage } from '../../formats/layout/code-pages.ts';
import {
  encodingOf,
  firstRows,
  isBinary,
  SEPARATORS,
  type Trial,
  tryRecords,
  tryTable,
} from '../../formats/layout/fit.ts';
import type { Fit, Layout } from '../../formats/layout/types.ts';
import { codePageOf } from '../code-pages.ts';
import { preambleLength } from '../sniff.ts';

/** With `encoding`, the file is read from a transcoded copy. */
export type Choice = Trial & { layout: Layout; encoding?: Encoding };

export const isWorkbook = (head: Buffer): boolean => head.toString('latin1', 0, 4) === 'PK\x03\x04';

/** The start of a text file as its reader will see it. `named` is a code page that it should be transcoded from. */
export async function headOf(head: Buffer, size: number, named: string | undefined) {
  const encoding =
    detectUtf16(head) ??
    (named === undefined || head.toString('latin1', 0, 3) === BOM ? undefined : await codePageOf(named));
  const text = (encoding ? transcoder(encoding)(head) : head).toString('latin1');
  return {
    encoding,
    bytes: text.slice(preambleLength(text)).replace(/\x1a[\x1a\r\n]{0,63}$/, ''),
    isWhole: size <= head.length,
  };
}

/** `usual` is the partner's code page. */
export async function tryLayout(
  layout: Layout,
  head: Buffer,
  size: number,
  usual: string | undefined,
): Promise<Choice> {
  const bytes = head.toString('latin1');
  const named = encodingOf(layout, bytes, usual);
  await loadCodePage(named);
  if (isBinary(layout)) return { layout, ...tryRecords(layout, { bytes, isWhole: size <= head.length }, named) };
  const isSeparated = layout.framing === 'table' || layout.separator !== undefined;
  const { encoding, ...start } = await headOf(head, size, isSeparated ? named : undefined);
  if (layout.framing !== 'table')
    return { layout, encoding, ...tryRecords(layout, start, encoding || bytes.startsWith(BOM) ? undefined : named) };
  const rowsBy = (separator: string): string[][] =>
    firstRows(layout, { layout: layout.id, separator }, start).map(({ cells = [] }) => cells);
  return { layout, encoding, ...tryTable(layout, layout.separator ? [layout.separator] : SEPARATORS, rowsBy) };
}

/** The layout that most speaks for, or why there is none. `refusal` is what the built-in formats said. */
export function bestOf(choices: readonly Choice[], refusal: Issue): (Choice & { fit: Fit }) | Issue {
  const [best, next] = choices.flatMap((choice) => (choice.fit ? choice : [])).sort((a, b) => b.rank - a.rank);
  if (best && best.rank === next?.rank)
    return error(
      'unknown-format',
      `The content fits both the layouts ${best.layout.id} and ${next.layout.id}. Tell them apart with sniff, or by a further column`,
      { offset: 0 },
    );
  const reasons = choices
    .slice(0, 5)
    .map(({ layout, objection }) => `. It does not have the layout ${layout.id}: ${objection}`);
  return best ?? { ...refusal, message: refusal.message + reasons.join('') };
}

/** Whether the file's descriptor words are a layout's framing, and so no packing. */
export async function isFramedByLayout(layouts: readonly Layout[] = [], head: Buffer, size: number): Promise<boolean> {
  for (const layout of layouts.filter(({ framing }) => framing === 'rdw')) {
    const choice = await tryLayout(layout, head, size, undefined);
    if (choice.fit && (choice.rank > 0 || !layout.tag)) return true;
  }
  return false;
}
