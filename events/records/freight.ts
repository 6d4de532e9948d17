import { z } from 'zod';
import { personal } from './marks.ts';
import { DangerousGoods, Equipment, Goods, Place, Status, Transport } from './transport.ts';
import {
  Action,
  Coded,
  coded,
  count,
  Dated,
  list,
  MessageHeader,
  Money,
  measure,
  moment,
  money,
  Party,
  Plain,
  plain,
  Reference,
  text,
} from './values.ts';

export const Indicator = z
  .object({
    type: Plain.describe('What the code tells, such as `route` or `customs-status`, or else the qualifier as sent'),
    ...Coded.shape,
  })
  .meta({ id: 'Indicator' });
export type Indicator = z.infer<typeof Indicator>;

const shared = {
  indicators: list(Indicator, 'Processing codes of customs'),
  action: Action.optional(),
  header: MessageHeader.optional(),
  parties: list(Party, 'Parties'),
  references: list(Reference, 'References'),
  dates: list(Dated, 'Other dates and times'),
  remarks: personal('free-text', list(z.string(), 'Free text')),
};

export const Charge = z
  .object({
    type: Plain.describe('In words, such as `weight`, `valuation`, `tax` or `total`, or else the code as sent'),
    amount: Money,
    payment: z.enum(['prepaid', 'collect']).optional(),
    dueTo: plain('`agent` or `carrier`'),
  })
  .meta({ id: 'Charge' });
export type Charge = z.infer<typeof Charge>;

export const Dimensions = z
  .object({
    length: measure('Length'),
    width: measure('Width'),
    height: measure('Height'),
    pieces: count('Pieces of this size'),
    weight: measure('Their weight'),
  })
  .meta({ id: 'Dimensions' });
export type Dimensions = z.infer<typeof Dimensions>;

export const CustomsInformation = z
  .object({
    country: plain('Country code'),
    subject: plain('What or whom it is about, such as `SHP`, `CNE` or `ISS`'),
    code: plain('Kind of information, such as `RA` or `SM`'),
    text: personal('free-text', text('The information')),
  })
  .meta({ id: 'CustomsInformation' });
export type CustomsInformation = z.infer<typeof CustomsInformation>;

export const ConsignmentRecord = z.object({
  number: plain('Waybill, bill of lading, cargo control or order number. An air waybill is `ppp-ssssssss`.'),
  masterNumber: plain('The master waybill or consolidation that it belongs to'),
  status: coded('Customs or handling status'),
  origin: Place.optional(),
  destination: Place.optional(),
  places: list(Place, 'Every place named, with its role'),
  transport: list(Transport, 'Flights, voyages or trips, in order'),
  pieces: count('Pieces in this record'),
  totalPieces: count('Pieces of the whole consignment, when this is a part of it'),
  grossWeight: measure('Gross weight'),
  netWeight: measure('Net weight'),
  volume: measure('Volume'),
  description: personal('free-text', text('Nature of the goods')),
  goods: list(Goods, 'Goods items'),
  equipment: list(Equipment, 'Containers or unit load devices'),
  handling: personal('free-text', list(Coded, 'Special handling')),
  charges: list(Charge, 'Charges'),
  declaredValue: money('Value for carriage'),
  customsValue: money('Value for customs'),
  insuredValue: money('Value for insurance'),
  portion: coded('Whether this is the whole consignment, a part of it, or a share of one spread over several loads'),
  dimensions: list(Dimensions, 'Sizes of the pieces'),
  customsInformation: list(CustomsInformation, 'Customs and security statements of air cargo'),
  ...shared,
});
export type ConsignmentRecord = z.infer<typeof ConsignmentRecord>;

export const MovementRecord = z.object({
  status: coded('What happened'),
  time: moment('When it happened'),
  timeZone: plain('IANA zone, where the sender names a zone but no offset'),
  place: Place.optional().describe('Where it happened'),
  equipment: Equipment.optional(),
  otherEquipment: list(Equipment, 'Further equipment that the same status applies to'),
  consignment: plain('The waybill or bill of lading concerned'),
  pieces: count('Pieces concerned'),
  totalPieces: count('Pieces of the whole consignment'),
  customsInformation: list(CustomsInformation, 'Customs and security statements of air cargo'),
  weight: measure('Weight concerned, where it is not that of the equipment'),
  reasons: list(Coded, 'Reasons or details of the status'),
  history: list(Status, 'Every status, when one message reports several'),
  transport: list(Transport, 'Voyages, flights or trips'),
  places: list(Place, 'Every place named, with its role'),
  goods: list(Goods, 'Cargo'),
  dangerousGoods: list(DangerousGoods, 'Dangerous goods'),
  handling: personal('free-text', list(Coded, 'Special handling')),
  ...shared,
});
export type MovementRecord = z.infer<typeof MovementRecord>;

export const VoyageRecord = z.object({
  number: plain('Voyage, trip or conveyance reference number'),
  transport: Transport.optional(),
  calls: list(Place, 'Places in the order of the voyage, each with its times'),
  equipment: list(Equipment, 'Trailers and containers'),
  consignments: list(Plain, 'Numbers of the consignments on board'),
  removedConsignments: list(Plain, 'Numbers of the consignments that this message takes off'),
  ...shared,
});
export type VoyageRecord = z.infer<typeof VoyageRecord>;
