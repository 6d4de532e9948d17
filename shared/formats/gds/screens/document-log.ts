import type { Issue } from '../../../../events/event.ts';
import type { DocumentRecord } from '../../../../events/records/document.ts';
import { fromDDMMM, fromDDMMMYY } from '../../kit/dates.ts';
import { error, quote, warning } from '../../kit/issues.ts';
import { airlineName } from '../../kit/names.ts';
import { filled, lookUp } from '../../kit/text.ts';
import { minus, readMoney, undoing } from '../common/amounts.ts';
import { readPayment, settled } from '../common/payments.ts';
import { at, type Draft } from '../common/reader.ts';
import { related } from '../common/tickets.ts';
import {
  endsBefore,
  find,
  row,
  rowsOf,
  type Screen,
  type ScreenLine,
  type Shown,
  UNREADABLE,
  valueIn,
  withoutTotal,
} from './screen.ts';

const ID = 'worldspan-document-log';
const COLUMNS = /^ITEM GROSS P S A\/L TKT NBR (NET AMT|COMM) /;
const AGENCY = /^WORLDSPAN.{0,60} (\d{7,8}) (\d\d) ([A-Z]{3}) (\w\w)$/;
/** Item, gross, payment letters, then the status and an E for electronic, which may touch the number. */
const ROW =
  /^(?:\d{1,6} )?(-?[\d.]+)(?:[A-Z](?: [AC])?| [A-Z])? (?:([A-Z]{1,2}?) ?E?)?(\d{12,13}) (-?[\d.]+) (\D.*?)(?: \d+)?$/;

/** The manuals show RR and X on issued tickets, but do not say what they stand for. */
const STATUSES: Record<string, { kind: DocumentRecord['kind']; text?: string }> = {
  '': { kind: 'sale' },
  E: { kind: 'sale' },
  EX: { kind: 'exchange', text: 'exchanged' },
  XI: { kind: 'void', text: 'exchange-reversed' },
  RR: { kind: 'sale' },
  X: { kind: 'sale' },
};

function readRow(lines: [ScreenLine, ...ScreenLine[]], isNet: boolean, seen: Set<string>, issues: Issue[]): Shown {
  const location = at(lines[0].line, ID);
  const [, gross, code = '', number, second, name = ''] = ROW.exec(lines[0].text) ?? [];
  if (!number) {
    issues.push(
      error(
        'unreadable-syntax',
        'Expected a gross amount, a ticket number and a name, found a row that lacks some',
        location,
      ),
    );
    return UNREADABLE;
  }
  const meaning = lookUp(STATUSES, code);
  const status = /^E?$/.test(code) ? undefined : { code, text: meaning?.text };
  if (status && !status.text)
    issues.push(
      warning(
        'unknown-code',
        `The manuals do not explain the status ${quote(code)}, so the row is read as a ${meaning?.kind ?? 'booking'}`,
        location,
      ),
    );
  const total = readMoney(gross, undefined, issues, location);
  const other = readMoney(second, undefined, issues, location);
  const isRepeat = seen.has(code + number);
  seen.add(code + number);
  if (isRepeat)
    issues.push(
      warning('possible-duplicate', 'The log has listed this ticket before, so the row is read as a booking', location),
    );
  const kind = isRepeat || total?.amount.startsWith('-') ? 'booking' : (meaning?.kind ?? 'booking');
  const described = (): DocumentRecord => ({
    kind,
    number,
    documentType: 'ticket',
    airline: number.slice(0, 3),
    status,
    locator: valueIn(lines, /^FA ?- ?(\w{6})/),
    passenger: airlineName(valueIn(lines, /^NAME ?- ?(.*)/) ?? name),
  });
  if (kind === 'booking')
    return withoutTotal(() => ({ ...described(), related: [related('listed', number)], quotes: total && [total] }));
  if (kind === 'void') {
    const undone = undoing(kind, total);
    return { total: undone.total, record: () => ({ ...described(), ...undone }) };
  }
  function record(): DocumentRecord {
    const form = valueIn(lines, /^FOP ?- ?(.*)/);
    return {
      ...described(),
      total,
      commission: isNet ? undefined : filled({ amount: minus(other) }),
      remittance: isNet ? other : undefined,
      payments: form ? settled([readPayment(form, undefined)], total) : undefined,
    };
  }
  return { total, record };
}

export const documentLog: Screen = {
  id: ID,
  title: 'Worldspan daily document log',
  start: /^DAILY DOCUMENT(?:ATION)? LOG$/,
  heading: new RegExp(`${AGENCY.source}|${COLUMNS.source}`),
  proof: new RegExp(`${COLUMNS.source}|${ROW.source}`),
  read(lines) {
    const { headings, rows } = rowsOf(lines, (text) => /^-?\d[\d.]*[A-Z]? /.test(text));
    const last = lines.at(-1) ?? lines[0];
    const column = valueIn(headings, COLUMNS);
    if (!column) return endsBefore(lines, 'the column headings of the log');
    if (last.line.isUnfinished && /^\d/.test(last.text) && !ROW.test(last.text))
      return endsBefore(lines, 'a whole row');
    const [code, day = '', month, year] = find(headings, AGENCY).groups;
    const issueDate = fromDDMMMYY(day + month + year) ?? fromDDMMM(day + month);
    const seen = new Set<string>();
    const drafts = rows.map((own): Draft => {
      const issues: Issue[] = [];
      const { total, record: stated } = readRow(own, column !== 'COMM', seen, issues);
      const record = (): DocumentRecord => ({
        ...stated(),
        issueDate,
        system: '1P',
        agent: filled({ code, office: valueIn(own, /SID-(\w+)/), user: valueIn(own, /AGT-(\w+)/) }),
      });
      return row(ID, headings, own, { total, record }, issues);
    });
    // Only the full log, which has the title, closes with an end line. One page of it is still worth reading.
    const isOpen = this.start.test(lines[0].text) && !find(lines, /END OF REPORT/).line;
    return {
      drafts,
      issues: isOpen ? [warning('missing-trailer', 'Expected END OF REPORT, found none', at(last.line, ID))] : [],
    };
  },
};
