import type { SourceRecord } from '../../../../events/event.ts';
import type { Acknowledgement, AcknowledgementContext } from '../../kit/format.ts';
import type { InterchangeReceipt, Receipt, Rejection } from '../common/envelopes.ts';
import type { FaultKind } from '../common/faults.ts';
import { componentsOf, deservesAnswer, holdsOnlyAcknowledgements, stampOf } from '../common/receipts.ts';

type Codes = Partial<Record<FaultKind, string>>;
type Row = string[];

const INTERCHANGE_NOTES: Codes = { reference: '001', count: '021', other: '022', trailer: '023' };
const INVALID_CONTENT = '024';
const GROUP_ERRORS: Codes = { trailer: '3', reference: '4', count: '5' };
const SET_ERRORS: Codes = { trailer: '2', reference: '3', count: '4', type: '6', duplicate: '23' };
const SEGMENTS_IN_ERROR = '5';
const SEGMENT_ERRORS: Codes = {
  tag: '1',
  'no-segment': '3',
  skipped: '3',
  groups: '4',
  repeats: '5',
  unknown: '6',
  order: '7',
};
const ELEMENTS_IN_ERROR = '8';
const ELEMENT_ERRORS: Codes = {
  'no-value': '1',
  'no-alternative': '2',
  'too-many': '3',
  'too-short': '4',
  'too-long': '5',
  number: '6',
  value: '7',
  date: '8',
  time: '9',
};

/** X12's character sets are ASCII, and an ISA is counted in bytes. */
const echo = (header: SourceRecord, element: number, longest: number): string =>
  componentsOf(header, element)
    .join(' ')
    .replace(/[^\x20-\x7e]/g, '?')
    .slice(0, longest);

const controlNumber = (context: AcknowledgementContext): string =>
  String(((context.nextControlNumber() - 1) % 999_999_999) + 1);

function setRows({ header, faults }: Rejection, prefix: 'AK' | 'IK'): Row[] {
  const rows: Row[] = [
    ['AK2', echo(header, 1, 3) || '000', echo(header, 2, 9) || '0000', prefix === 'IK' ? echo(header, 3, 35) : ''],
  ];
  const errors = new Set<string>();
  for (const { kind, tag, position, element } of faults) {
    errors.add(SET_ERRORS[kind] ?? SEGMENTS_IN_ERROR);
    if (SET_ERRORS[kind]) continue;
    rows.push([
      `${prefix}3`,
      /^[A-Z0-9]{2,3}$/.test(tag) ? tag : 'ZZZ',
      String(position),
      '',
      SEGMENT_ERRORS[kind] ?? ELEMENTS_IN_ERROR,
    ]);
    if (element && ELEMENT_ERRORS[kind]) rows.push([`${prefix}4`, String(element), '', ELEMENT_ERRORS[kind]]);
  }
  return [...rows, [`${prefix}5`, 'R', ...errors]];
}

/** Only rejected sets are named. AK9 counts the rest. */
function groupRows(group: Receipt, set: '997' | '999', quarantined: boolean): Row[] {
  const { header, received, stated = received, faults, rejections } = group;
  const accepted = quarantined ? 0 : group.accepted;
  const result = quarantined || (accepted === 0 && received > 0) ? 'R' : accepted < received ? 'P' : 'A';
  return [
    ['AK1', echo(header, 1, 2), echo(header, 6, 9), set === '999' ? echo(header, 8, 12) : ''],
    ...rejections.flatMap((rejection) => setRows(rejection, set === '999' ? 'IK' : 'AK')),
    [
      'AK9',
      result,
      String(stated),
      String(received),
      String(accepted),
      ...faults.flatMap((kind) => GROUP_ERRORS[kind] ?? []),
    ],
  ];
}

function answerGroup(group: Receipt, set: '997' | '999', context: AcknowledgementContext): Row[] {
  const [date, time] = stampOf(context.time);
  const theirs = /^\d{6}/.exec(echo(group.header, 8, 12))?.[0] ?? '004010';
  const version = set === '999' ? '005010X231A1' : theirs;
  const control = controlNumber(context);
  const rows = groupRows(group, set, context.quarantined);
  return [
    // Dates gained their century in version 4010.
    [
      'GS',
      'FA',
      echo(group.header, 3, 15),
      echo(group.header, 2, 15),
      version < '004010' ? date.slice(2) : date,
      time,
      control,
      'X',
      version,
    ],
    ['ST', set, '0001', set === '999' ? version : ''],
    ...rows,
    ['SE', String(rows.length + 2), '0001'],
    ['GE', '1', control],
  ];
}

