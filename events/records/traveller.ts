import { z } from 'zod';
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
    name: text('The whole name as the source writes it, usually `SURNAME/GIVEN TITLE`'),
    surname: text('Surname'),
    givenName: text('Given names, without a title that stands apart'),
    title: text('Title'),
    type: text('Passenger type, such as `ADT`, `CHD` or `INF`'),
    gender: text('`M`, `F`, `X` or `U`'),
    birthDate: moment('Day of birth'),
    nationality: text('Country code as sent'),
    documents: list(IdentityDocument, 'Passports, visas and identity cards'),
    address: Address.optional(),
    contacts: list(Contact, 'Ways to reach the person'),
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
  embarkation: text('Airport where the journey begins'),
  debarkation: text('Airport where the journey ends'),
  places: list(Place, 'Other places, such as clearance, birth and residence'),
  locator: text('Booking locator'),
  seat: text('Seat'),
  bookingClass: text('Booking class'),
  baggage: z
    .object({
      pieces: count('Checked bags'),
      weight: measure('Their weight'),
      tags: list(z.string(), 'Bag tag numbers'),
    })
    .optional(),
  requests: list(Coded, 'Special service requests'),
  references: list(Reference, 'References'),
  parties: list(Party, 'The reporting party'),
  flightTotal: count('People on the whole flight, as the sender counts them'),
  remarks: list(z.string(), 'Free text'),
  header: MessageHeader.optional(),
});
export type TravellerRecord = z.infer<typeof TravellerRecord>;
