import { z } from 'zod';
import { impersonal, personal } from './marks.ts';

/** An optional string with its line in the event reference. In a record it needs a mark: `personal`, or else use `plain`. */
export const text = (description: string) => z.string().optional().describe(description);
/** Text that says nothing about a person, such as a code or the number of a ticket. */
export const Plain = impersonal(z.string());
export const plain = (description: string) => Plain.optional().describe(description);
export const list = <T extends z.ZodType>(item: T, description: string) =>
  z.array(item).optional().describe(description);
export const count = (description: string) => z.int().optional().describe(description);
export const flag = (description: string) => z.boolean().optional().describe(description);

export const Decimal = impersonal(z.string().regex(/^-?\d+(\.\d+)?$/)).describe(
  'A decimal number, written with a point',
);

const Moment = impersonal(z.string().regex(/^(\d{4}|-)-\d\d(-\d\d(T\d\d:\d\d:\d\d(Z|[+-]\d\d:\d\d)?)?)?$/));

/** An ISO 8601 date or date and time: local unless it has an offset, and `--MM-DD` when the year is unknown. */
export const moment = (description: string) => Moment.optional().describe(description);

export const Money = z
  .object({
    amount: Decimal,
    currency: plain('ISO 4217 code. Absent only where the source names none.'),
  })
  .meta({ id: 'Money' });
export type Money = z.infer<typeof Money>;
export const money = (description: string) => Money.optional().describe(description);

export const Measure = z
  .object({
    value: Decimal,
    unit: plain('`kg`, `lb`, `t`, `m3`, `ft3`, `cm`, `in`, `ft`, `C`, `F`, or else the code as sent. Never converted.'),
  })
  .meta({ id: 'Measure' });
export type Measure = z.infer<typeof Measure>;
export const measure = (description: string) => Measure.optional().describe(description);

export const Coded = z
  .object({
    code: Plain.describe('As sent'),
    text: personal('free-text', text('Its meaning in words, where known')),
  })
  .meta({ id: 'Coded' });
export type Coded = z.infer<typeof Coded>;
export const coded = (description: string) => Coded.optional().describe(description);

export const Reference = z
  .object({
    type: Plain.describe(
      'In words, such as `booking`, `bill-of-lading` or `air-waybill`, or else the qualifier as sent',
    ),
    qualifier: plain('The qualifier as sent'),
    value: Plain,
  })
  .meta({ id: 'Reference' });
export type Reference = z.infer<typeof Reference>;

export const Dated = z
  .object({
    type: Plain.describe('In words, such as `estimated-arrival`, or else the qualifier as sent'),
    qualifier: plain('The qualifier as sent'),
    time: Moment,
    until: moment('The end, for a period'),
    timeZone: plain('IANA zone, where the sender names a zone but no offset'),
  })
  .meta({ id: 'Dated' });
export type Dated = z.infer<typeof Dated>;

export const Contact = z
  .object({
    type: z.string().describe('`phone`, `email`, `fax`, `name`, or else the code as sent'),
    value: z.string(),
  })
  .meta({ id: 'Contact' });
export type Contact = z.infer<typeof Contact>;

export const Address = z
  .object({
    lines: list(z.string(), 'Street lines'),
    city: text('City'),
    state: text('State or province'),
    postalCode: text('Postal code'),
    country: text('Country code as sent'),
  })
  .meta({ id: 'Address' });
export type Address = z.infer<typeof Address>;

export const Party = z
  .object({
    role: Plain.describe(
      'In words, such as `shipper`, `consignee`, `notify` or `carrier`, or else the qualifier as sent',
    ),
    qualifier: plain('The qualifier as sent'),
    id: plain('Code or account number'),
    name: personal('name', text('Name')),
    address: personal('contact', Address.optional()),
    contacts: personal('contact', list(Contact, 'Ways to reach the party')),
  })
  .meta({ id: 'Party' });
export type Party = z.infer<typeof Party>;

export const Action = z
  .enum(['original', 'add', 'change', 'replace', 'cancel', 'duplicate', 'confirmation', 'request', 'response'])
  .describe('What the message does to what was sent before. `cancel` also stands for a deletion.')
  .meta({ id: 'Action' });
export type Action = z.infer<typeof Action>;

export const MessageHeader = z
  .object({
    sender: plain('Sender named in the envelope'),
    receiver: plain('Receiver named in the envelope'),
    reference: plain("The message's control reference"),
    number: plain('The document number of the message'),
    function: coded('Kind or function of the message'),
    version: plain('Version or directory'),
    createdAt: moment('When the sender made it'),
    part: count('Part number, in a message sent in parts'),
    lastPart: flag('Whether this is the last part'),
    possibleDuplicate: flag('The sender marks it as possibly sent before'),
  })
  .meta({ id: 'MessageHeader' });
export type MessageHeader = z.infer<typeof MessageHeader>;
