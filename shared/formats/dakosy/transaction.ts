import type { Issue, SourceRecord } from '../../../events/event.ts';
import type { MessageHeader } from '../../../events/records/values.ts';
import { cell, type Row } from '../kit/fixed-width.ts';
import type { Body, Places } from '../kit/format.ts';
import { present } from '../kit/text.ts';
import { readOrder } from './ac01.ts';
import { toDelivery, toReturned } from './answers.ts';
import { readMovement } from './ct01.ts';
import { type Field, toSource } from './fields.ts';
import { DELIVERY, rowSource } from './frame.ts';
import { readPresentation } from './gm01.ts';
import type { Heads } from './heads.ts';
import { createSequence } from './sequence.ts';
import type { SignOn } from './sign-on.ts';
import { TABLES } from './tables.ts';

/** A sequence as it was sent. Its faults go to `issues`. */
export interface Written {
  signOn: SignOn;
  header: Row;
  fields: Field[];
  issues: Issue[];
}

const headerOf = ({ signOn, header }: Written): MessageHeader => ({
  sender: present(cell(header, 'participant')),
  receiver: present(cell(header, 'recipient')),
  reference: signOn.session,
});

function fieldsOf({ signOn, header, fields }: Written, above?: SourceRecord[]): SourceRecord[] {
  const sources = above ? [signOn.source, ...above] : [signOn.source];
  sources.push(rowSource(header));
  for (const field of fields) sources.push(toSource(field));
  return sources;
}

/** A sequence that DAKOSY returns with an error code, or whose delivery it confirms. */
export function readAnswer(written: Written): (() => Body) | undefined {
  const { signOn, fields } = written;
  const isReturned = /[^0]/.test(cell(written.header, 'errorCode'));
  if (!isReturned && (signOn.type !== 'AC01' || fields.length > 0)) return undefined;
  const header = isReturned ? written.header : { ...written.header, layout: DELIVERY };
  if (!isReturned && !/^\d{6}$/.test(cell(header, 'deliveryDate'))) return undefined;
  return () => {
    const record = isReturned ? toReturned(signOn.type, header) : toDelivery(header);
    record.header = headerOf(written);
    const subject = cell(header, 'reference');
    return { type: 'response', messageType: signOn.type, subject, record, fields: fieldsOf({ ...written, header }) };
  };
}

/** Checks a movement, a presentation or an order, and gives the function that builds its event. */
export function readSequence(written: Written, places: Places | undefined, heads: Heads): () => Body {
  const { signOn, header, fields, issues } = written;
  const messageType = signOn.type;
  const sequence = createSequence(TABLES[messageType], fields, issues, header);
  if (messageType === 'CT01') {
    const finish = readMovement(sequence, header, signOn, places);
    return () => {
      const record = finish(headerOf(written));
      return { type: 'movement', messageType, subject: record.equipment?.number, record, fields: fieldsOf(written) };
    };
  }
  const head = messageType === 'AC01' ? heads.above(header) : undefined;
  const finish =
    messageType === 'AC01' ? readOrder(sequence, header, head) : readPresentation(sequence, header, places);
  const build = (): Body & { type: 'consignment' } => ({
    type: 'consignment',
    messageType,
    subject: cell(header, 'reference'),
    record: finish(headerOf(written)),
    fields: fieldsOf(written, head?.().fields),
  });
  if (messageType === 'AC01') heads.note(written, build);
  return build;
}
