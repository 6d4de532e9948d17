import type { PartRecord } from '../../../events/records/part.ts';
import { isZero } from '../kit/money.ts';
import { lookUp, nonEmpty } from '../kit/text.ts';
import { checkClock, editUpdate, fault, label, mostOf, onlyKnown } from './edits.ts';
import { type Element, firstValue, type Site, shown } from './elements.ts';
import { ELEMENT_NAMES } from './names.ts';
import { toPart } from './offer.ts';
import { type Channel, readDate } from './values.ts';

type UpdateKind = 'price' | 'contract-price' | 'discount';

/** What a type of record or a command holds. */
export interface UpdateForm {
  kind: UpdateKind;
  channel: Channel;
  /** The elements that must come first, in this order. */
  keys: string[];
  mandatory: string[];
  /** The elements that may be there, each with a number from 0. */
  allowed: Map<string, number>;
}

/** What a record is read under, from its header or command. */
export interface UpdateSetting {
  /** Files to customers have no models of applicability. */
  needsModels: boolean;
  receivedAt?: string;
}

const ACTIONS = { N: 'add', R: 'change', T: 'replace', D: 'cancel', A: 'replace' } as const;
const PRICE_MANDATORY = ['KWD', 'UNP', 'UNT', 'ICR', 'PED', 'LTM', 'MOA'];
const PRICE_CONDITIONAL = 'PCC PRP ACS PDP SPQ PKG OPN MSQ HAZ ICC CAT SCS PFD OCH UNC RSS PQA ASL OMD RPD REM'.split(
  ' ',
);
const CONDITIONAL: Record<UpdateKind, string[]> = {
  price: PRICE_CONDITIONAL,
  'contract-price': PRICE_CONDITIONAL.filter((tei) => tei !== 'PFD'),
  discount: [],
};
const DISCOUNT_MANDATORY = ['DPC', 'DED'];
const COMPANIONS = [
  { tei: 'UNP', companions: ['PED', 'ICR'] },
  { tei: 'UNT', companions: ['UNP', 'PED'] },
  { tei: 'ICR', companions: ['UNP', 'PED'] },
  { tei: 'REM', companions: ['RPD'] },
];
const HISTORY = ['MOA', 'RPD', 'REM'];
/** Days before and after arrival. */
const EFFECTIVE_WINDOW: [number, number] = [300, 180];

export function updateForm(kind: UpdateKind, channel: Channel, keys: string[]): UpdateForm {
  const mandatory = [...keys, ...(kind === 'discount' ? DISCOUNT_MANDATORY : PRICE_MANDATORY)];
  const allowed = new Map([...mandatory, ...CONDITIONAL[kind]].map((tei, number) => [tei, number]));
  return { kind, channel, keys, mandatory, allowed };
}

/** Drops the repeats that are too many or stand apart. A mandatory element's repeat rejects the record. */
function limitRepeats(elements: readonly Element[], { mandatory, allowed }: UpdateForm, site: Site): Element[] {
  const counts = new Array<number>(allowed.size);
  return elements.filter(({ tei }, i) => {
    const number = allowed.get(tei) ?? 0;
    const count = (counts[number] ?? 0) + 1;
    counts[number] = count;
    if (count === 1 || (count <= mostOf(tei) && elements[i - 1]?.tei === tei)) return true;
    const expected =
      count > mostOf(tei)
        ? `at most ${mostOf(tei)} of ${label(tei)}, found more`
        : `the repeats of ${label(tei)} together, found them apart`;
    fault(site, mandatory.includes(tei) ? 3 : 4, 'business-rule', `Expected ${expected}`, tei);
    return false;
  });
}

function checkKeys(elements: readonly Element[], { keys, channel }: UpdateForm, site: Site): void {
  // A revision in a message may name its part by the overlength number alone.
  const fits = (tei: string | undefined, key: string): boolean =>
    tei === key || (channel === 'message' && key === 'PNR' && tei === 'OPN');
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i] ?? '';
    if (fits(elements[i]?.tei, key) && elements[i]?.value) continue;
    if (firstValue(elements, key))
      fault(site, 3, 'business-rule', `Expected the record to begin with ${keys.join(', ')}, found another order`, key);
    else fault(site, 3, 'missing-field', `Expected ${label(key)}, found nothing`, key);
    return;
  }
}

const has = (elements: readonly Element[], tei: string): boolean =>
  elements.some((element) => element.tei === tei && !element.isDeleted);

