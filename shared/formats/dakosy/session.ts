import type { Issue } from '../../../events/event.ts';
import { cell, locate, paddedCell, type Row, withoutLayout } from '../kit/fixed-width.ts';
import type { Sink } from '../kit/format.ts';
import { error, quote, Unreadable } from '../kit/issues.ts';
import type { SessionDetail } from './answers.ts';
import { SIGN_ON, TRAILER } from './frame.ts';
import { readSignOn } from './sign-on.ts';

/** The record counter has six digits, so no sound session has more sequences. */
const MOST_SEQUENCES = 999_999;
const KEY_COLUMNS = ['participant', 'reference', 'movementType', 'processingKey'];

/** It holds the passwords, as a checkpoint under the raw key may. */
export interface SessionState {
  signOn: Omit<Row, 'layout'>;
  hasLineEnds: boolean;
  keys: string[];
  tail: string;
}

/** The checks of a whole session. They run in the first pass only, which alone sees the passwords. */
export function checkSession(
  sink: Sink<unknown, unknown, SessionDetail>,
  signOn: Row,
  hasLineEnds: boolean,
  saved?: SessionState,
) {
  const { type, session, sender, isTest } = readSignOn(signOn);
  const keys = new Set(saved?.keys);
  const { start = 0, end = 0 } = SIGN_ON.byName.passwords?.[0] ?? {};
  // With their neighbours, so that a weak password does not match a mere phone number.
  const marks = cell(signOn, 'passwords') ? [signOn.text.slice(start - 2, end), signOn.text.slice(start, end + 2)] : [];
  const telling = marks.filter((mark) => mark.replaceAll(' ', '').length > 5);
  const passwords = signOn.text.slice(start, end);
  let [tail, tailBefore] = ['', ''];

  function refuseCopies(row: Row, text = row.text): void {
    const joined = tail + text;
    if (joined.includes(passwords) && telling.some((mark) => joined.includes(mark)))
      throw new Unreadable(
        'unreadable-syntax',
        'Expected data, found a piece of the sign-on record with its passwords',
        { offset: row.offset, record: row.number },
      );
    [tail, tailBefore] = [text.slice(-(end - start + 2)), tail];
  }
  refuseCopies(signOn, signOn.text.slice(end));

  tail = saved?.tail ?? tail;

  return {
    /** As it was before the last record, which begins the next part. */
    state: (): SessionState => ({ signOn: withoutLayout(signOn), hasLineEnds, keys: [...keys], tail: tailBefore }),
    refuseCopies,
    /** The manual wants a CT01 key only once in a session that is sent. */
    addKey(header: Row): void {
      if (type !== 'CT01' || sender === undefined || keys.size > MOST_SEQUENCES) return;
      // Joining copies, so a key does not keep the text that it was cut from alive.
      const key = KEY_COLUMNS.map((name) => cell(header, name)).join('/');
      if (keys.has(key))
        sink.fileIssue(
          error(
            'business-rule',
            'Expected each reporter, container, movement type and processing key once in a session, found one again',
            locate(header, 'reference'),
          ),
        );
      keys.add(key);
    },
    checkTrailer(row: Row, records: number): Issue[] {
      const trailer = { ...row, layout: TRAILER };
      const [count, repeated] = [cell(trailer, 'records'), cell(trailer, 'session')];
      const issues: Issue[] = [];
      if (!/^\d{6}$/.test(count))
        issues.push(
          error(
            'cut-off-record',
            `Expected a record count of six digits, found ${quote(count)}`,
            locate(trailer, 'records'),
          ),
        );
      else if (Number(count) !== records)
        issues.push(
          error(
            'envelope-count',
            `Expected the ${Number(count)} records that the trailer counts, found ${records}`,
            locate(trailer, 'records'),
          ),
        );
      if (repeated !== session && (type !== 'CT01' || repeated))
        issues.push(
          error(
            'control-reference',
            `Expected the session number ${quote(session)} of the sign-on record, found ${quote(repeated)}`,
            locate(trailer, 'session'),
          ),
        );
      return issues;
    },
    report(records: number): void {
      const shown = SIGN_ON.fields.filter(({ name, kind }) => kind !== 'secret' && name !== 'parameters');
      sink.envelope({
        start: signOn.offset,
        identity: ['transaction', 'participant', 'subParticipant', 'direction', 'session', 'test']
          .map((name) => cell(signOn, name))
          .join('/'),
        test: isTest,
        detail: {
          type,
          signOn: Object.fromEntries(shown.map(({ name }) => [name, paddedCell(signOn, name)])),
          records,
          hasLineEnds,
          isEbcdic: sink.options.transcodedTo === 'latin1',
        },
      });
    },
  };
}

export type SessionChecks = ReturnType<typeof checkSession>;
