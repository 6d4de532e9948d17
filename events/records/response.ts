import { z } from 'zod';
import { Coded, coded, Dated, list, MessageHeader, moment, Party, Reference, text } from './values.ts';

const Outcome = z
  .enum(['accepted', 'conditionally-accepted', 'partly-accepted', 'rejected', 'held', 'received', 'information'])
  .meta({ id: 'Outcome' });

export const ResponseError = z
  .object({
    code: text('Error code as sent'),
    text: text('Its meaning, or the text that came with it'),
    location: text('The segment, element or field at fault'),
    value: text('The offending value'),
  })
  .meta({ id: 'ResponseError' });
export type ResponseError = z.infer<typeof ResponseError>;

export const ResponseRecord = z.object({
  outcome: Outcome.optional(),
  status: coded('The answer as the sender codes it'),
  answers: z
    .object({
      type: text('Type of the message that is answered'),
      reference: text('Its number or reference'),
      group: text('Control number of its group'),
      interchange: text('Control number of its interchange'),
    })
    .optional(),
  errors: list(ResponseError, 'What was wrong'),
  items: list(
    z.object({
      type: text('Message type'),
      reference: text('Reference'),
      outcome: Outcome.optional(),
      status: coded('The answer as the sender codes it'),
      errors: list(ResponseError, 'What was wrong'),
      time: moment('When the item got its status'),
      references: list(Reference, 'References of this item'),
      equipment: list(z.string(), 'Numbers of the equipment concerned'),
      remarks: list(z.string(), 'Free text about this item'),
    }),
    'The answer for each message or item',
  ),
  notices: list(Coded, 'Further indicators'),
  references: list(Reference, 'References'),
  parties: list(Party, 'Parties'),
  dates: list(Dated, 'Dates and times'),
  remarks: list(z.string(), 'Free text'),
  header: MessageHeader.optional(),
});
export type ResponseRecord = z.infer<typeof ResponseRecord>;
