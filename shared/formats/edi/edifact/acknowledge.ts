import type { SourceRecord } from '../../../../events/event.ts';
import type { Acknowledgement, AcknowledgementContext } from '../../kit/format.ts';
import { isAscii } from '../../kit/text.ts';
import type { InterchangeReceipt, Receipt, Rejection } from '../common/envelopes.ts';
import type { FaultKind } from '../common/faults.ts';
import { componentsOf, deservesAnswer, holdsOnlyAcknowledgements, stampOf } from '../common/receipts.ts';

type Row = (string | string[])[];

/** 0083 */
const [REJECTED, ACKNOWLEDGED, RECEIVED] = ['4', '7', '8'];
/** 0085 */
const ERRORS: Record<FaultKind, string> = {
  count: '29',
  reference: '28',
  trailer: '13',
  type: '13',
  duplicate: '26',
  tag: '15',
  unknown: '15',
  order: '15',
  repeats: '35',
  groups: '36',
  skipped: '13',
  'too-many': '16',
  'too-short': '40',
  'too-long': '39',
  date: '12',
  time: '12',
  'no-segment': '13',
  'no-value': '13',
  'no-alternative': '13',
  number: '37',
  value: '12',
  other: '18',
};
const OF_SERVICE_SEGMENTS: FaultKind[] = ['count', 'reference', 'trailer', 'type'];

const first = (header: SourceRecord, element: number): string => componentsOf(header, element)[0] ?? '';

function messageRows({ header, faults }: Rejection): Row[] {
  const own = faults.find(({ kind }) => OF_SERVICE_SEGMENTS.includes(kind));
  const rows: Row[] = [
    [
      'UCM',
      first(header, 1),
      componentsOf(header, 2),
      REJECTED,
      ...(own ? [ERRORS[own.kind], own.kind === 'type' ? 'UNH' : 'UNT'] : []),
    ],
  ];
  for (const { kind, position, element, component } of faults) {
    if (OF_SERVICE_SEGMENTS.includes(kind)) continue;
    // A missing segment is reported at the one before it.
    rows.push(['UCS', String(kind === 'skipped' ? position - 1 : position), element ? '' : ERRORS[kind]]);
    // Here the tag counts as the first element.
    if (element) rows.push(['UCD', ERRORS[kind], [String(element + 1), component ? String(component) : '']]);
  }
  return rows;
}

/** Code 7 accepts whatever is not named, so it needs every rejection to be named. */
const actionOf = ({ received, accepted, rejections }: Receipt): string =>
  received - accepted > rejections.length ? RECEIVED : ACKNOWLEDGED;

const rejectionRows = ({ rejections }: Receipt): Row[] =>
  rejections.filter(({ header }) => first(header, 2) !== 'CONTRL').flatMap(messageRows);

function bodyOf(interchange: InterchangeReceipt, quarantined: boolean): Row[] {
  const { header, groups } = interchange;
  const uci = ['UCI', first(header, 5), componentsOf(header, 2), componentsOf(header, 3)];
  if (quarantined) {
    const [own, ofGroup] = [interchange.faults[0], groups.flatMap(({ faults }) => faults)[0]];
    const kind = own ?? ofGroup ?? 'other';
    return [[...uci, REJECTED, ERRORS[kind], kind === 'other' ? '' : own ? 'UNZ' : 'UNE']];
  }
  const isReceiptWanted = first(header, 9) === '2';
  if (isReceiptWanted && [interchange, ...groups].every(({ received, accepted }) => received === accepted))
    return [[...uci, RECEIVED]];
  return [
    [...uci, [interchange, ...groups].some((level) => actionOf(level) === RECEIVED) ? RECEIVED : ACKNOWLEDGED],
    ...rejectionRows(interchange),
    ...groups
      .filter((group) => group.accepted < group.received && !holdsOnlyAcknowledgements(group))
      .flatMap((group): Row[] => [
        ['UCF', first(group.header, 5), componentsOf(group.header, 2), componentsOf(group.header, 3), actionOf(group)],
        ...rejectionRows(group),
      ]),
  ];
}

const withoutEmptyEnd = (values: string[]): string[] => values.slice(0, values.findLastIndex(Boolean) + 1);

function write(rows: Row[], isVersion4: boolean): string {
  const service = isVersion4 ? /[?+:'*]/g : /[?+:']/g;
  const element = (value: string | string[]): string =>
    withoutEmptyEnd([value].flat().map((text) => text.replace(service, '?$&'))).join(':');
  return `UNA:+.?${isVersion4 ? '*' : ' '}'${rows.map((row) => `${withoutEmptyEnd(row.map(element)).join('+')}'`).join('')}`;
}

/** The sender's own character set where the text is ASCII, and else the smallest that holds it. */
function charsetFor(text: string, theirs: string): string {
  if (!isAscii(text)) return /[^\x00-\xff]/.test(text) ? 'UNOY' : 'UNOC';
  if (/^(?:UNO|IAT)A$/.test(theirs) && /[^A-Z0-9 .,()/='+:?!"%&*;<>-]/.test(text)) return 'UNOC';
  return /^(?:UNO|IAT)[A-Z]$/.test(theirs) ? theirs : 'UNOC';
}

const IDENTIFIERS: Record<string, string[]> = { 1: ['2', '2'], 2: ['2', '2'], 3: ['D', '3'], 4: ['4', '1'] };

function answer(interchange: InterchangeReceipt, context: AcknowledgementContext): Buffer {
  const { header } = interchange;
  const [theirs = '', stated = ''] = componentsOf(header, 1);
  const version = /^[1-4]$/.test(stated) ? stated : '3';
  const [date, time] = stampOf(context.time);
  const control = String(context.nextControlNumber());
  const body = bodyOf(interchange, context.quarantined);
  const charset = charsetFor(body.flat(2).join(''), theirs);
  const test = first(header, 11) === '1' ? '1' : '';
  const rows: Row[] = [
    [
      'UNB',
      [charset, version],
      componentsOf(header, 3),
      componentsOf(header, 2),
      [version === '4' ? date : date.slice(2), time],
      control,
      '',
      '',
      '',
      '',
      '',
      test,
    ],
    ['UNH', '1', ['CONTRL', ...(IDENTIFIERS[version] ?? []), 'UN']],
    ...body,
    ['UNT', String(body.length + 2), '1'],
    ['UNZ', '1', control],
  ];
  return Buffer.from(write(rows, version === '4'), charset === 'UNOY' ? 'utf8' : 'latin1');
}

/** One CONTRL for each interchange, all in one file. */
export function acknowledgeEdifact(
  interchanges: InterchangeReceipt[],
  context: AcknowledgementContext,
): Acknowledgement[] {
  const answers = interchanges
    .filter(
      (interchange) =>
        deservesAnswer(interchange) && (context.when === 'always' || ['1', '2'].includes(first(interchange.header, 9))),
    )
    .map((interchange) => answer(interchange, context));
  return answers.length > 0 ? [{ suffix: 'contrl.edi', content: Buffer.concat(answers) }] : [];
}
