import { basename } from 'node:path';
import { describeIssue, Unreadable } from '../../shared/formats/kit/issues.ts';
import { describeTotals } from '../../shared/formats/kit/money.ts';
import { describeCheck, describeFit, type LayoutTrial, type TracedRecord } from '../../shared/formats/layout/trial.ts';
import { toSource } from '../../shared/library/files.ts';
import { temporarySpool } from '../../shared/library/local-files.ts';
import { tryLayoutOn } from '../../shared/library/try-layout.ts';
import { draftLayout, layoutIdFor } from '../../shared/reading/layouts/draft.ts';
import { readLayoutFiles, requireCodePage, requireFiles } from '../inputs.ts';
import { standardInput } from '../standard-input.ts';
import { EXIT, plural, print, printJson, printLine, Refused, table } from '../terminal.ts';

const inputOf = (path: string) => (path === '-' ? standardInput() : path);

export async function draftCommand(sample: string, flags: { id?: string; encoding?: string }): Promise<number> {
  await requireFiles([sample]);
  await requireCodePage(flags);
  const { spool, dispose } = temporarySpool();
  try {
    const draft = await draftLayout(
      await toSource(inputOf(sample), spool),
      flags.id ?? layoutIdFor(basename(sample)),
      flags.encoding,
    );
    if (!draft)
      throw new Refused(
        `Expected a table with a header row in ${sample}. A layout for fixed-width records is written by hand`,
      );
    await print(draft);
    return EXIT.accepted;
  } catch (fault) {
    throw fault instanceof Unreadable ? new Refused(fault.message) : fault;
  } finally {
    await dispose();
  }
}

const describeRecord = ({ number, offset, name, fields }: TracedRecord): string =>
  [
    `Record ${number} at byte ${offset}: ${name}`,
    table(fields.map(({ name: field, at, written, value = '' }) => [`  ${field}`, at, `[${written}]`, value])),
  ]
    .join('\n')
    .trimEnd();

function describeTrial(trial: LayoutTrial): string {
  const { status, transactions, rejected, totals, claimedBy, fit, records, recordCount, checks, issues, issueCount } =
    trial;
  if (claimedBy) return `The file is read as ${claimedBy}. Built-in formats come first, so no layout is tried on it.`;
  const sections = [
    fit ? describeFit(fit) : '',
    ...records.map(describeRecord),
    recordCount > records.length
      ? `and ${plural(recordCount - records.length, 'more record')}. --records shows more.`
      : '',
    checks.map(describeCheck).join('\n'),
    issues.slice(0, 20).map(describeIssue).join('\n'),
    issueCount > 20 ? `and ${plural(issueCount - 20, 'more issue')}` : '',
    [
      status,
      plural(transactions, 'transaction'),
      rejected > 0 && status === 'partial' && `${rejected} rejected`,
      describeTotals(totals),
    ]
      .filter(Boolean)
      .join(', '),
  ];
  return sections.filter(Boolean).join('\n\n');
}

export async function tryCommand(
  path: string,
  sample: string,
  flags: { records: number; tolerate?: string[]; json?: boolean },
): Promise<number> {
  const [stored] = await readLayoutFiles([path]);
  await requireFiles([sample]);
  const trial = await tryLayoutOn(
    (stored as NonNullable<typeof stored>).layout,
    inputOf(sample),
    flags.records,
    flags.tolerate,
  );
  await (flags.json ? printJson(trial) : printLine(describeTrial(trial)));
  return trial.status === 'completed' && !trial.claimedBy ? EXIT.accepted : EXIT.refused;
}
