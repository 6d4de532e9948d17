import { z } from 'zod';
import { personal } from './marks.ts';
import { MessageHeader, Plain } from './values.ts';

export const MessageRecord = z.object({
  type: Plain.describe('Message type, transaction set or command. The content is in `fields`.'),
  values: personal(
    'free-text',
    z.record(z.string(), z.string()).optional().describe("From a layout: the first record's fields by name"),
  ),
  header: MessageHeader.optional(),
});
export type MessageRecord = z.infer<typeof MessageRecord>;