/** X12 cannot escape. So each delimiter is the first of its choices that the sender's text does not hold. */
const DELIMITERS = ['*|\x1d', '>:\x1f', '^{\x1e', '~!\x1c'];

function interchangeOf(
  isa: SourceRecord,
  rows: Row[],
  context: AcknowledgementContext,
  lowestVersion = '00200',
): string {
  const parties = [
    echo(isa, 7, 2).padEnd(2, 'Z'),
    echo(isa, 8, 15).padEnd(15),
    echo(isa, 5, 2).padEnd(2, 'Z'),
    echo(isa, 6, 15).padEnd(15),
  ];
  const text = [...parties, ...rows.flat()].join('');
  const [element = '', component = '', repetition = '', terminator = ''] = DELIMITERS.map((choices) =>
    [...choices].find((choice) => !text.includes(choice)),
  );
  const theirs = /^\d{5}$/.exec(echo(isa, 12, 5))?.[0] ?? '00401';
  const version = theirs < lowestVersion ? lowestVersion : theirs;
  const [date, time] = stampOf(context.time);
  const control = controlNumber(context).padStart(9, '0');
  const usage = echo(isa, 15, 1) === 'T' ? 'T' : 'P';
  const blank = ' '.repeat(10);
  return [
    [
      'ISA',
      '00',
      blank,
      '00',
      blank,
      ...parties,
      date.slice(2),
      time,
      version < '00402' ? 'U' : repetition,
      version,
      control,
      '0',
      usage,
      component,
    ],
    ...rows,
    ['IEA', String(rows.filter(([tag]) => tag === 'GS').length), control],
  ]
    .map((row) => row.slice(0, row.findLastIndex(Boolean) + 1).join(element) + terminator)
    .join('');
}

function ta1Of({ header, faults }: InterchangeReceipt, quarantined: boolean): Row {
  const note = quarantined ? ((faults[0] && INTERCHANGE_NOTES[faults[0]]) ?? INVALID_CONTENT) : '000';
  return [
    'TA1',
    echo(header, 13, 9).padStart(9, '0'),
    echo(header, 9, 8).slice(-6),
    echo(header, 10, 4),
    quarantined ? 'R' : 'A',
    note,
  ];
}

/** The health-care guides from version 5010 on ask for a 999. Their number follows the version, as in `005010X222A1`. */
const asksFor999 = ({ header }: Receipt): boolean =>
  /^00(?:50[1-9]|5[1-9]\d|[6-9]\d\d)\dX\d{3}/.test(echo(header, 8, 12));

/** A TA1 for the interchange, and a 997 or 999 for each of its groups. Each kind is one file. */
export function acknowledgeX12(interchanges: InterchangeReceipt[], context: AcknowledgementContext): Acknowledgement[] {
  const files = { ta1: '', '997': '', '999': '' };
  for (const interchange of interchanges) {
    const { header } = interchange;
    const isRequested = echo(header, 14, 1) === '1';
    if (!deservesAnswer(interchange) || !(isRequested || context.when === 'always')) continue;
    if (isRequested || context.quarantined)
      files.ta1 += interchangeOf(header, [ta1Of(interchange, context.quarantined)], context);

    const groups = interchange.groups.filter(
      (group) => echo(group.header, 1, 2) !== 'FA' && !holdsOnlyAcknowledgements(group),
    );
    const setFor = (group: Receipt): '997' | '999' =>
      context.x12 !== 'auto' ? context.x12 : asksFor999(group) ? '999' : '997';
    for (const set of ['997', '999'] as const) {
      const rows = groups.filter((group) => setFor(group) === set).flatMap((group) => answerGroup(group, set, context));
      if (rows.length > 0) files[set] += interchangeOf(header, rows, context, set === '999' ? '00501' : undefined);
    }
  }
  return (['ta1', '997', '999'] as const).flatMap((kind) =>
    files[kind] ? [{ suffix: `${kind}.x12`, content: Buffer.from(files[kind], 'latin1') }] : [],
  );
}
