import type { IssueCode } from '../../../events/issue-codes.ts';
import { fromDDMMYY } from '../kit/dates.ts';
import { error, warning } from '../kit/issues.ts';
import { lookUp } from '../kit/text.ts';
import { words } from '../type-b/common/split.ts';
import { type Element, type Site, shown } from './elements.ts';
import { ELEMENT_NAMES } from './names.ts';
import { type Channel, isPrice, readDate, readPercent } from './values.ts';

/** The specification's action codes: the file is rejected, the record is, the element is dropped, or it is advice. */
export type Severity = 1 | 3 | 4 | 5;

type Test = RegExp | ((value: string, channel: Channel) => boolean);

const passes = (test: Test, value: string, channel: Channel): boolean =>
  typeof test === 'function' ? test(value, channel) : test.test(value);

interface Edit {
  expected: string;
  test: Test;
  /** In a batch file, and in a message. */
  severities: [Severity, Severity];
  code: IssueCode;
  most: number;
}

const edit = (
  expected: string,
  test: Test,
  batch: Severity,
  message = batch,
  code: IssueCode = 'invalid-field',
): Edit => ({
  expected,
  test,
  severities: [batch, message],
  code,
  most: 1,
});
const number = (expected: string, test: Test, severity: Severity): Edit =>
  edit(expected, test, severity, severity, 'unreadable-number');
const date = (severity: Severity): Edit => edit('a date as DDMMYY', isDate, severity, severity, 'unreadable-date');
const code = (length: number, batch: Severity, message = batch): Edit =>
  edit(`${length} letters or digits`, new RegExp(`^[A-Z0-9]{${length}}$`), batch, message);
const group = (expected: string, tests: Test[], severity: Severity): Edit =>
  edit(
    expected,
    (value, channel) => {
      const parts = words(value);
      return parts.length === tests.length && tests.every((test, i) => passes(test, parts[i] ?? '', channel));
    },
    severity,
  );

function isDate(value: string): boolean {
  return value.length === 6 && fromDDMMYY(value) !== undefined;
}
const isPercent = (value: string): boolean => readPercent(value) !== undefined;
const isShortDate = (value: string): boolean => readDate(value) !== undefined;
const PART = /^[A-Z0-9][A-Z0-9.-]{0,14}$/;
const COMPANY = /^[A-Z0-9]{5}$/;
const PRICE = 'a price of up to 12 digits, with a point only in a message';

/** Tables 2-4.16 to 2-4.20 and 2-7.16 to 2-7.19. Where they disagree with the layouts, the more lenient holds. */
const EDITS: Record<string, Edit> = {
  SPL: code(5, 3),
  MFR: code(5, 3),
  PNR: edit('up to 15 letters, digits and dashes', PART, 3, 5),
  OPN: edit('up to 32 letters, digits and dashes', /^[A-Z0-9][A-Z0-9.-]{0,31}$/, 3, 4),
  KWD: edit('up to 8 letters', /^[A-Z]{1,8}$/, 5),
  UNP: number(PRICE, isPrice, 3),
  UNT: edit('2 letters', /^[A-Z]{2}$/, 3, 5),
  ICR: edit('3 letters', /^[A-Z]{3}$/, 3),
  PED: date(3),
  LTM: number('up to 3 digits', /^\d{1,3}$/, 3),
  MOA: { ...edit('4 letters or digits', /^(?:[A-Z0-9]{4}|ALL)$/, 3, 4), most: 99 },
  PCC: code(3, 4),
  PRP: code(1, 4),
  ACS: edit('2 digits', /^\d\d$/, 4),
  PDP: number('up to 4 digits', isPercent, 4),
  SPQ: number('a number from 2 to 999', (value) => /^\d{1,3}$/.test(value) && Number(value) > 1, 4),
  PKG: edit('1 digit', /^\d$/, 4),
  MSQ: number('a number from 2 to 99999', (value) => /^\d{1,5}$/.test(value) && Number(value) > 1, 4),
  HAZ: code(6, 3, 4),
  ICC: edit('6 digits', /^\d{6}$/, 4),
  CAT: number(PRICE, (value, channel) => value.length > 1 && isPrice(value, channel), 4),
  SCS: code(2, 4),
  PFD: date(4),
  OCH: group('a code and an amount', [/^[A-Z0-9]{1,2}$/, isPrice], 4),
  UNC: group('a quantity and a unit', [/^\d{1,6}(?:\.\d{1,4})?$/, /^[A-Z]{2}$/], 4),
  RSS: { ...edit('up to 5 letters or digits', /^[A-Z0-9]{1,5}$/, 4), most: 5 },
  PQA: { ...group('a quantity and a price', [/^\d{1,5}$/, isPrice], 4), most: 10 },
  ASL: {
    ...group('a supplier, a price, a currency and a date', [COMPANY, isPrice, /^[A-Z]{3}$/, isDate], 4),
    most: 10,
  },
  OMD: { ...group('a part number and a manufacturer', [/^\S{1,32}$/, COMPANY], 3), most: 10 },
  RPD: {
    ...edit(
      'a part number, a manufacturer, an interchangeability code and a text',
      /^\S{1,15} +[A-Z0-9]{5} +[A-Z0-9](?: .*)?$/,
      3,
      4,
    ),
    most: 5,
  },
  REM: { ...edit('text', /./, 3, 4), most: 5 },
  CCC: edit('C and 2 letters or digits', /^C[A-Z0-9]{2}$/, 3),
  DPC: number('up to 4 digits', isPercent, 3),
  DED: date(3),
};

