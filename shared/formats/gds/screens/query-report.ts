import type { Issue } from '../../../../events/event.ts';
import type { DocumentRecord } from '../../../../events/records/document.ts';
import { TRANSACTION_CODES } from '../../dish/common/codes.ts';
import { fromDDMMM, fromDDMMMYY } from '../../kit/dates.ts';
import { passedOver } from '../../kit/document-proof.ts';
import { error, quote, warning } from '../../kit/issues.ts';
import { airlineName } from '../../kit/names.ts';
import { once } from '../../kit/once.ts';
import { filled, lookUp, nonEmpty } from '../../kit/text.ts';
import { lumpTax, minus, readMoney, sum, undoing, unlessZero, unsigned } from '../common/amounts.ts';
import { at, type Draft } from '../common/reader.ts';
import {
  endsBefore,
  find,
  row,
  rowsOf,
  type Screen,
  type ScreenLine,
  type Shown,
  valueIn,
  withoutTotal,
} from './screen.ts';

const ID = 'amadeus-query-report';
const COLUMNS = /^SEQ NO A\/L DOC NUMBER TOTAL DOC /;
/** A star after the sequence number marks a confirmed sale. */
const ROW = /^\d{4,6}[* ]+(\d{3}) (\d{10}) (.*)/;

const CODES: typeof TRANSACTION_CODES = {
  ...TRANSACTION_CODES,
  TKTA: { kind: 'sale', documentType: 'ticket' },
  TKTM: { kind: 'sale', documentType: 'ticket' },
  MCOA: { kind: 'sale', documentType: 'mco' },
  MCOM: { kind: 'sale', documentType: 'mco' },
  REFND: { kind: 'refund' },
  REFD: { kind: 'refund' },
};

type Meaning = (typeof CODES)[string];

interface Report {
  currency?: string;
  /** Later reports have a column of fees. */
  hasFees: boolean;
  origin(): { issueDate?: string; agency?: string; office?: string };
}

type Row = [ScreenLine, ...ScreenLine[]];

/** A conjunction of the ticket above it, which may have no sequence number. */
const CONJUNCTION = /^(?:\d{4,6}[* ]+)?(\d{3}) (\d{10}) (?:.* )?CNJ$/;
/** A figure too wide for its column is cut, and ends in T. */
const CUT = /^-?[\d.]+T$/;

const isConjunction = (text: string): boolean => CONJUNCTION.test(text);
const isRow = (text: string): boolean => /^\d{4,6}[* ]+\d{3}\b/.test(text) && !isConjunction(text);

const strayRows = (lines: readonly ScreenLine[]): Issue[] =>
  lines
    .filter(({ text }) => /\d{3} \d{10}\b/.test(text))
    .slice(0, 1)
    .map(({ line }) => passedOver('A line with a document number that cannot be read as a row', at(line, ID)));

const conjunctionsOf = (lines: Row): string[] | undefined =>
  nonEmpty(
    lines
      .filter(({ text }) => isConjunction(text))
      .map(({ text }) => CONJUNCTION.exec(text)?.slice(1, 3).join('') ?? ''),
  );

/** `tokens` are those between the amounts and the transaction code. */
function describeRow(
  airline: string,
  serial: string,
  meaning: Meaning | undefined,
  tokens: string[],
  report: Report,
): DocumentRecord {
  // Refunds have no locator, and a name is cut wherever its column ends.
  const locator = tokens.length > 2 && /^[A-Z\d]{6}$/.test(tokens.at(-1) ?? '') ? tokens.pop() : undefined;
  const user = tokens.length > 1 && /^\w\w$/.test(tokens.at(-1) ?? '') ? tokens.pop() : undefined;
  const { issueDate, agency, office } = report.origin();
  return {
    kind: meaning?.kind ?? 'booking',
    number: airline + serial,
    documentType: meaning?.documentType,
    airline,
    issueDate,
    system: '1A',
    agent: filled({ code: agency, office, user }),
    locator,
    passenger: filled(airlineName(tokens.join(' '))),
  };
}

