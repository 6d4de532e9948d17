import type { Issue } from '../../../events/event.ts';
import type { ReadOptions } from '../../formats/kit/format.ts';
import { Unreadable } from '../../formats/kit/issues.ts';
import { tryTable } from '../../formats/layout/fit.ts';
import { layoutFormat } from '../../formats/layout/index.ts';
import { isWanted } from '../../formats/layout/table.ts';
import type { Layout } from '../../formats/layout/types.ts';
import { contentOf, type Recognized, transcodedCopy } from '../content.ts';
import { unreadPacking } from '../look-alikes.ts';
import type { Source, Spool } from '../source.ts';
import { bestOf, type Choice, isWorkbook, tryLayout } from './choose.ts';
import { survey } from './survey.ts';

/** A workbook shows its headers only as it is converted. */
async function convertWorkbook<S extends Source>(
  file: S,
  spool: Spool<S>,
  layouts: readonly Layout[],
): Promise<{ copy: S; choices: Choice[] }> {
  const { workbookAsCsv } = await import('./workbook.ts');
  const nearest = layouts.map((layout): Choice => ({ layout, objection: 'no sheet that it names has a row' }));
  const copy = await spool(
    'transcoded',
    workbookAsCsv(file, (sheet, cells) => {
      const bytes = cells.map((cell) => Buffer.from(cell).toString('latin1'));
      for (const [i, layout] of layouts.entries()) {
        const known = nearest[i] as Choice;
        if (known.fit || !isWanted(layout, sheet)) continue;
        const trial = tryTable(layout, [','], () => [bytes]);
        if (trial.fit || (trial.lacking ?? 0) < (known.lacking ?? Number.POSITIVE_INFINITY))
          nearest[i] = { layout, ...trial };
      }
    }),
  );
  return { copy, choices: nearest };
}

async function recognizeWorkbook<S extends Source>(
  file: S,
  spool: Spool<S>,
  tables: readonly Layout[],
  refusal: Issue,
): Promise<Recognized<S> | Issue> {
  try {
    const { copy, choices } = await convertWorkbook(file, spool, tables);
    const best = bestOf(choices, refusal);
    if (!('fit' in best)) return best;
    const content = await contentOf(copy);
    return {
      format: layoutFormat,
      transcodedTo: 'utf-8',
      ...content,
      fit: await survey(best.layout, { ...best.fit, isWorkbook: true }, content),
    };
  } catch (fault) {
    if (fault instanceof Unreadable) return fault.issue;
    throw fault;
  }
}

/** For a file that the built-in formats have refused with `refusal`. */
export async function recognizeLayout<S extends Source>(
  file: S,
  head: Buffer,
  spool: Spool<S>,
  { layouts = [], encoding }: Pick<ReadOptions, 'layouts' | 'encoding'>,
  refusal: Issue,
): Promise<Recognized<S> | Issue> {
  if (refusal.code === 'empty-file' || unreadPacking(head.toString('latin1', 0, 128))) return refusal;
  if (isWorkbook(head)) {
    const tables = layouts.filter(({ framing }) => framing === 'table');
    return tables.length > 0 ? recognizeWorkbook(file, spool, tables, refusal) : refusal;
  }
  const best = bestOf(
    await Promise.all(layouts.map((layout) => tryLayout(layout, head, file.size, encoding))),
    refusal,
  );
  if (!('fit' in best)) return best;
  const { layout, fit } = best;
  const content = best.encoding
    ? await transcodedCopy(file, spool, best, layout.encoding ?? encoding ?? 'its encoding')
    : await contentOf(file, head, fit);
  return {
    format: layoutFormat,
    ...content,
    fit: layout.framing === 'table' ? await survey(layout, fit, content) : fit,
  };
}
