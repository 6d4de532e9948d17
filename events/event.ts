import { z } from 'zod';
import { ISSUE_CODES, type IssueCode } from './issue-codes.ts';
import { eventType, FILE_EVENT_TYPE, FINAL_STATUSES, FORMAT_IDS, type RecordType } from './names.ts';
import { DocumentRecord } from './records/document.ts';
import { ConsignmentRecord, MovementRecord, VoyageRecord } from './records/freight.ts';
import { MessageRecord } from './records/message.ts';
import { PartRecord } from './records/part.ts';
import { ResponseRecord } from './records/response.ts';
import { TravellerRecord } from './records/traveller.ts';
import { count, flag, list, Money, text } from './records/values.ts';

export const Location = z
  .object({
    offset: z.int().describe('Byte offset in the file'),
    record: count('Record or line number, from 1'),
    segment: count('Segment number, from 1'),
    tag: text('Record type or segment tag'),
    field: text('Field or element'),
    column: count('Where the field begins in its record, from 1'),
    width: count('Length of the field'),
  })
  .meta({ id: 'Location' });
export type Location = z.infer<typeof Location>;

export const Issue = z
  .object({
    code: z.enum(Object.keys(ISSUE_CODES) as [IssueCode, ...IssueCode[]]),
    severity: z.enum(['error', 'warning']),
    message: z.string().describe('What was expected and what was found. It quotes no personal data.'),
    location: Location.optional(),
    rule: text("The guide's rule that was broken"),
    tolerated: flag('An error that settings or an operator turned into a warning'),
  })
  .meta({ id: 'Issue' });
export type Issue = z.infer<typeof Issue>;

export type FieldValue = string | FieldValue[] | { [name: string]: FieldValue };
const FieldValue: z.ZodType<FieldValue> = z
  .union([z.string(), z.lazy(() => z.array(FieldValue)), z.lazy(() => z.record(z.string(), FieldValue))])
  .meta({
    id: 'FieldValue',
    description: 'By name where the format names its fields, else by position; a string for raw text',
  });

export const SourceRecord = z
  .object({
    tag: z.string().describe('Record type, segment tag or section'),
    values: FieldValue,
  })
  .meta({ id: 'SourceRecord' });
export type SourceRecord = z.infer<typeof SourceRecord>;

export const FileInfo = z
  .object({
    id: z
      .string()
      .describe(
        '32 hex digits of a SHA-256 over the partner id, a line feed and the unpacked bytes. A file that is published again after an upgrade gets another.',
      ),
    name: z.string(),
    format: z.enum(FORMAT_IDS),
    layout: text('With the format `layout`: the id of the layout'),
    test: z.boolean().describe('The sender marks the data as a test'),
    parent: text('Name of the packed file that it came in'),
    supersedes: list(z.string(), 'Ids of the published files that this one replaces whole'),
    replaces: list(
      z.object({ fileId: z.string(), from: z.int(), to: z.int() }),
      'The ranges of `index`, both ends included, that this file corrects in published files',
    ),
  })
  .meta({ id: 'FileInfo' });
export type FileInfo = z.infer<typeof FileInfo>;

export const RECORDS = {
  document: DocumentRecord,
  traveller: TravellerRecord,
  consignment: ConsignmentRecord,
  movement: MovementRecord,
  voyage: VoyageRecord,
  response: ResponseRecord,
  part: PartRecord,
  message: MessageRecord,
} satisfies Record<RecordType, z.ZodType>;
export type Records = { [T in RecordType]: z.infer<(typeof RECORDS)[T]> };

const envelope = {
  specversion: z.literal('1.0'),
  id: z.string().describe('The same on every retry and replay'),
  source: z.string().describe('`/partners/` and the partner id'),
  subject: text('The key that a person would search for'),
  time: text('When the file arrived; in a file event, when it reached its final status'),
  dataref: text('In a message for an event over 256 KiB: the S3 address of the whole event'),
};

const TransactionData = z.object({
  file: FileInfo,
  messageType: z.string().describe("The format's own name for this kind of transaction"),
  index: z.int().describe("Position among the file's transactions, counted from 0 and including rejected ones"),
  origin: z.object({ offset: z.int(), length: z.int() }).describe('Byte range in the raw or unwrapped file'),
  fields: list(
    SourceRecord,
    'All that the sender wrote, with the headers that apply. Absent only on a route with `omit`.',
  ),
  issues: z.array(Issue).describe('Warnings'),
});

export const transactionEventSchema = (type: RecordType): z.ZodType =>
  z.object({ ...envelope, type: z.literal(eventType(type)), data: TransactionData.extend({ record: RECORDS[type] }) });

export type TransactionEvent<T extends RecordType = RecordType> = {
  [K in T]: z.infer<z.ZodObject<typeof envelope>> & {
    type: `hotdrop.${K}.v1`;
    data: z.infer<typeof TransactionData> & { record: Records[K]; fields: SourceRecord[] };
  };
}[T];

export const FileEvent = z.object({
  ...envelope,
  type: z.literal(FILE_EVENT_TYPE),
  data: z.object({
    dropId: z.string(),
    attempt: z.int().describe('From 1. Each retry or release adds one.'),
    file: FileInfo.partial({ id: true, format: true, test: true }),
    status: z.enum(FINAL_STATUSES),
    transactions: z.int().describe('The number of transaction events published for the file'),
    rejected: z.int().describe('The number of transactions that were rejected'),
    repeated: count('Transactions left out because an earlier file had published their interchange or logical file'),
    totals: z.array(Money).describe('Sum of the published totals, per currency'),
    issues: z.array(Issue).describe('Up to 1,000, errors first'),
    issueCount: z.int().describe('The number of all issues, including those beyond the first 1,000'),
    parentDropId: text('The drop id of the zip, tar or mail that held this file'),
    members: count('How many files a zip, tar or mail held'),
    duplicateOf: text('The id of the drop that has already published this content'),
    archive: z.object({
      bucket: z.string(),
      raw: text('Key of the file as it arrived'),
      unwrapped: text('Key of the unpacked or transcoded copy, which `origin` refers to'),
      normalized: text('Key prefix of the normalized parts'),
      manifest: text('Key of the manifest'),
    }),
  }),
});
export type FileEvent = z.infer<typeof FileEvent>;
