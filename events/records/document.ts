import { z } from 'zod';
import { Transport } from './transport.ts';
import { Person } from './traveller.ts';
import { coded, count, Decimal, flag, list, Money, moment, money, text } from './values.ts';

export const Coupon = z
  .object({
    document: text('Number of the document that holds the coupon'),
    number: count('Position on that document, from 1'),
    from: text('Origin'),
    to: text('Destination'),
    carrier: text('Marketing carrier'),
    operatingCarrier: text('Code of the airline that operates a codeshare flight'),
    operatingCarrierName: text('Name of that airline'),
    flight: text('Flight number without leading zeros, or `OPEN`'),
    bookingClass: text('Booking class'),
    departure: moment('Local departure'),
    arrival: moment('Local arrival'),
    stopover: flag('False for a connection'),
    surfaceBefore: flag('The source marks a surface gap between the previous coupon and this one'),
    bookingStatus: text('Reservation status, such as `OK`'),
    status: text('Coupon status in words, such as `open`, `flown`, `exchanged`, `refunded` or `voided`'),
    fareBasis: text('Fare basis and ticket designator'),
    baggage: text('Free allowance, such as `1PC`'),
    meal: text('Meal code'),
    notValidBefore: moment('First day of validity'),
    notValidAfter: moment('Last day of validity'),
    value: money('Value of an EMD coupon'),
    service: coded('EMD reason sub-code and service'),
    associatedDocument: text('The ticket that an EMD coupon belongs to'),
    associatedCoupon: count('The coupon on that ticket'),
  })
  .meta({ id: 'Coupon' });
export type Coupon = z.infer<typeof Coupon>;

export const Tax = z
  .object({
    code: z.string(),
    amount: Money,
    exempt: flag('The passenger is exempt'),
    paid: flag('Paid on an earlier document, so not part of `total`'),
    penalty: flag("The record's `penalty` repeats this amount, so count only one of them"),
  })
  .meta({ id: 'Tax' });
export type Tax = z.infer<typeof Tax>;

export const Card = z
  .object({
    scheme: text('Two-letter scheme code, such as `VI`'),
    number: text('First six and last four digits, with `*` between'),
    expiry: text('MMYY'),
    approvalCode: text('Authorization code'),
    transactionId: text("The scheme's id of the authorization"),
    authorized: money('The amount authorized for all documents under this approval code'),
  })
  .meta({ id: 'Card' });
export type Card = z.infer<typeof Card>;

export const Payment = z
  .object({
    method: z
      .enum(['cash', 'card', 'other'])
      .describe('`cash` is whatever the agent collects: cash, cheque or invoice'),
    code: text('Form of payment as sent, without any card number'),
    amount: money('Signed like `total`'),
    card: Card.optional(),
  })
  .meta({ id: 'Payment' });
export type Payment = z.infer<typeof Payment>;

export const RelatedDocument = z
  .object({
    relation: z
      .enum(['exchanged', 'refunded', 'original', 'associated', 'adjusted', 'listed'])
      .describe(
        '`original` is the first issue; `adjusted` is what a memo corrects; `listed` is a ticket that a booking shows',
      ),
    number: z.string(),
    coupons: list(z.int(), 'The coupons concerned'),
    issueDate: moment('Day of its issue'),
  })
  .meta({ id: 'RelatedDocument' });
export type RelatedDocument = z.infer<typeof RelatedDocument>;

export const Service = z
  .object({
    type: z.enum(['hotel', 'car', 'tour', 'cruise', 'other']),
    segment: count('Position in the itinerary'),
    accountingLine: count("Number of the booking's accounting line, which later records repeat"),
    associatedDocument: text('The ticket that a fee or accounting line names'),
    status: text('Reservation status, such as `HK`'),
    supplier: text("The supplier's code"),
    name: text('Name of the hotel or supplier'),
    financialVendor: text('Who is paid, where that is not the supplier'),
    product: text('Room, car or product code, or the type of an accounting line'),
    description: text('What was booked'),
    start: moment('Local start'),
    end: moment('Local end'),
    city: text('City code'),
    from: text('Where it starts'),
    to: text('Where it ends'),
    quantity: count('Rooms, cars or people'),
    confirmation: text("The supplier's confirmation number"),
    price: money('What the customer is charged. Not part of `total`.'),
    cost: money('What the supplier charges'),
  })
  .meta({ id: 'Service' });
