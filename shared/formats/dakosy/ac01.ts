import type { ConsignmentRecord } from '../../../events/records/freight.ts';
import type { Goods, Place } from '../../../events/records/transport.ts';
import type { Coded, Party } from '../../../events/records/values.ts';
import { clockTime, fromCCYYMMDD, withTime } from '../kit/dates.ts';
import { cell, locate, type Row } from '../kit/fixed-width.ts';
import { error, quote } from '../kit/issues.ts';
import { flatMap } from '../kit/lists.ts';
import { filled, listOf, lookUp, nonEmpty, present } from '../kit/text.ts';
import { HEAD_POSITION, type OrderHead } from './heads.ts';
import { type Finish, feet, linesOf, mandatoryIn, type Sequence } from './sequence.ts';

const ACTIONS = { N: 'original', A: 'change', L: 'cancel' } as const;
const YES_NO = { J: true, N: false };
const ADDRESSES = [
  ['shipper', '001', '002', '003', '004'],
  ['consignee', '011', '012', '013', '014'],
  ['notify', '019', '020', '021', '022'],
] as const;
const HANDLING = Object.entries({ 123: 'Refrigerated', 127: 'Clip-on unit', 129: 'Customs goods' });
const MANDATORY = {
  head: mandatoryIn('AC01', /^0/),
  container: mandatoryIn('AC01', /^[12]/),
  dangerousGoods: mandatoryIn('AC01', /^2/, true),
  loading: mandatoryIn('AC01', /^5/),
};

/** Builds what a checked sequence adds to its order's head. */
type Content = (head: ConsignmentRecord) => ConsignmentRecord;

function addresses({ fields, text }: Sequence): Party[] {
  return flatMap(ADDRESSES, ([role, qualifier, country, postalCode, city]): Party[] => {
    const written = fields.find(({ number }) => number === qualifier)?.value ?? '';
    const lines = (written.match(/.{1,30}/gs) ?? []).map(present).filter((line) => line !== undefined);
    const name = lines.shift();
    const address = filled({
      lines: nonEmpty(lines),
      city: text(city),
      postalCode: text(postalCode),
      country: text(country),
    });
    return name || address ? [{ role, qualifier, name, address }] : [];
  });
}

function readHead(sequence: Sequence): Content {
  const { text, moment } = sequence;
  sequence.needAll(MANDATORY.head);
  const time = withTime(moment('005', fromCCYYMMDD), moment('006', clockTime));

  return () => {
    const place = (role: string, code: string, name: string, terminal: string, terminalName: string): Place => ({
      role,
      code: text(code),
      scheme: text(code) && 'dakosy',
      name: text(name),
      terminal: text(terminal),
      terminalName: text(terminalName),
    });
    const origin = place('loading', '007', '008', '009', '010');
    const destination = place('discharge', '015', '016', '017', '018');
    const phone = text('026');
    return {
      origin,
      destination,
      places: [origin, destination],
      transport: [{ stage: 'feeder', mode: 'sea', name: text('027'), from: origin, to: destination }],
      parties: [
        ...addresses(sequence),
        { role: 'payer', qualifier: '023', name: text('023') },
        {
          role: 'contact',
          qualifier: '025',
          name: text('025'),
          contacts: phone ? [{ type: 'phone', value: phone }] : undefined,
        },
      ],
      dates: time ? [{ type: 'despatch', qualifier: '005', time }] : undefined,
      remarks: listOf(text('028')),
    };
  };
}

function readDangerousGoods(sequence: Sequence): (() => Goods)[] {
  const { text, need, needAll, issues, where } = sequence;
  const lines = linesOf(sequence);
  const isDangerous = sequence.choice('200', YES_NO);
  if (isDangerous && lines.length === 0) need(['201'], undefined, 'for dangerous goods');
  if (isDangerous === false && lines.length > 0)
    issues.push(
      error('business-rule', 'Expected J in the field 200 with dangerous goods fields, found N', where('200')),
    );
  return lines.map((line) => {
    needAll(MANDATORY.dangerousGoods, line);
    if (text('201', line)?.startsWith('3')) need(['207'], line, 'for class 3');
    const flashPoint = sequence.temperature('207', line);
    return () => ({
      description: text('210', line),
      pieces: sequence.count('212', line),
      packaging: text('213', line),
      grossWeight: sequence.kilograms('215', line),
      netWeight: sequence.kilograms('216', line),
      dangerousGoods: [
        {
          unNumber: text('204', line),
          class: text('201', line),
          packingGroup: text('214', line),
          name: text('210', line),
          flashPoint,
        },
      ],
    });
  });
}

const withEntry = <T>(list: T[] | undefined, entry: T | undefined): T[] | undefined =>
  entry ? [...(list ?? []), entry] : list;

