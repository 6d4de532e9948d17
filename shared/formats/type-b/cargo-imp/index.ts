import type { Format } from '../../kit/format.ts';
import { lookUp } from '../../kit/text.ts';
import { describeHeading } from '../common/envelope.ts';
import { openTypeB, type TypeBState } from '../common/reader.ts';
import { STATUSES, TAGS } from './codes.ts';
import { type CargoContext, cargoGrammar } from './grammar.ts';
import { signature } from './signature.ts';

/** Names by position, for the lines whose layout is the same in every message and on every continuation. */
const POSITIONS = {
  flight: [
    'Part',
    'Flight',
    'Day and time',
    'Point of loading',
    'Registration',
    'Country of arrival',
    'Day and time of arrival',
    'First airport',
  ],
  consignment: ['Waybill number and route', 'Pieces, weight and volume', 'Nature of the goods'],
  MBI: ['Waybill number and route', 'Pieces and weight'],
  HBS: ['House waybill number', 'Route', 'Pieces', 'Weight', 'Inner pieces', 'Nature of the goods'],
  DIM: ['Weight', 'Length, width and height', 'Pieces'],
  OCI: ['Country', 'Subject', 'Kind of information', 'Information'],
  OTH: ['Prepaid or collect', 'Charges'],
  ISU: ['Date', 'Place', 'Signature'],
};

/** Air cargo messages: manifests, waybills, house lists, statuses and the answers to them. */
export const cargoImp: Format<TypeBState<CargoContext>, string> = {
  ...signature,
  revision: 2,
  open: (sink, offset, state, checks) => openTypeB(sink, cargoGrammar(), offset, state, checks),
  describe(tag, field) {
    if (tag === 'envelope') return describeHeading(field);
    return field === undefined ? (lookUp(TAGS, tag) ?? STATUSES.get(tag)) : lookUp(POSITIONS, tag)?.[Number(field)];
  },
};
