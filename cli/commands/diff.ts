import { describeTotals } from '../../shared/formats/kit/money.ts';
import { explainedPreview } from '../../shared/operator/consequences.ts';
import type { Listed, Side } from '../../shared/pipeline/differences.ts';
import { connect, type TargetFlags } from '../connect.ts';
import { EXIT, plural, printJson, printLine, table } from '../terminal.ts';
import { clock, requireDrop } from './files.ts';

const lineOf = (sign: string, { subject = 'no number', kind, amount }: Listed): string =>
  `${sign} ${subject} ${kind}${amount ? ` ${describeTotals([amount])}` : ''}`;

const sideOf = ({ transactions, totals }: Side): string[] => [
  plural(transactions, 'transaction'),
  describeTotals(totals),
];

export async function diffCommand(id: string, flags: TargetFlags & { tolerate?: string[] }): Promise<number> {
  const services = await connect(flags);
  const drop = await requireDrop(services, id);
  const preview = await explainedPreview(services, drop, flags.tolerate);
  if (flags.json) return printJson(preview).then(() => EXIT.accepted);

  const { replaces, before, after, added, removed, changed, unchanged } = preview;
  const earlier = replaces
    .map(({ name, arrivedAt, isWhole }) => `${isWhole ? '' : 'part of '}${name} of ${clock(arrivedAt)}`)
    .join(', ');
  await printLine(
    table([
      ...(earlier ? [['Before', earlier, ...sideOf(before)]] : []),
      ['After', `${drop.name} of ${clock(drop.arrivedAt)}`, ...sideOf(after)],
    ]),
  );
  await printLine(
    `\n${added.length} added, ${removed.length} removed, ${changed.length} changed, ${unchanged} unchanged`,
  );
  for (const one of removed) await printLine(lineOf('-', one));
  for (const one of added) await printLine(lineOf('+', one));
  for (const one of changed) {
    const fields = (one.differences ?? []).map(
      ({ field, before: was = '(none)', after: is = '(none)' }) => `    ${field}: ${was} -> ${is}`,
    );
    await printLine([lineOf('~', one), ...fields].join('\n'));
  }
  await printLine(['', ...preview.effects, ...preview.warnings.map((text) => `Warning: ${text}`)].join('\n'));
  return EXIT.accepted;
}
