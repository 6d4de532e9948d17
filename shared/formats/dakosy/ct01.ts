import type { MovementRecord } from '../../../events/records/freight.ts';
import type { Place, Transport } from '../../../events/records/transport.ts';
import type { Dated, Party, Reference } from '../../../events/records/values.ts';
import { clockTime, fromYYMMDD, withTime } from '../kit/dates.ts';
import { cell, locate, type Row } from '../kit/fixed-width.ts';
import type { Places } from '../kit/format.ts';
import { error, quote, warning } from '../kit/issues.ts';
import { filled, listOf, lookUp, nonEmpty } from '../kit/text.ts';
import { isLocode } from '../places/look-up.ts';
import { locationOf } from './fields.ts';
import { compact, type Finish, feet, mandatoryIn, type Sequence, withKnownPort } from './sequence.ts';
import type { SignOn } from './sign-on.ts';

const ACTIONS = { '010': 'original', '020': 'change', '030': 'cancel' } as const;
const FULL = { V: true, F: true, L: false, E: false };
const AREAS = { E: 'Export', I: 'Import', S: 'Stock', D: 'Depot', F: 'Storage of a full container' };
const CONDITIONS = { 0: 'Not damaged', 1: 'Slightly damaged', 2: 'Badly damaged', 3: 'Scrap' };
const GOODS_TYPES = {
  G: 'Dangerous goods',
  K: 'Refrigerated goods',
  N: 'Ordinary goods',
  W: 'Valuables',
  Z: 'Customs goods',
};
const DIRECTIONS = { O: 'discharge', A: 'discharge', H: 'loading', E: 'loading' };
const SEALS = ['039', '040', '041', '042', '043', '044'];
const REFERENCES = Object.entries({
  '111': 'booking',
  '110': 'release',
  '086': 'release',
  '087': 'turn-in',
  '088': 'turn-out',
  '089': 'interchange',
  '091': 'invoice',
  '108': 'customs',
  '076': 'port-call',
});
const DATES = Object.entries({ '024': 'off-hire', '026': 'lease-end', '096': 'repair-approval', '097': 'repair' });
const PARTIES = [
  ['carrier', '013', '014'],
  ['carrier-agent', '017', '018'],
  ['haulier', '059', '060'],
  ['repairer', '094', '095'],
] as const;
const MANDATORY = mandatoryIn('CT01');
const MANDATORY_COLUMNS = ['participant', 'reference', 'movementType', 'recipient'];
const RECIPIENTS = 6;

function check({ fields, issues, text, where, need, needAll }: Sequence, header: Row, { sender }: SignOn): void {
  for (const name of MANDATORY_COLUMNS) {
    if (!cell(header, name))
      issues.push(
        error('missing-field', `Expected the ${name} in the header record, found nothing`, locate(header, name)),
      );
  }
  const key = cell(header, 'processingKey');
  if (!lookUp(ACTIONS, key))
    issues.push(
      error(
        'invalid-field',
        `Expected the processing key 010, 020 or 030, found ${quote(key)}`,
        locate(header, 'processingKey'),
      ),
    );
  const reporter = cell(header, 'participant');
  if (sender !== undefined && reporter && reporter !== sender)
    issues.push(
      error(
        'control-reference',
        `Expected the reporter ${quote(sender)} of the sign-on record, found ${quote(reporter)}`,
        locate(header, 'participant'),
      ),
    );
  const early = fields.find(({ number }, i) => i > 0 && number < (fields[i - 1]?.number ?? ''));
  if (early)
    issues.push(
      error(
        'business-rule',
        'Expected the field numbers to ascend, found a lower one after a higher',
        locationOf(early),
      ),
    );
  needAll(MANDATORY);
  if (text('072') && !text('076')) need(['078', '076'], undefined, 'with a call sign');
  const inHeader = compact(cell(header, 'reference'));
  const inField = compact(text('010') ?? '');
  if (inHeader && inField && inHeader !== inField)
    issues.push(
      warning(
        'control-reference',
        `Expected the header's container ${quote(inHeader)}, found ${quote(inField)}`,
        where('010'),
      ),
    );
}

function activityPlace({ text }: Sequence): Place {
  const country = text('005');
  const port = text('006');
  const locode = country && port && country + port;
  const hasLocode = isLocode(locode);
  return {
    role: 'activity',
    code: hasLocode ? locode : port,
    scheme: hasLocode ? 'unlocode' : port && 'iata',
    name: text('009'),
    country,
    terminal: text('007'),
    terminalName: text('008'),
  };
}