function readContainer(sequence: Sequence): Content {
  const { text, need, choice, count, kilograms, issues, where } = sequence;
  sequence.needAll(MANDATORY.container);
  const full = choice('101', { V: true, L: false });
  if (full) {
    for (const number of ['103', '115']) need([number], undefined, 'for a full container');
    if ((count('102') ?? 1) !== 1)
      issues.push(
        error('business-rule', `Expected one full container in a position, found ${count('102')}`, where('102')),
      );
  }
  const number = sequence.container(text('103'), '103');
  const goods = readDangerousGoods(sequence);
  const handling: Coded[] = [];
  for (const { 0: code, 1: words } of HANDLING) if (choice(code, YES_NO)) handling.push({ code, text: words });

  return (head) => {
    const grossWeight = kilograms('116');
    const ocean = filled({ name: text('117'), number: text('118') });
    const port =
      text('119') || text('120')
        ? { role: 'port', code: text('119'), scheme: text('119') && 'dakosy', name: text('120') }
        : undefined;
    const release = text('121');
    const added: ConsignmentRecord = {
      places: withEntry(head.places, port),
      transport: withEntry(
        head.transport,
        ocean && { stage: 'main', mode: 'sea', carrier: text('104'), name: ocean.name, number: ocean.number },
      ),
      pieces: count('102'),
      grossWeight,
      description: text('126'),
      goods: nonEmpty(goods.map((build) => build())),
      equipment: [
        {
          number,
          kind: 'container',
          sizeType: text('108'),
          operator: text('104'),
          full,
          length: feet(text('105')),
          grossWeight,
          netWeight: kilograms('115'),
          tareWeight: kilograms('114'),
          seals: listOf(text('128')),
        },
      ],
      handling: nonEmpty(handling),
      references: release ? [{ type: 'release', qualifier: '121', value: release }] : undefined,
      remarks: withEntry(head.remarks, text('130')),
    };
    return Object.assign({}, head, added);
  };
}

function readLoading(sequence: Sequence): Content {
  const { text, moment } = sequence;
  sequence.needAll(MANDATORY.loading);
  const time = moment(
    '505',
    (value) => clockTime(value.slice(8)) && withTime(fromCCYYMMDD(value.slice(0, 8)), clockTime(value.slice(8))),
  );
  const number = sequence.container(`${text('503') ?? ''}${text('504') ?? ''}`, '504');
  const departure = moment('509', fromCCYYMMDD);
  return (head) => ({
    ...head,
    status: { code: 'loaded', text: 'Loaded on the feeder' },
    transport: [{ stage: 'feeder', mode: 'sea', ...head.transport?.[0], name: text('508'), departure }],
    equipment: [{ number, kind: 'container', tareWeight: sequence.kilograms('501') }],
    dates: withEntry(head.dates, time ? { type: 'reported', qualifier: '505', time } : undefined),
  });
}

/** Whether a field is there whose number begins with one of these digits. */
const has = ({ fields }: Sequence, groups: string): boolean =>
  fields.some(({ number, spec }) => spec && groups.includes(number.charAt(0)));

function check(sequence: Sequence, header: Row, type: string, position: string): void {
  const fault = (code: 'invalid-field' | 'missing-field' | 'business-rule', message: string, name: string): void =>
    void sequence.issues.push(error(code, message, locate(header, name)));
  if (!cell(header, 'reference')) fault('missing-field', 'Expected an order reference, found nothing', 'reference');
  if (!lookUp(ACTIONS, type))
    fault('invalid-field', `Expected the processing type N, A or L, found ${quote(type)}`, 'processingType');
  if (!/^\d\d$/.test(position))
    fault('invalid-field', `Expected a position of two digits, found ${quote(position)}`, 'position');
  else if (has(sequence, position === HEAD_POSITION ? '125' : '0'))
    fault(
      'business-rule',
      `Expected head fields in position 00 and container fields in the others, found the opposite in ${position}`,
      'position',
    );
}

function readContent(sequence: Sequence, position: string): Content {
  if (position === HEAD_POSITION) return readHead(sequence);
  return has(sequence, '5') && !has(sequence, '12') ? readLoading(sequence) : readContainer(sequence);
}

/** An order's head, one of its container positions, a load confirmation, or the deletion of a head or position. */
export function readOrder(sequence: Sequence, header: Row, head?: () => OrderHead): Finish<ConsignmentRecord> {
  const type = cell(header, 'processingType');
  const position = cell(header, 'position');
  check(sequence, header, type, position);
  const action = lookUp(ACTIONS, type);
  const content = action === 'cancel' ? undefined : readContent(sequence, position);

  return (messageHeader) => {
    const record = content?.(head?.().record ?? {}) ?? {};
    record.number = present(cell(header, 'reference'));
    record.action = action;
    record.references = [
      { type: 'position', value: position },
      { type: 'version', value: cell(header, 'version') },
      ...(record.references ?? []),
    ];
    record.header = messageHeader;
    return record;
  };
}
