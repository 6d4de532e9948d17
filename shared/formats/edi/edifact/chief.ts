import type { ConsignmentRecord, Indicator } from '../../../../events/records/freight.ts';
import type { Place, Transport } from '../../../../events/records/transport.ts';
import type { Party, Reference } from '../../../../events/records/values.ts';
import { filled, lookUp, nonEmpty } from '../../kit/text.ts';
import type { Mapping, Message, Normalized } from '../common/dialect.ts';
import { all, find, type Segment } from '../common/segment.ts';
import { coded, defined, integer, named, type Words } from '../common/values.ts';
import { FREIGHT_CHECKS } from './checks.ts';
import { datedOf } from './dates.ts';
import { freeTextOf, measureAt, referenceOf, transportOf } from './segments.ts';
import { CHIEF as STRUCTURE } from './structures/customs.ts';

// HMRC's CHIEF gives standard qualifiers meanings of its own, and lets segments come in any order.

const IMPORT_REFERENCES: Words = {
  ACF: 'processing-unit',
  ABT: 'entry-number',
  CKN: 'entry-version',
  UCN: 'inventory-consignment',
  UAR: 'inventory-consignment-version',
  ABE: 'declarant',
  AU: 'inventory-return-code',
};
const EXPORT_REFERENCES: Words = {
  ABO: 'ucr',
  ACD: 'next-ucr',
  UCN: 'master-ucr',
  FF: 'current-master-ucr',
  AES: 'movement',
};

/** By the code list of a GIS, or the qualifier of a GEI. */
const INDICATORS: Words = {
  105: 'goods-arrived',
  120: 'customs-status',
  128: 'declaration-method',
  141: 'route',
  CRC: 'customs-return-code',
  ICS: 'customs-status',
  OPN: 'master-open',
  OPT: 'master-option',
  ROE: 'route',
  SOE: 'status-of-entry',
  TRK: 'reports-required',
  TYP: 'entry-type',
};

/** Before the detail section, route and status are those of the whole consolidation. */
function indicatorOf(segment: Segment, isOfMaster: boolean): Indicator | undefined {
  const { tag } = segment;
  const [qualifier, code] =
    tag === 'GIS'
      ? [segment.at(1, 2), segment.at(1)]
      : tag === 'GEI'
        ? [segment.at(1), segment.at(2)]
        : ['CRC', tag === 'ERC' ? segment.at(1) : undefined];
  const prefix = isOfMaster && (qualifier === 'ROE' || qualifier === 'SOE') ? 'master-' : '';
  return code === undefined ? undefined : { type: prefix + (named(INDICATORS, qualifier) ?? 'other'), code };
}

function referencesOf(rff: Segment, types: Words): (Reference | undefined)[] {
  const part = rff.at(1) === 'ABO' ? rff.at(1, 3) : undefined;
  return [referenceOf(rff, types), part ? { type: 'ucr-part', value: part } : undefined];
}

/** The goods location, with the shed as its terminal. */
const locationOf = (loc: Segment | undefined): Place | undefined =>
  loc && { role: 'goods-location', qualifier: loc.at(1), code: loc.at(2), scheme: 'chief', terminal: loc.at(2, 4) };

/** The guide's own examples leave out separators, so the means of transport is read from the last element. */
export function chiefTransportOf(tdt: Segment | undefined): Transport | undefined {
  if (!tdt) return undefined;
  const last = Math.max(4, tdt.elements.length);
  const [id, flag] = [tdt.at(last, 4), tdt.at(last, 5)];
  const isCountryAlone = last === 4 && flag === undefined;
  return filled({ mode: transportOf(tdt).mode, id: isCountryAlone ? undefined : id, flag: isCountryAlone ? id : flag });
}

const agentOf = (aut: Segment): Party => ({
  role: aut.at(2) ? 'agent' : 'submitter',
  id: defined([aut.at(1), aut.at(2)]).join('/') || undefined,
});

/** The segments before and after `UNS+D`. */
export function sectionsOf(
  head: readonly Segment[],
  own: readonly Segment[],
): [top: readonly Segment[], entry: readonly Segment[]] {
  const at = head.findIndex(({ tag }) => tag === 'UNS');
  return at < 0 ? [head, own] : [head.slice(0, at), [...head.slice(at), ...own]];
}

function toConsignment({ type, head, header }: Message, own: readonly Segment[]): Normalized {
  const isExport = type === 'UKCINV';
  const [top, entry] = sectionsOf(head, own);
  const segments = [...entry, ...top];
  const reference = (qualifier: string): string | undefined => find(segments, 'RFF', qualifier)?.at(1, 2);
  const indicators = defined([
    ...top.map((segment) => indicatorOf(segment, isExport)),
    ...entry.map((segment) => indicatorOf(segment, false)),
  ]);
  const state = ['status-of-entry', 'master-status-of-entry']
    .map((wanted) => indicators.find((indicator) => indicator.type === wanted))
    .find(Boolean);
  const loc = all(segments, 'LOC').find((segment) => segment.at(2));
  const [mea, commodity, unit] = [find(segments, 'MEA'), find(segments, 'CST')?.at(2), loc?.at(3)];
  const record: ConsignmentRecord = {
    number: isExport ? (reference('ABO') ?? reference('UCN')) : reference('UCN'),
    masterNumber: isExport ? reference('UCN') : undefined,
    status: isExport ? coded({}, state?.code) : coded({ '000': 'Matched' }, reference('AU')),
    places: nonEmpty(defined([locationOf(loc)])),
    transport: nonEmpty(defined([chiefTransportOf(find(segments, 'TDT'))])),
    pieces: integer(find(segments, 'CNT', '11')?.at(1, 2)),
    netWeight: mea && measureAt(mea, 3, 2, 1),
    goods: commodity ? [{ commodityCodes: [commodity] }] : undefined,
    indicators: nonEmpty(indicators),
    header,
    parties: nonEmpty(all(segments, 'AUT').map(agentOf)),
    references: nonEmpty(
      defined([
        ...all(segments, 'RFF').flatMap((rff) => referencesOf(rff, isExport ? EXPORT_REFERENCES : IMPORT_REFERENCES)),
        unit ? { type: 'processing-unit', value: unit } : undefined,
      ]),
    ),
    dates: nonEmpty(
      defined(all(segments, 'DTM').map(datedOf)).map((dated) => ({
        ...dated,
        type: lookUp({ 7: 'entry', 189: 'departure', 178: 'arrival' }, dated.qualifier) ?? dated.type,
      })),
    ),
    remarks: nonEmpty(defined(all(segments, 'FTX').map(freeTextOf))),
  };
  return { type: 'consignment', subject: record.number, record };
}

/** Only the notice on a consolidation, EMR, is split: into the entries that `LOC+14` opens in its detail section. */
export const CHIEF: Mapping = {
  structure: STRUCTURE,
  turns: {
    UNS(uns, progress) {
      if (uns.at(1) === 'S') return 'tail';
      progress.isPastHead = progress.head[1]?.at(1) === 'EMR';
      return undefined;
    },
    LOC: (_, { isPastHead }) => (isPastHead ? 'unit' : undefined),
  },
  checks: { ...FREIGHT_CHECKS, LOC() {} },
  prepare:
    (message) =>
    ({ own }) =>
      toConsignment(message, own),
};
