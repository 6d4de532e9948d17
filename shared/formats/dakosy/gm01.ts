import type { ConsignmentRecord } from '../../../events/records/freight.ts';
import type { Equipment, Goods, Place } from '../../../events/records/transport.ts';
import type { Party, Reference } from '../../../events/records/values.ts';
import { fromDDMMYY } from '../kit/dates.ts';
import { cell, locate, type Row } from '../kit/fixed-width.ts';
import type { Places } from '../kit/format.ts';
import { error, quote } from '../kit/issues.ts';
import { sumDecimals } from '../kit/money.ts';
import { listOf, nonEmpty, present } from '../kit/text.ts';
import { type Finish, linesOf, mandatoryIn, type Sequence, withKnownPort } from './sequence.ts';

const FORMS = { GM1: 'Presentation notification', UMF: 'Repositioning' };
const ADDRESSEES = Object.entries({
  'V**': 'forwarder',
  'K**': 'terminal-operator',
  'M**': 'carrier-agent',
  '006': 'carrier-agent',
  '099': 'carrier',
});
const MANDATORY = mandatoryIn('GM01');
const GOODS_FIELDS = ['A27', 'B27', 'C27', 'E27'];
/** Field 160 has a running number, then the movement reference number. */
const CUSTOMS_REFERENCE = /^.{3}(\S{18})/;

function check({ issues, text, need, needAll }: Sequence, lines: string[], header: Row): void {
  const key = cell(header, 'processingKey');
  if (key !== '010')
    issues.push(
      error('invalid-field', `Expected the processing key 010, found ${quote(key)}`, locate(header, 'processingKey')),
    );
  if (!cell(header, 'reference'))
    issues.push(error('missing-field', 'Expected a reference number, found nothing', locate(header, 'reference')));
  needAll(MANDATORY);
  need(['006', '099']);
  need(['021', '095']);
  need(['024', '097']);
  // Marks run on over lines that have no packages of their own, so the goods fields are needed once, not in each line.
  for (const number of GOODS_FIELDS) if (!lines.some((line) => text(number, line))) need([number]);
  for (const line of lines)
    if (/^(?:AES|DUX)$/.test(text('103', line) ?? '')) need(['161'], line, 'with the declaration type AES or DUX');
}

const reference = (type: string, qualifier: string, value: string | undefined): Reference | undefined =>
  value ? { type, qualifier, value } : undefined;

/** The manual gives no layout for the container data, so a number is taken only where it has the ISO form. */
const readContainer = ({ text, container }: Sequence, line: string): string | undefined =>
  container(/^[A-Z]{4} ?\d{6}[ -]?\d/.exec(text('028', line) ?? '')?.[0], '028', line);

function goodsLine(sequence: Sequence, line: string, container: string | undefined): Goods {
  const text = (number: string): string | undefined => sequence.text(number, line);
  return {
    pieces: sequence.count('B27', line),
    packaging: text('C27'),
    grossWeight: sequence.kilograms('E27', line),
    marks: listOf(text('A27')),
    equipment: listOf(container),
    references: listOf(
      reference('declaration-type', '103', text('103')),
      reference('customs-declaration', '160', CUSTOMS_REFERENCE.exec(text('160')?.padStart(21) ?? '')?.[1]),
      reference('customs', '137', text('137')),
      reference('customs-status', '170', text('170')),
      reference('vehicle', '092', text('092')),
    ),
  };
}

function partiesOf({ text }: Sequence): Party[] {
  const parties: Party[] = [];
  for (const { 0: qualifier, 1: role } of ADDRESSEES) {
    const id = text(qualifier);
    if (id) parties.push({ role, qualifier, id });
  }
  const phone = text('037');
  const contacts = phone ? [{ type: 'phone', value: phone }] : undefined;
  parties.push({ role: 'contact', qualifier: '010', name: text('010'), contacts });
  return parties;
}

export function readPresentation(
  sequence: Sequence,
  header: Row,
  places: Places | undefined,
): Finish<ConsignmentRecord> {
  const { text, issues } = sequence;
  const lines = linesOf(sequence);
  check(sequence, lines, header);
  const containers = lines.map((line) => readContainer(sequence, line));
  const time = sequence.moment('020', fromDDMMYY);
  const status = sequence.coded('002', FORMS);
  const code = text('097')?.replace(' ', '');
  const port: Place = { role: 'discharge', code, scheme: code && 'unlocode', name: text('024') };
  const destination = withKnownPort(port, places, header, issues);

  return (messageHeader) => {
    const goods = lines.map((line, i) => goodsLine(sequence, line, containers[i]));
    const counts = goods.map(({ pieces }) => pieces).filter((count) => count !== undefined);
    const weights = goods.map(({ grossWeight }) => grossWeight?.value).filter((weight) => weight !== undefined);
    return {
      number: present(cell(header, 'reference')),
      status,
      destination,
      places: [{ role: 'loading', terminal: text('005') }, destination],
      transport: [
        {
          stage: 'main',
          mode: 'sea',
          carrier: text('099'),
          number: text('050'),
          name: text('019'),
          callSign: text('095'),
        },
      ],
      pieces: counts.length > 0 ? counts.reduce((sum, count) => sum + count) : undefined,
      grossWeight: weights.length > 0 ? { value: sumDecimals(weights), unit: 'kg' } : undefined,
      goods: nonEmpty(goods),
      equipment: nonEmpty(
        [...new Set(containers.filter(Boolean))].map((number): Equipment => ({ number, kind: 'container' })),
      ),
      action: 'original',
      parties: partiesOf(sequence),
      references: listOf(reference('booking', '062', text('062')), reference('port-call', '021', text('021'))),
      // The manual uses one field for both, and nothing says which is meant.
      dates: time ? [{ type: 'estimated-departure-or-arrival', qualifier: '020', time }] : undefined,
      header: messageHeader,
    };
  };
}