function otherPlace(
  { text }: Sequence,
  role: string,
  codeIn: string,
  nameIn: string,
  scheme: string,
): Place | undefined {
  const code = text(codeIn);
  const name = text(nameIn);
  return code || name ? { role, code, scheme: code && scheme, name } : undefined;
}

function transportOf({ text }: Sequence, departure?: string, arrival?: string): Transport[] | undefined {
  const number = text('075');
  const name = text('073');
  const callSign = text('072');
  const legs: Transport[] = [];
  if (number || name || callSign || departure || arrival) {
    const carrier = text('013');
    legs.push({
      stage: 'main',
      mode: 'sea',
      carrier,
      carrierName: text('014'),
      number,
      name,
      callSign,
      departure,
      arrival,
    });
  }
  const inland = filled({ mode: text('067'), id: text('068') });
  if (inland) legs.push(inland);
  return nonEmpty(legs);
}

function partiesOf({ text }: Sequence, header: Row): Party[] | undefined {
  const parties: Party[] = [];
  for (const { 0: role, 1: idIn, 2: nameIn } of PARTIES) {
    const id = text(idIn);
    const name = text(nameIn);
    if (id || name) parties.push({ role, id, name });
  }
  for (let i = 0; i < RECIPIENTS; i++) {
    const id = cell(header, 'recipient', i);
    if (id) parties.push({ role: 'receiver', id });
  }
  return nonEmpty(parties);
}

function referencesOf({ text }: Sequence): Reference[] | undefined {
  const references: Reference[] = [];
  for (const { 0: qualifier, 1: type } of REFERENCES) {
    const value = text(qualifier);
    if (value) references.push({ type, qualifier, value });
  }
  return nonEmpty(references);
}

function readDates({ moment }: Sequence): Dated[] | undefined {
  const dates: Dated[] = [];
  for (const { 0: qualifier, 1: type } of DATES) {
    const time = moment(qualifier, fromYYMMDD);
    if (time) dates.push({ type, qualifier, time });
  }
  return nonEmpty(dates);
}

export function readMovement(
  sequence: Sequence,
  header: Row,
  signOn: SignOn,
  places: Places | undefined,
): Finish<MovementRecord> {
  check(sequence, header, signOn);
  const { text, moment, choice, coded, kilograms } = sequence;
  const most = sequence.temperature('051');
  const least = sequence.temperature('052');
  const day = moment('002', fromYYMMDD);
  const clock = moment('003', clockTime);
  const number = sequence.container(text('010'), '010');
  const full = choice('033', FULL);
  const area = coded('027', AREAS);
  const condition = coded('030', CONDITIONS);
  const departure = moment('078', fromYYMMDD);
  const arrival = moment('079', fromYYMMDD);
  const direction = choice('077', DIRECTIONS);
  const goodsType = coded('045', GOODS_TYPES);
  const dates = readDates(sequence);
  const here = withKnownPort(activityPlace(sequence), places, header, sequence.issues);

  return (messageHeader) => {
    const code = text('001');
    const description = text('046');
    const dangerous = filled({ unNumber: text('048'), class: text('047') });
    return {
      status: code ? { code } : undefined,
      time: withTime(day, clock),
      place: here,
      equipment: {
        number,
        kind: 'container',
        sizeType: text('021'),
        operator: text('013'),
        full,
        length: feet(text('011')),
        grossWeight: kilograms('035'),
        netWeight: kilograms('036'),
        tareWeight: kilograms('037'),
        // The record has one setting. A range stays in `fields`.
        temperature: most && least && most.value !== least.value ? undefined : (most ?? least),
        seals: nonEmpty(SEALS.map((field) => text(field)).filter((seal) => seal !== undefined)),
        stowage: text('084'),
        chassis: text('069'),
      },
      reasons: listOf(area, condition),
      transport: transportOf(sequence, departure, arrival),
      // Field 080 is the other end of the voyage: where an outbound box is discharged, or an inbound one was loaded.
      places: listOf(
        here,
        otherPlace(sequence, direction ?? 'port', '080', '081', 'dakosy'),
        otherPlace(sequence, 'destination', '082', '083', 'iata'),
        otherPlace(sequence, 'inland', '065', '066', 'postal-code'),
      ),
      goods: description ? [{ description }] : undefined,
      dangerousGoods: dangerous && [dangerous],
      handling: goodsType && [goodsType],
      action: lookUp(ACTIONS, cell(header, 'processingKey')),
      parties: partiesOf(sequence, header),
      references: referencesOf(sequence),
      dates,
      remarks: listOf(text('098')),
      header: messageHeader,
    };
  };
}