const WHOLE_PART = edit('a part number without blanks', /^\S{1,32}$/, 3, 3, 'unreadable-syntax');

/** Inquiries and replies have no edit tables. A value that identifies or counts must still be readable. */
const REPLY_EDITS: Record<string, Edit> = {
  ...Object.fromEntries(
    ['SPL', 'MFR', 'ICR', 'LTM', 'PDP', 'OCH', 'UNC', 'PQA', 'ASL', 'DPC'].map((tei) => [tei, EDITS[tei]]),
  ),
  ...Object.fromEntries(
    ['ASQ', 'quantity', 'firmDays', 'PBQ'].map((tei) => [tei, number('a whole number', /^\d{1,9}$/, 3)]),
  ),
  ...Object.fromEntries(['SPQ', 'MSQ', 'WTC'].map((tei) => [tei, number('a whole number', /^\d{1,9}$/, 4)])),
  ...Object.fromEntries(
    ['PED', 'DED', 'PFD', 'SSD', 'quotationDate'].map((tei) => [
      tei,
      edit('a date', isShortDate, 4, 4, 'unreadable-date'),
    ]),
  ),
  UNP: number(PRICE, (value) => value === 'ON QUOTE' || isPrice(value, 'message'), 3),
  PBP: number(PRICE, isPrice, 3),
  CAT: number(PRICE, isPrice, 4),
  DIS: number('a percentage', /^(?:\d{1,2}|\d{0,2}\.\d{1,2})$/, 4),
  UNT: edit('2 letters', /^[A-Z]{2}$/, 3),
  customer: edit('3 or 5 letters or digits', /^[A-Z0-9]{3}(?:[A-Z0-9]{2})?$/, 3),
  PNR: WHOLE_PART,
  RSP: WHOLE_PART,
  SPN: edit('3 to 15 characters', /^.{3,15}$/, 3),
  DSC: edit('A or B', /^[AB]$/, 3),
};

const UPDATE_RULES = new Map(Object.entries(EDITS));
const REPLY_RULES = new Map(Object.entries(REPLY_EDITS));

const DEFAULTS = { KWD: 'KEYWORD', UNT: 'EA' };
const KEYS = ['SPL', 'MFR', 'PNR', 'CCC', 'customer'];
const NUMERIC = ['UNP', 'LTM', 'PED', 'PFD', 'DED', 'DPC', 'PDP', 'SPQ', 'MSQ', 'CAT', 'ICC', 'ACS', 'PKG', 'PQA'];

export const label = (tei: string): string =>
  tei.length === 3 && lookUp(ELEMENT_NAMES, tei)
    ? `${tei} (${lookUp(ELEMENT_NAMES, tei)})`
    : (lookUp(ELEMENT_NAMES, tei)?.toLowerCase() ?? tei);