export type Service = z.infer<typeof Service>;

export const HistoryEntry = z
  .object({
    code: z.string().describe('As shown'),
    text: text('Its meaning in words, where known'),
    step: count('Number of the change to the booking'),
    detail: text('The rest of the line'),
  })
  .meta({ id: 'HistoryEntry' });
export type HistoryEntry = z.infer<typeof HistoryEntry>;

export const DocumentRecord = z.object({
  kind: z.enum([
    'sale',
    'exchange',
    'refund',
    'void',
    'refund-void',
    'reinstate',
    'debit-memo',
    'credit-memo',
    'booking',
  ]),
  number: text("First document number: 13 digits where the airline's prefix is known, else the serial"),
  key: text('The business key: the same on every copy of this transaction. Count each key once.'),
  documentType: z.enum(['ticket', 'emd-associated', 'emd-standalone', 'emd', 'mco', 'service-fee', 'memo']).optional(),
  conjunctions: list(z.string(), 'The further document numbers of a conjunction set'),
  related: list(RelatedDocument, 'Other documents that this one refers to'),
  airline: text("The validating airline's three-digit code"),
  carrier: text("The validating airline's two-character code"),
  issueDate: moment('Day of this transaction'),
  locator: text('Booking locator'),
  system: text('The system that reported it'),
  agent: z
    .object({
      code: text('IATA number'),
      office: text('Office id or pseudo city'),
      user: text('Sign-in of the person'),
    })
    .optional(),
  customerAccount: text("The customer's account with the agency"),
  customerReference: text("The customer's own reference, such as an order number"),
  invoiceNumber: text("Number of the agency's invoice"),
  passenger: Person.optional(),
  passengers: list(Person, 'Everyone in a booking'),
  coupons: list(Coupon, 'Flight or value coupons in order, over all conjunctions'),
  flight: Transport.optional().describe('The flight for which a booking is reported to a government'),
  status: coded('The state of the document or of a refund application, where the source gives one'),
  reason: coded('Reason for issuing an EMD or a memo'),
  total: money(
    'What this transaction moves: negative when money goes back, zero for a void, and for an exchange only what was newly collected',
  ),
  voided: money('The amount that a void cancels'),
  restored: money('The amount that a reinstatement brings back'),
  quotes: list(Money, 'Prices that a booking shows. They are not sales.'),
  fees: money('Carrier fees that are collected on top of `total`'),
  fare: money('The fare within `total`'),
  publishedFare: money('The fare as printed, in the currency of the tariff'),
  netFare: money('The fare that the airline receives on a net-remit, IT or bulk ticket'),
  netRemit: z
    .object({
      agreement: text('Reference of the commercial agreement between airline and agent'),
      valueCode: text('Code for the net amount or the supplementary commission'),
    })
    .optional(),
  taxes: list(Tax, 'Taxes and fees, signed like `total`. A fee that is kept back from a refund is positive.'),
  penalty: money('The cancellation or change fee within `total`'),
  commission: z
    .object({
      amount: money('Signed as the airline sees it: negative when the agent earns it'),
      rate: Decimal.optional().describe('Percent'),
      taxes: list(Tax, 'Taxes on the commission'),
    })
    .optional(),
  remittance: money('What the agent owes the airline'),
  payments: list(Payment, 'Forms of payment'),
  tourCode: text('Tour code'),
  endorsements: text('Endorsements and restrictions'),
  fareCalculation: text('Fare calculation line'),
  remarks: list(z.string(), 'Free text'),
  services: list(Service, 'Hotels, cars, tours, service fees and other accounting lines of the booking'),
  history: list(HistoryEntry, 'Changes to the booking or ticket, as a screen lists them'),
  transmission: z
    .object({
      id: text('Names the interface record. A retransmission keeps it.'),
      repeat: flag('The sender marks the record as sent before'),
      part: count('Part number, in a record sent in parts'),
      parts: count('How many parts there are'),
    })
    .optional(),
  billing: z
    .object({
      bsp: text('City code of the BSP'),
      country: text('Country of the BSP'),
      periodEnd: moment('Last day of the billing period'),
      invoice: text('Number of the card invoice'),
      merchant: text('Merchant agreement with the card scheme'),
      remittancePeriodEnd: moment('Last day of the remittance period'),
    })
    .optional(),
});
export type DocumentRecord = z.infer<typeof DocumentRecord>;
