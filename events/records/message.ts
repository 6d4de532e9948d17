import { z } from 'zod';
import { MessageHeader, Plain } from './values.ts';

export const MessageRecord = z.object({
  type: Plain.describe('Message type, transaction set or command. The content is in `fields`.'),
  header: MessageHeader.optional(),
});
export type MessageRecord = z.infer<typeof MessageRecord>;
