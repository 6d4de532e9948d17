import { z } from 'zod';
import { personal } from './marks.ts';
import { Coded, coded, Dated, list, MessageHeader, moment, Party, Plain, plain, Reference, text } from './values.ts';

const Outcome = z
  .enum(['accepted', 'conditionally-accepted', 'partly-accepted', 'rejected', 'held', 'received', 'information'])
  .meta({ id: 'Outcome' });

export const ResponseError = z
  .object({
    code: plain('Error code as sent'),
    text: personal('free-text', text('Its meaning, or the text that came with it')),
    location: plain('The segment, element or field at fault'),
    value: personal('free-text', text('The offending value')),
  })
  .meta({ id: 'ResponseError' });
export type ResponseError = z.infer<typeof ResponseError>;

export const ResponseRecord = z.object({
  outcome: Outcome.optional(),
  status: coded('The answer as the sender codes it'),
  answers: z
    .object({
      type: plain('Type of the message that is answered'),
      reference: plain('Its number or reference'),
      group: plain('Control number of its group'),
      interchange: plain('Control number of its interchange'),
    })
    .optional(),
  errors: list(ResponseError, 'What was wrong'),
  items: list(
    z.object({
      type: plain('Message type'),
      reference: plain('Reference'),
      outcome: Outcome.optional(),
      status: coded('The answer as the sender codes it'),
      errors: list(ResponseError, 'What was wrong'),
      time: moment('When the item got its status'),
      references: list(Reference, 'References of this item'),
      equipment: list(Plain, 'Numbers of the equipment concerned'),
      remarks: personal('free-text', list(z.string(), 'Free text about this item')),
    }),
    'The answer for each message or item',
  ),
  notices: list(Coded, 'Further indicators'),
  references: list(Reference, 'References'),
  parties: list(Party, 'Parties'),
  dates: list(Dated, 'Dates and times'),
  remarks: personal('free-text', list(z.string(), 'Free text')),
  header: MessageHeader.optional(),
});
export type ResponseRecord = z.infer<typeof ResponseRecord>;
