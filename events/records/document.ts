import { z } from 'zod';
import { personal } from './marks.ts';
import { Transport } from './transport.ts';
import { Person } from './traveller.ts';
import { coded, count, Decimal, flag, list, Money, moment, money, Plain, plain, text } from './values.ts';

export const Coupon = z
  .object({
    document: plain('Number of the document that holds the coupon'),
    number: count('Position on that document, from 1'),
    from: plain('Origin'),
    to: plain('Destination'),
    carrier: plain('Marketing carrier'),
    operatingCarrier: plain('Code of the airline that operates a codeshare flight'),
    operatingCarrierName: plain('Name of that airline'),
    flight: plain('Flight number without leading zeros, or `OPEN`'),
    bookingClass: plain('Booking class'),
    departure: moment('Local departure'),
    arrival: moment('Local arrival'),
    stopover: flag('False for a connection'),
    surfaceBefore: flag('The source marks a surface gap between the previous coupon and this one'),
    bookingStatus: plain('Reservation status, such as `OK`'),
    status: plain('Coupon status in words, such as `open`, `flown`, `exchanged`, `refunded` or `voided`'),
    fareBasis: plain('Fare basis and ticket designator'),
    baggage: plain('Free allowance, such as `1PC`'),
    meal: plain('Meal code'),
    notValidBefore: moment('First day of validity'),
    notValidAfter: moment('Last day of validity'),
    value: money('Value of an EMD coupon'),
    service: coded('EMD reason sub-code and service'),
    associatedDocument: plain('The ticket that an EMD coupon belongs to'),
    associatedCoupon: count('The coupon on that ticket'),
  })
  .meta({ id: 'Coupon' });
export type Coupon = z.infer<typeof Coupon>;

export const Tax = z
  .object({
    code: Plain,
    amount: Money,
    exempt: flag('The passenger is exempt'),
    paid: flag('Paid on an earlier document, so not part of `total`'),
    penalty: flag("The record's `penalty` repeats this amount, so count only one of them"),
  })
  .meta({ id: 'Tax' });
export type Tax = z.infer<typeof Tax>;

export const Card = z
  .object({
    scheme: plain('Two-letter scheme code, such as `VI`'),
    number: plain('First six and last four digits, with `*` between'),
    expiry: plain('MMYY'),
    approvalCode: plain('Authorization code'),
    transactionId: plain("The scheme's id of the authorization"),
    authorized: money('The amount authorized for all documents under this approval code'),
  })
  .meta({ id: 'Card' });
export type Card = z.infer<typeof Card>;

export const Payment = z
  .object({
    method: z
      .enum(['cash', 'card', 'other'])
      .describe('`cash` is whatever the agent collects: cash, cheque or invoice'),
    code: plain('Form of payment as sent, without any card number'),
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
    number: Plain,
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
    associatedDocument: plain('The ticket that a fee or accounting line names'),
    status: plain('Reservation status, such as `HK`'),
    supplier: plain("The supplier's code"),
    name: plain('Name of the hotel or supplier'),
    financialVendor: plain('Who is paid, where that is not the supplier'),
    product: plain('Room, car or product code, or the type of an accounting line'),
    description: personal('free-text', text('What was booked')),
    start: moment('Local start'),
    end: moment('Local end'),
    city: plain('City code'),
    from: personal('contact', text('Where it starts')),
    to: personal('contact', text('Where it ends')),
    quantity: count('Rooms, cars or people'),
    confirmation: plain("The supplier's confirmation number"),
    price: money('What the customer is charged. Not part of `total`.'),
    cost: money('What the supplier charges'),
  })
  .meta({ id: 'Service' });
export type Service = z.infer<typeof Service>;

export const HistoryEntry = z
  .object({
    code: Plain.describe('As shown'),
    text: plain('Its meaning in words, where known'),
    step: count('Number of the change to the booking'),
    detail: personal('free-text', text('The rest of the line')),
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
  number: plain("First document number: 13 digits where the airline's prefix is known, else the serial"),
  key: plain('The business key: the same on every copy of this transaction. Count each key once.'),
  documentType: z.enum(['ticket', 'emd-associated', 'emd-standalone', 'emd', 'mco', 'service-fee', 'memo']).optional(),
  conjunctions: list(Plain, 'The further document numbers of a conjunction set'),
  related: list(RelatedDocument, 'Other documents that this one refers to'),
  airline: plain("The validating airline's three-digit code"),
  carrier: plain("The validating airline's two-character code"),
  issueDate: moment('Day of this transaction'),
  locator: plain('Booking locator'),
  system: plain('The system that reported it'),
  agent: z
    .object({
      code: plain('IATA number'),
      office: plain('Office id or pseudo city'),
      user: personal('document', text('Sign-in of the person')),
    })
    .optional(),
  customerAccount: personal('document', text("The customer's account with the agency")),
  customerReference: personal('free-text', text("The customer's own reference, such as an order number")),
  invoiceNumber: plain("Number of the agency's invoice"),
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
      agreement: plain('Reference of the commercial agreement between airline and agent'),
      valueCode: plain('Code for the net amount or the supplementary commission'),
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
  tourCode: plain('Tour code'),
  endorsements: personal('free-text', text('Endorsements and restrictions')),
  fareCalculation: personal('free-text', text('Fare calculation line')),
  remarks: personal('free-text', list(z.string(), 'Free text')),
  services: list(Service, 'Hotels, cars, tours, service fees and other accounting lines of the booking'),
  history: list(HistoryEntry, 'Changes to the booking or ticket, as a screen lists them'),
  transmission: z
    .object({
      id: plain('Names the interface record. A retransmission keeps it.'),
      repeat: flag('The sender marks the record as sent before'),
      part: count('Part number, in a record sent in parts'),
      parts: count('How many parts there are'),
    })
    .optional(),
  billing: z
    .object({
      bsp: plain('City code of the BSP'),
      country: plain('Country of the BSP'),
      periodEnd: moment('Last day of the billing period'),
      invoice: plain('Number of the card invoice'),
      merchant: plain('Merchant agreement with the card scheme'),
      remittancePeriodEnd: moment('Last day of the remittance period'),
    })
    .optional(),
});
export type DocumentRecord = z.infer<typeof DocumentRecord>;
