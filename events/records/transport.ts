import { z } from 'zod';
import { Coded, Contact, coded, count, Dated, flag, list, measure, moment, money, Reference, text } from './values.ts';

export const Place = z
  .object({
    role: text('In words, such as `origin`, `loading`, `discharge`, `destination` or `activity`; else the qualifier'),
    qualifier: text('The qualifier as sent'),
    code: text('Location code'),
    scheme: text('`unlocode`, `iata`, `splc`, or else the code list as sent'),
    name: text('Name as sent, or from the loaded lists'),
    state: text('State or province'),
    country: text('Country code'),
    terminal: text('Terminal code. It has a meaning only together with `code`.'),
    terminalName: text('Terminal name'),
    latitude: z.number().optional().describe('Degrees north, from the loaded lists'),
    longitude: z.number().optional().describe('Degrees east, from the loaded lists'),
    dates: list(Dated, 'Times at this place'),
  })
  .meta({ id: 'Place' });
export type Place = z.infer<typeof Place>;

export const Transport = z
  .object({
    stage: text('`pre-carriage`, `main`, `on-carriage`, or else the code as sent'),
    mode: text('`sea`, `rail`, `road`, `air`, `inland-water`, or else the code as sent'),
    carrier: text('Carrier code'),
    carrierName: text('Carrier name'),
    number: text('Voyage or trip number, or the flight with its carrier code (`ZZ123`)'),
    name: text('Vessel name'),
    id: text('Registration, licence plate or another id of the means of transport'),
    imo: text('IMO ship number'),
    callSign: text('Radio call sign'),
    flag: text('Country of registration'),
    from: Place.optional(),
    to: Place.optional(),
    departure: moment('Departure'),
    arrival: moment('Arrival'),
  })
  .meta({ id: 'Transport' });
export type Transport = z.infer<typeof Transport>;

export const DangerousGoods = z
  .object({
    unNumber: text('UN number'),
    class: text('Hazard class'),
    packingGroup: text('Packing group'),
    name: text('Technical or shipping name'),
    flashPoint: measure('Flash point'),
    contacts: list(Contact, 'Emergency contacts'),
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
    number: text('Prefix, serial and, where sent, check digit, without blanks'),
    kind: text('`container`, `container-on-chassis`, `chassis`, `trailer`, `railcar`, `uld`, or else the code as sent'),
    sizeType: text('ISO 6346 size and type, or the car type'),
    operator: text('Operator or owner code'),
    full: flag('Loaded, or empty'),
    length: measure('Length'),
    grossWeight: measure('Gross weight'),
    netWeight: measure('Net weight'),
    tareWeight: measure('Tare weight'),
    verifiedGrossMass: measure('SOLAS verified gross mass'),
    temperature: measure('Temperature setting'),
    seals: list(z.string(), 'Seal numbers'),
    stowage: text('Position on board'),
    chassis: text('Chassis number'),
    carriedOn: text('Rail car or other equipment that carries this one'),
    status: text('`export`, `import`, `transshipment` and the like, or else the code as sent'),
    count: count('How many of this size and type, where they have no numbers yet'),
    overGauge: OverGauge.optional().describe('How far the cargo stands out beyond the equipment'),
    damages: list(Damage, 'Damage that was found'),
  })
  .meta({ id: 'Equipment' });
export type Equipment = z.infer<typeof Equipment>;

export const Goods = z
  .object({
    description: text('Description'),
    pieces: count('Number of packages'),
    packaging: text('Package type'),
    grossWeight: measure('Gross weight'),
    netWeight: measure('Net weight'),
    volume: measure('Volume'),
    temperature: measure('Temperature setting'),
    value: money('Declared value'),
    commodityCodes: list(z.string(), 'Tariff or commodity codes'),
    marks: list(z.string(), 'Marks and numbers'),
    equipment: list(z.string(), 'Numbers of the equipment that holds the goods'),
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
