import { z } from 'zod';
import { personal } from './marks.ts';
import { Place, Transport } from './transport.ts';
import {
  Action,
  Address,
  Coded,
  Contact,
  coded,
  count,
  list,
  MessageHeader,
  measure,
  moment,
  Party,
  Plain,
  plain,
  Reference,
  text,
} from './values.ts';

export const IdentityDocument = z
  .object({
    type: text('`passport`, `visa`, `identity-card`, or else the code as sent'),
    code: text('The type as sent'),
    number: text('Document number'),
    expiryDate: moment('Last day of validity'),
    issueDate: moment('Day of issue'),
    issuingCountry: text('Country code as sent'),
  })
  .meta({ id: 'IdentityDocument' });
export type IdentityDocument = z.infer<typeof IdentityDocument>;

export const Person = z
  .object({
    name: personal('name', text('The whole name as the source writes it, usually `SURNAME/GIVEN TITLE`')),
    surname: personal('name', text('Surname')),
    givenName: personal('name', text('Given names, without a title that stands apart')),
    title: personal('name', text('Title')),
    type: plain('Passenger type, such as `ADT`, `CHD` or `INF`'),
    gender: personal('birth', text('`M`, `F`, `X` or `U`')),
    birthDate: personal('birth', moment('Day of birth')),
    nationality: personal('birth', text('Country code as sent')),
    documents: personal('document', list(IdentityDocument, 'Passports, visas and identity cards')),
    address: personal('contact', Address.optional()),
    contacts: personal('contact', list(Contact, 'Ways to reach the person')),
  })
  .meta({ id: 'Person' });
export type Person = z.infer<typeof Person>;

export const TravellerRecord = z.object({
  role: z.enum(['passenger', 'crew']),
  inTransit: z.boolean().optional(),
  action: Action.optional(),
  status: coded('What an update says of the flight or the booking, such as that the person is not on board'),
  ...Person.shape,
  companions: list(Person, 'Further people in the same name item'),
  partySize: count('Seats that the name item stands for'),
  flight: Transport.optional().describe('The flight of the list'),
  legs: list(Transport, 'Every leg, when the list names several'),
  embarkation: plain('Airport where the journey begins'),
  debarkation: plain('Airport where the journey ends'),
  places: personal('contact', list(Place, 'Other places, such as clearance, birth and residence')),
  locator: plain('Booking locator'),
  seat: plain('Seat'),
  bookingClass: plain('Booking class'),
  baggage: z
    .object({
      pieces: count('Checked bags'),
      weight: measure('Their weight'),
      tags: list(Plain, 'Bag tag numbers'),
    })
    .optional(),
  requests: personal('free-text', list(Coded, 'Special service requests')),
  references: personal('document', list(Reference, 'References')),
  parties: list(Party, 'The reporting party'),
  flightTotal: count('People on the whole flight, as the sender counts them'),
  remarks: personal('free-text', list(z.string(), 'Free text')),
  header: MessageHeader.optional(),
});
export type TravellerRecord = z.infer<typeof TravellerRecord>;
