import { z } from 'zod';
import { personal } from './marks.ts';
import {
  Action,
  Coded,
  coded,
  count,
  Decimal,
  flag,
  list,
  MessageHeader,
  moment,
  money,
  Party,
  Plain,
  plain,
  Reference,
} from './values.ts';

const percent = (description: string) => Decimal.optional().describe(description);

export const PartOffer = z
  .object({
    partNumber: plain('The part number that the data applies to'),
    longPartNumber: plain('The full number, where it is longer than 15 characters'),
    manufacturer: plain('Manufacturer code'),
    supplier: plain('Supplier code'),
    keyword: plain('Short name of the part'),
    validity: z.enum(['current', 'future']).optional().describe('Where a present and a coming price are both given'),
    unit: plain('Unit of measure code'),
    unitContent: z.object({ quantity: Decimal, unit: Plain }).optional().describe('What one unit holds'),
    unitPrice: money('Price of one unit'),
    priceOnRequest: flag('There is no list price, which the format writes as a price of zero'),
    priceBreaks: list(
      z.object({ quantity: z.int(), unitPrice: money('Price of one unit') }),
      'Prices from a quantity on',
    ),
    containerPrice: money('Price of the reusable container'),
    otherCharge: z.object({ code: Plain, amount: money('Amount') }).optional(),
    discountPercent: percent('Discount, in percent'),
    effectiveDate: moment('Day from which the price or discount applies'),
    priceFirmUntil: moment('Day until which the price is held'),
    priceFirmDays: count('Days for which the price is held'),
    leadTimeDays: count('Days from order to shipment'),
    quantity: count('Quantity asked for or quoted'),
    stock: count('Quantity available'),
    stockOnRequest: flag('The supplier must be asked for the quantity available'),
    minimumQuantity: count('Least quantity sold'),
    packageQuantity: count('Units in a standard package'),
    productCategory: plain("The supplier's product category, which selects a discount"),
    customerCategory: plain("The supplier's customer category, which selects a discount"),
    models: list(Plain, 'Codes of the aircraft or engine models that the part fits'),
    condition: plain('Condition code'),
    location: plain('Where the stock is'),
    owner: plain('Owner of surplus stock'),
    serialNumbers: list(Plain, 'Serial numbers'),
    hazardCode: plain('Hazardous material code'),
    commodityCode: plain('International commodity code'),
    alternateSources: list(
      z.object({
        supplier: Plain,
        unitPrice: money('Price of one unit'),
        effectiveDate: moment('Day from which it applies'),
      }),
      'Other places of supply, each with its own price',
    ),
    replacingSuppliers: list(Plain, 'Suppliers that take the part over'),
    originalParts: list(z.object({ partNumber: Plain, manufacturer: Plain }), "The original makers' numbers"),
    replacedBy: list(
      z.object({
        partNumber: Plain,
        manufacturer: plain('Manufacturer code'),
        interchangeability: plain('Interchangeability code'),
        reason: plain('The authority or reason, such as a service bulletin'),
      }),
      'Parts that replace this one, or the one asked for',
    ),
    warranties: list(
      z.object({ count: z.int(), basis: plain('Code of what is counted, and from when') }),
      'Warranty limits',
    ),
    contact: Party.optional(),
    remarks: personal('free-text', list(z.string(), 'Free text')),
  })
  .meta({ id: 'PartOffer' });
export type PartOffer = z.infer<typeof PartOffer>;

export const PartRecord = z.object({
  kind: z.enum([
    'price',
    'contract-price',
    'discount',
    'price-inquiry',
    'price-reply',
    'discount-inquiry',
    'discount-reply',
    'stock-inquiry',
    'stock-reply',
    'quote-request',
    'interim-quote',
    'quote',
    'search',
    'search-reply',
  ]),
  action: Action.optional().describe('A `change` gives only what changes; a `replace` gives the whole record'),
  ...PartOffer.shape,
  deleted: list(Coded, 'Elements that the sender removes. An element that is merely absent stays as it was.'),
  offers: list(PartOffer, 'The offers, hits or discount rows of a reply'),
  requestedPartNumber: plain('The number, or the start of one, that was asked for'),
  customer: plain('The customer or inquirer'),
  priority: coded('Urgency of a request'),
  shipDate: moment('Day on which the customer wants it shipped'),
  quoteDate: moment('Day of the quotation'),
  noQuote: flag('The supplier declines to quote'),
  deleteUnlistedOn: moment('In an annual file: the day on which the records that it leaves out expire'),
  references: list(Reference, 'Contract, quotation request, quotation and acknowledgement numbers'),
  header: MessageHeader.optional(),
});
export type PartRecord = z.infer<typeof PartRecord>;
