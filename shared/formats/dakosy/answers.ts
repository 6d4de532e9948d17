import type { ResponseRecord } from '../../../events/records/response.ts';
import { clockTime, fromDDMMYY, withTime } from '../kit/dates.ts';
import { transcoder } from '../kit/encodings.ts';
import { cell, type Row } from '../kit/fixed-width.ts';
import type { Acknowledgement, AcknowledgementContext } from '../kit/format.ts';
import { lookUp, present } from '../kit/text.ts';
import { RECEIPT } from './frame.ts';
import { ERRORS, type TransactionCode } from './tables.ts';

/** The only receipt code that the manuals name: the start record is faulty or missing. */
const REFUSED = '001';

/** A sequence that DAKOSY sends back with an error code. It is no new movement or order. */
export function toReturned(type: TransactionCode, header: Row): ResponseRecord {
  const code = cell(header, 'errorCode');
  const coded = { code, text: type === 'CT01' ? lookUp(ERRORS, code) : undefined };
  return {
    outcome: 'rejected',
    status: coded,
    answers: { type, reference: present(cell(header, 'reference')) },
    errors: [coded],
  };
}

export function toDelivery(row: Row): ResponseRecord {
  const time = withTime(fromDDMMYY(cell(row, 'deliveryDate')), clockTime(cell(row, 'deliveryTime')));
  return {
    outcome: 'received',
    answers: {
      type: 'AC01',
      reference: present(cell(row, 'reference')),
      interchange: present(cell(row, 'senderSession')),
    },
    references: ['position', 'version'].map((type) => ({ type, value: cell(row, type) })),
    parties: [{ role: 'receiver', id: present(cell(row, 'addressee')) }],
    dates: time ? [{ type: 'delivery', time }] : undefined,
  };
}

export function toReceipt(row: Row): ResponseRecord {
  const code = present(cell(row, 'receiptCode'));
  return {
    outcome: code ? 'rejected' : 'accepted',
    answers: { interchange: cell(row, 'session') },
    errors: code ? [{ code, text: code === REFUSED ? 'The start record is faulty or missing' : undefined }] : undefined,
    header: { receiver: cell(row, 'participant') },
  };
}

/** What a receipt needs to know of a session. */
export interface SessionDetail {
  type: TransactionCode;
  /** The sign-on record's columns by name, without the passwords. */
  signOn: Record<string, string>;
  records: number;
  hasLineEnds: boolean;
  isEbcdic: boolean;
}

function toEbcdic(bytes: Uint8Array): Uint8Array {
  const latin1 = transcoder('ebcdic-273')(Uint8Array.from({ length: 256 }, (_, byte) => byte));
  return bytes.map((byte) => latin1.indexOf(byte));
}

/** One receipt record for each session, spelt as the file was. */
export function writeReceipts(sessions: SessionDetail[], { quarantined }: AcknowledgementContext): Acknowledgement[] {
  const records = sessions.map(({ type, signOn, records, hasLineEnds }) => {
    const values: Record<string, string> = {
      ...signOn,
      marker: '*/*/',
      receiptCode: quarantined ? REFUSED : '',
      recordsReceived: type === 'CT01' ? '' : String(records).padStart(6, '0'),
      parameters: '',
    };
    const text = RECEIPT.fields
      .map(({ name, length }) => (values[name] ?? '').padEnd(length).slice(0, length))
      .join('');
    return hasLineEnds ? `${text}\r\n` : text;
  });
  const content = Buffer.from(records.join(''), 'latin1');
  return records.length > 0
    ? [{ suffix: 'receipt.dakosy', content: sessions[0]?.isEbcdic ? toEbcdic(content) : content }]
    : [];
}