function readRow(lines: Row, report: Report, issues: Issue[]): Shown {
  const { text, line } = lines[0];
  const { currency, hasFees } = report;
  const [, airline = '', serial = '', rest = ''] = ROW.exec(text) ?? [];
  const location = at(line, ID);
  const tokens = rest.split(' ');
  const code = tokens.pop() ?? '';
  const meaning = lookUp(CODES, code);
  const figures = tokens.splice(0, hasFees ? 4 : 3);
  const isVoid = meaning?.kind === 'void';
  if (!serial || (!isVoid && (figures.length < 3 || tokens.length === 0))) {
    issues.push(
      error(
        'unreadable-syntax',
        'Expected a document, its amounts and a transaction code, found a row that lacks some',
        location,
      ),
    );
    return withoutTotal(() => ({ kind: 'booking', conjunctions: conjunctionsOf(lines) }));
  }
  if (!meaning)
    issues.push(
      error(
        'unknown-code',
        `Expected a known transaction code, found ${quote(code)}; tolerated, it is read as a booking`,
        location,
      ),
    );
  issues.push(...strayRows(lines.slice(1).filter((other) => !isConjunction(other.text))));
  const isCut = (figure = ''): boolean => CUT.test(figure);
  const read = (figure: string | undefined) =>
    isCut(figure) ? undefined : unsigned(readMoney(figure, currency, issues, location));
  const stated = read(isVoid && !/\d/.test(figures[0] ?? '') ? '' : figures[0]);
  const payment = /^[A-Z]{2}$/.test(tokens[0] ?? '') ? tokens.shift() : undefined;
  // XA is an exchange whose collection was paid in cash.
  const kind = meaning?.kind === 'sale' && payment === 'XA' ? 'exchange' : (meaning?.kind ?? 'booking');
  const described = () => describeRow(airline, serial, meaning, [...tokens], report);
  if (kind === 'booking') return withoutTotal(() => ({ ...described(), conjunctions: conjunctionsOf(lines) }));
  if (isVoid) {
    const { total, voided } = undoing(kind, stated);
    return { total, record: () => ({ ...described(), total, voided, conjunctions: conjunctionsOf(lines) }) };
  }

  const signed = kind === 'refund' || kind === 'credit-memo' ? minus : (money: typeof stated) => money;
  const total = signed(stated);
  const tax = signed(read(figures[1]));
  const fees = hasFees ? read(figures[2]) : undefined;
  const commission = signed(read(figures.at(-1)));
  for (const figure of figures.slice(1).filter(isCut)) {
    const message = `The report cuts the amount ${quote(figure)} short, so it and what rests on it are left out`;
    issues.push(warning('unreadable-number', message, location));
  }
  const hasFee = unlessZero(fees) !== undefined || (hasFees && isCut(figures[2]));
  if (unlessZero(fees)) {
    const message = `The report does not say whether the total includes the FEE of ${fees?.amount}, so the fee and the fare are left out`;
    issues.push(warning('amount-equation', message, location));
  }
  const method = payment === 'CC' ? 'card' : payment === 'CA' || payment === 'XA' ? 'cash' : 'other';
  const record = (): DocumentRecord => ({
    ...described(),
    kind,
    related: kind === 'refund' ? [{ relation: 'refunded', number: airline + serial }] : undefined,
    total,
    fare: total && tax && !hasFee ? sum(total, minus(tax)) : undefined,
    taxes: nonEmpty(lumpTax(tax)),
    commission: commission && { amount: minus(commission) },
    payments: payment ? [{ method, code: payment, amount: total }] : undefined,
    conjunctions: conjunctionsOf(lines),
  });
  return { total, record, noTotalBecause: total ? undefined : 'the report cuts it short' };
}

function originOf(headings: readonly ScreenLine[]): ReturnType<Report['origin']> {
  // A report over several days does not say on which of them a document was issued.
  const day = valueIn(headings, /QUERY REPORT (\d\d[A-Z]{3})(?: |$)/) ?? '';
  const printed = fromDDMMMYY(find(headings, /(\d\d) ([A-Z]{3}) (\d{4})/).groups.join(''));
  return {
    issueDate: fromDDMMM(day, printed, 'before'),
    agency: valueIn(headings, /^AGY NO ?- ?(\d+)/),
    office: valueIn(headings, /^OFFICE ?- ?(\w+)/),
  };
}

export const queryReport: Screen = {
  id: ID,
  title: 'Amadeus query report',
  start: /^AGY NO ?- ?\d+ QUERY REPORT/,
  heading: COLUMNS,
  proof: /^SEQ NO A\/L DOC NUMBER |^\d{4,6}[* ]+\d{3} \d{10} /,
  read(lines) {
    const { headings, rows } = rowsOf(lines, isRow);
    const last = lines.at(-1) ?? lines[0];
    if (!find(headings, COLUMNS).line) return endsBefore(lines, 'the column headings of the report');
    if (
      last.line.isUnfinished &&
      /^\d/.test(last.text) &&
      !lookUp(CODES, last.text.split(' ').at(-1)) &&
      !isConjunction(last.text)
    )
      return endsBefore(lines, 'a whole row');
    const report: Report = {
      currency: valueIn(headings, /CURRENCY ([A-Z]{3})/),
      hasFees: find(headings, / TAX FEE COMM /).line !== undefined,
      origin: once(() => originOf(headings)),
    };
    const drafts = rows.map((own): Draft => {
      const issues: Issue[] = [];
      return row(ID, headings, own, readRow(own, report, issues), issues);
    });
    return { drafts, issues: strayRows(headings) };
  },
};