export function fault(
  { issues, location }: Site,
  severity: Severity,
  issueCode: IssueCode,
  message: string,
  field?: string,
): void {
  const text = severity === 4 ? `${message}. The element is left out of the record` : message;
  issues.push({
    ...(severity <= 3 ? error : warning)(issueCode, text, { ...location, field }),
    rule: `action-code-${severity}`,
  });
}

export const mostOf = (tei: string): number => UPDATE_RULES.get(tei)?.most ?? 1;

/** The corrections that the central agency makes, each with advice. */
function corrected({ tei, value }: Element, site: Site): string {
  const isMistyped = value.includes('O') && NUMERIC.includes(tei) && /^[\dO. ]+$/.test(value);
  const better = isMistyped ? value.replaceAll('O', '0') : tei === 'KWD' ? value.replaceAll(' ', '') : value;
  if (better !== value)
    fault(
      site,
      5,
      'invalid-field',
      `Expected ${isMistyped ? 'digits' : 'no blanks'} in ${label(tei)}, found ${shown(value)}. It is read as ${shown(better)}`,
      tei,
    );
  return better;
}

/** What stays of an element that fails its edit. */
function failed(rule: Edit, element: Element, channel: Channel, site: Site): Element | undefined {
  const { tei, value } = element;
  const severity = rule.severities[channel === 'batch' ? 0 : 1];
  const substitute = severity === 5 ? lookUp(DEFAULTS, tei) : undefined;
  const message = `Expected ${rule.expected} in ${label(tei)}, found ${shown(value)}`;
  fault(site, severity, rule.code, substitute ? `${message}. It is read as ${substitute}` : message, tei);
  return substitute ? { tei, value: substitute } : KEYS.includes(tei) ? element : undefined;
}

/** Only a value that fails its edit can need a correction. */
function edited(element: Element, channel: Channel, site: Site): Element | undefined {
  const rule = UPDATE_RULES.get(element.tei);
  if (!rule || element.isDeleted || passes(rule.test, element.value, channel)) return element;
  const better = { tei: element.tei, value: corrected(element, site) };
  return passes(rule.test, better.value, channel) ? better : failed(rule, better, channel, site);
}

/** The elements of an update that pass their edits, as corrected. */
export function editUpdate(elements: readonly Element[], channel: Channel, site: Site): Element[] {
  const kept: Element[] = [];
  for (const element of elements) {
    const result = edited(element, channel, site);
    if (result) kept.push(result);
  }
  return kept;
}

/** A positional value may be empty: the sender does not have it yet. */
export function editReply(elements: readonly Element[], site: Site): Element[] {
  const kept: Element[] = [];
  for (const element of elements) {
    if (element.value === '') continue;
    const rule = REPLY_RULES.get(element.tei);
    const result =
      !rule || passes(rule.test, element.value, 'message') ? element : failed(rule, element, 'message', site);
    if (result) kept.push(result);
  }
  return kept;
}

/** Reports what does not belong. An update is rejected for it, since the element may be a misspelt price. */
export function onlyKnown(
  elements: readonly Element[],
  isAllowed: (tei: string) => boolean,
  severity: Severity,
  site: Site,
): readonly Element[] {
  if (elements.every(({ tei }) => tei !== 'value' && isAllowed(tei))) return elements;
  return elements.filter(({ tei, value }) => {
    if (tei === 'value')
      fault(
        site,
        3,
        'malformed-tag',
        `Expected an identifier of three letters and a blank, found ${value ? 'other text' : 'two slashes in a row'}`,
      );
    else if (!isAllowed(tei))
      fault(site, severity, 'unknown-record', `Expected an element of this record, found ${tei}`, tei);
    return tei !== 'value' && isAllowed(tei);
  });
}

/** Only where the partner has clock checks on. */
export function checkClock(
  tei: string,
  value: string | undefined,
  [before, after]: [number, number],
  receivedAt: string | undefined,
  severity: Severity,
  site: Site,
): void {
  if (!receivedAt) return;
  const day = readDate(value);
  if (!day || day[0] === '-') return;
  const days = (Date.parse(day) - Date.parse(receivedAt.slice(0, 10))) / 86_400_000;
  if (days < -before || days > after)
    fault(
      site,
      severity,
      'business-rule',
      `Expected ${label(tei)} from ${before} days before to ${after} after the file's arrival, found ${day}`,
      tei,
    );
}
