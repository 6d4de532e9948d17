import { z } from 'zod';
import { personal } from './marks.ts';
import {
  Coded,
  Contact,
  coded,
  count,
  Dated,
  flag,
  list,
  measure,
  moment,
  money,
  Plain,
  plain,
  Reference,
  text,
} from './values.ts';

export const Place = z
  .object({
    role: plain(
      'In words, such as `origin`, `loading`, `discharge`, `destination` or `activity`, or else the qualifier as sent',
    ),
    qualifier: plain('The qualifier as sent'),
    code: plain('Location code'),
    scheme: plain('`unlocode`, `iata`, `splc`, or else the code list as sent'),
    name: plain('Name as sent, or from the loaded lists'),
    state: plain('State or province'),
    country: plain('Country code'),
    terminal: plain('Terminal code. It has a meaning only together with `code`.'),
    terminalName: plain('Terminal name'),
    latitude: z.number().optional().describe('Degrees north, from the loaded lists'),
    longitude: z.number().optional().describe('Degrees east, from the loaded lists'),
    dates: list(Dated, 'Times at this place'),
  })
  .meta({ id: 'Place' });
export type Place = z.infer<typeof Place>;

export const Transport = z
  .object({
    stage: plain('`pre-carriage`, `main`, `on-carriage`, or else the code as sent'),
    mode: plain('`sea`, `rail`, `road`, `air`, `inland-water`, or else the code as sent'),
    carrier: plain('Carrier code'),
    carrierName: plain('Carrier name'),
    number: plain('Voyage or trip number, or the flight with its carrier code (`ZZ123`)'),
    name: plain('Vessel name'),
    id: plain('Registration, licence plate or another id of the means of transport'),
    imo: plain('IMO ship number'),
    callSign: plain('Radio call sign'),
    flag: plain('Country of registration'),
    from: Place.optional(),
    to: Place.optional(),
    departure: moment('Departure'),
    arrival: moment('Arrival'),
  })
  .meta({ id: 'Transport' });
export type Transport = z.infer<typeof Transport>;

export const DangerousGoods = z
  .object({
    unNumber: plain('UN number'),
    class: plain('Hazard class'),
    packingGroup: plain('Packing group'),
    name: plain('Technical or shipping name'),
    flashPoint: measure('Flash point'),
    contacts: personal('contact', list(Contact, 'Emergency contacts')),
  })
  .meta({ id: 'DangerousGoods' });
export type DangerousGoods = z.infer<typeof DangerousGoods>;

const OverGauge = z.object({
  front: measure('At the front'),
  back: measure('At the back'),
  right: measure('On the right'),
  left: measure('On the left'),
  height: measure('On top'),
});

const Damage = z.object({
  kind: coded('Kind of damage. The code is empty where only text was sent.'),
  area: coded('Where it is'),
});

export const Equipment = z
  .object({
    number: plain('Prefix, serial and, where sent, check digit, without blanks'),
    kind: plain(
      '`container`, `container-on-chassis`, `chassis`, `trailer`, `railcar`, `uld`, or else the code as sent',
    ),
    sizeType: plain('ISO 6346 size and type, or the car type'),
    operator: plain('Operator or owner code'),
    full: flag('Loaded, or empty'),
    length: measure('Length'),
    grossWeight: measure('Gross weight'),
    netWeight: measure('Net weight'),
    tareWeight: measure('Tare weight'),
    verifiedGrossMass: measure('SOLAS verified gross mass'),
    temperature: measure('Temperature setting'),
    seals: list(Plain, 'Seal numbers'),
    stowage: plain('Position on board'),
    chassis: plain('Chassis number'),
    carriedOn: plain('Rail car or other equipment that carries this one'),
    status: plain('`export`, `import`, `transshipment` and the like, or else the code as sent'),
    count: count('How many of this size and type, where they have no numbers yet'),
    overGauge: OverGauge.optional().describe('How far the cargo stands out beyond the equipment'),
    damages: list(Damage, 'Damage that was found'),
  })
  .meta({ id: 'Equipment' });
export type Equipment = z.infer<typeof Equipment>;

export const Goods = z
  .object({
    description: personal('free-text', text('Description')),
    pieces: count('Number of packages'),
    packaging: plain('Package type'),
    grossWeight: measure('Gross weight'),
    netWeight: measure('Net weight'),
    volume: measure('Volume'),
    temperature: measure('Temperature setting'),
    value: money('Declared value'),
    commodityCodes: list(Plain, 'Tariff or commodity codes'),
    marks: personal('free-text', list(z.string(), 'Marks and numbers')),
    equipment: list(Plain, 'Numbers of the equipment that holds the goods'),
    dangerousGoods: list(DangerousGoods, 'Dangerous goods'),
    references: list(Reference, 'References of this item'),
    chargeableWeight: measure('Weight that the rate applies to'),
    rateClass: coded('Kind of rate'),
    rate: money('Rate per unit of weight, or the flat charge, as the rate class says'),
    charge: money('Freight charge for this item'),
  })
  .meta({ id: 'Goods' });
export type Goods = z.infer<typeof Goods>;

export const Status = z
  .object({
    status: coded('What happened'),
    time: moment('When'),
    place: Place.optional(),
    transport: Transport.optional(),
    pieces: count('Pieces concerned'),
    weight: measure('Weight concerned'),
    reasons: list(Coded, 'Reasons or details'),
  })
  .meta({ id: 'Status' });
export type Status = z.infer<typeof Status>;
