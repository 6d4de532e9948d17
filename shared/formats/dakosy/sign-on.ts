import type { SourceRecord } from '../../../events/event.ts';
import { cell, type Row } from '../kit/fixed-width.ts';
import { rowSource } from './frame.ts';
import type { TransactionCode } from './tables.ts';

/** What a sign-on record says for all the sequences of its session. */
export interface SignOn {
  type: TransactionCode;
  session: string;
  /** Whose reports a session that is sent must hold. One that is received holds those of other participants. */
  sender: string | undefined;
  isTest: boolean;
  source: SourceRecord;
}

export const readSignOn = (row: Row): SignOn => ({
  type: cell(row, 'transaction') as TransactionCode,
  session: cell(row, 'session'),
  sender: cell(row, 'direction') === '0' ? cell(row, 'subParticipant') || cell(row, 'participant') : undefined,
  isTest: cell(row, 'test') === 'T',
  source: rowSource(row),
});