function checkPresence(
  elements: readonly Element[],
  change: string,
  form: UpdateForm,
  needsModels: boolean,
  site: Site,
): void {
  const isMissing = (tei: string): boolean => !has(elements, tei) && (tei !== 'MOA' || needsModels);
  const need = (teis: readonly string[], companion?: string): void => {
    if (!teis.some(isMissing)) return;
    const missing = teis.filter(isMissing);
    const cause = companion ?? `the change code ${change}`;
    fault(site, 3, 'missing-field', `Expected ${missing.join(', ')} with ${cause}, found nothing`, missing[0]);
  };
  if (form.kind === 'discount') {
    if (change !== 'D') need(DISCOUNT_MANDATORY);
    return;
  }
  // A part history record only points from an old number to a new one.
  const isHistory =
    has(elements, 'RPD') && elements.every(({ tei }) => form.keys.includes(tei) || HISTORY.includes(tei));
  if ('NTA'.includes(change)) need(isHistory ? ['MOA'] : PRICE_MANDATORY);
  for (const { tei, companions } of COMPANIONS) if (has(elements, tei)) need(companions, tei);
}

/** The edits between elements that drop one of them. */
function reconcile(elements: Element[], { kind, channel }: UpdateForm, site: Site): Element[] {
  const price = firstValue(elements, 'UNP');
  const isOnRequest = price !== undefined && isZero(price);
  const firm = readDate(firstValue(elements, 'PFD'));
  const effective = firm && readDate(firstValue(elements, 'PED'));
  const dropped: string[] = [];
  if (isOnRequest && kind === 'contract-price')
    fault(site, 3, 'business-rule', 'Expected a price in a contract, found zero', 'UNP');
  if (isOnRequest && firstValue(elements, 'PQA')) {
    fault(
      site,
      channel === 'batch' ? 4 : 3,
      'business-rule',
      'Expected no price break with a price on request, found PQA',
      'PQA',
    );
    dropped.push('PQA');
  }
  if (effective && firm && firm <= effective) {
    fault(site, 4, 'business-rule', `Expected ${label('PFD')} after ${effective}, found ${firm}`, 'PFD');
    dropped.push('PFD');
  }
  return dropped.length > 0 ? elements.filter(({ tei }) => !dropped.includes(tei)) : elements;
}

const actionOf = (change: string | undefined, channel: Channel): PartRecord['action'] =>
  change === 'A' && channel === 'message' ? undefined : lookUp(ACTIONS, change);

/**
 * Edits a record that adds, revises, replaces or deletes a price or a discount, and gives the elements that stand.
 * None is dropped or corrected without an issue.
 */
export function checkUpdate(
  written: readonly Element[],
  form: UpdateForm,
  { needsModels, receivedAt }: UpdateSetting,
  site: Site,
): Element[] {
  const { kind, channel, mandatory, allowed } = form;
  const known = onlyKnown(written, (tei) => allowed.has(tei), 3, site);
  checkKeys(known, form, site);
  for (const { tei, value, isDeleted } of known) {
    if (isDeleted && mandatory.includes(tei))
      fault(site, 3, 'business-rule', `Expected a value in the mandatory ${label(tei)}, found a deletion`, tei);
    if (value === '-')
      fault(site, 3, 'malformed-tag', `Expected ${tei}- to delete the element, found a blank before the dash`, tei);
  }
  const change = firstValue(known, 'CHG') ?? '';
  if (actionOf(change, channel)) checkPresence(known, change, form, needsModels, site);
  else if (change)
    fault(
      site,
      3,
      'invalid-field',
      `Expected the change code N, R, T${channel === 'batch' ? ', A' : ''} or D, found ${shown(change)}`,
      'CHG',
    );

  const elements = reconcile(editUpdate(limitRepeats(known, form, site), channel, site), form, site);
  if (kind === 'discount' && firstValue(known, 'PCC') && !firstValue(elements, 'PCC'))
    fault(site, 3, 'missing-field', `Expected a valid ${label('PCC')}, found none`, 'PCC');
  if (receivedAt)
    for (const tei of ['PED', 'DED']) checkClock(tei, firstValue(elements, tei), EFFECTIVE_WINDOW, receivedAt, 3, site);
  return elements;
}

/** `elements` are those of `written` that stand. */
export function toUpdate(
  written: readonly Element[],
  elements: readonly Element[],
  { kind, channel }: UpdateForm,
): PartRecord {
  const record = toPart(kind, actionOf(firstValue(written, 'CHG'), channel), elements, channel);
  record.deleted = nonEmpty(
    elements.filter(({ isDeleted }) => isDeleted).map(({ tei }) => ({ code: tei, text: lookUp(ELEMENT_NAMES, tei) })),
  );
  return record;
}

export const subjectOf = (record: PartRecord): string | undefined =>
  record.partNumber ??
  record.longPartNumber ??
  record.requestedPartNumber ??
  (record.productCategory && `${record.productCategory}/${record.customerCategory}`);
