import type { Issue, SourceRecord } from '../../../events/event.ts';
import type { PartRecord } from '../../../events/records/part.ts';
import type { Body, Reader, Sink } from '../kit/format.ts';
import { error, warning } from '../kit/issues.ts';
import { checkLineCount } from '../kit/limits.ts';
import { splitLines } from '../kit/lines.ts';
import { decodeText, lookUp } from '../kit/text.ts';
import { checkClock, fault, label } from './edits.ts';
import { type Element, elementsOf, firstValue, type Site, shown, toSource } from './elements.ts';
import type { Watched } from './secrets.ts';
import { createPasswordWatch, guardHeader } from './secrets.ts';
import { checkUpdate, subjectOf, toUpdate, type UpdateForm, updateForm } from './update.ts';
import { readDate } from './values.ts';

export interface BatchState {
  records: number;
  /** The header in force, without its security code. */
  header?: Element[];
}

const PART_KEYS = ['RTC', 'CHG', 'SPL', 'MFR', 'PNR'];
const DISCOUNT_KEYS = ['RTC', 'CHG', 'SPL', 'PCC', 'CCC'];

interface Detail {
  tag: string;
  header: string;
  form: UpdateForm;
}

const DETAILS = new Map<string, Detail>([
  ['07', { tag: 'RTC 07', header: '06', form: updateForm('price', 'batch', PART_KEYS) }],
  ['32', { tag: 'RTC 32', header: '31', form: updateForm('contract-price', 'batch', PART_KEYS) }],
  ['08', { tag: 'RTC 08', header: '99', form: updateForm('discount', 'batch', DISCOUNT_KEYS) }],
]);
const FROM_SUPPLIER = ['RTC', 'TTC', 'SPL', 'TRD', 'DCD', 'SEC'];
const HEADERS = {
  '06': [...FROM_SUPPLIER, 'TRC'],
  '99': FROM_SUPPLIER,
  '31': ['RTC', 'TTC', 'CTN', 'SPL', 'TRD', 'PFD'],
};
const TRANSMISSIONS = { A: 'Annual restatement', U: 'Routine update', P: 'Proposed contract', C: 'Final contract' };
/** Days before and after arrival. */
const TRANSMISSION_WINDOW: [number, number] = [30, 0];

function readHeader(written: Element[], allowed: string[], receivedAt: string | undefined, site: Site): Element[] {
  const elements = guardHeader(written, allowed, 1, site);
  const [isContract, type] = [allowed.includes('CTN'), firstValue(elements, 'TTC')];
  const needed = isContract
    ? allowed
    : firstValue(elements, 'TRC')
      ? ['TTC', 'TRD']
      : FROM_SUPPLIER.filter((tei) => tei !== 'DCD' || type === 'A');
  for (const tei of needed) {
    if (!elements.some((element) => element.tei === tei))
      fault(site, 1, 'missing-field', `Expected ${label(tei)} in the header, found nothing`, tei);
  }
  for (const element of elements.filter(({ tei, value }) => ['TRD', 'DCD', 'PFD'].includes(tei) && value)) {
    element.value = element.value.replaceAll('O', '0');
    const { tei, value } = element;
    if (!readDate(value))
      fault(
        site,
        needed.includes(tei) ? 1 : 4,
        'unreadable-date',
        `Expected a date as DDMMYY in ${label(tei)}, found ${shown(value)}`,
        tei,
      );
  }
  if (type && isContract && !'PC'.includes(type))
    fault(site, 1, 'invalid-field', `Expected the transmission type P or C, found ${type}`, 'TTC');
  if (type && !isContract && !'UA'.includes(type))
    fault(site, 5, 'invalid-field', `Expected the transmission type U or A, found ${type}. It is read as U`, 'TTC');
  checkClock('TRD', firstValue(elements, 'TRD'), TRANSMISSION_WINDOW, receivedAt, 1, site);
  return elements;
}

function checkAgainstHeader(elements: Element[], header: Element[] | undefined, expected: string, site: Site): void {
  if (!header) {
    site.issues.push(
      warning('missing-header', `Expected a header RTC ${expected} before the record, found none`, site.location),
    );
    return;
  }
  const type = firstValue(header, 'RTC');
  const supplier = firstValue(header, 'SPL');
  const own = firstValue(elements, 'SPL');
  if (type !== expected)
    fault(
      site,
      3,
      'unexpected-record',
      `Expected this record under a header RTC ${expected}, found it under RTC ${type}`,
      'RTC',
    );
  if (supplier && own && own !== supplier)
    fault(site, 3, 'control-reference', `Expected the header's supplier ${supplier}, found ${shown(own)}`, 'SPL');
  const isAnnual = firstValue(header, 'TTC') === 'A';
  const change = firstValue(elements, 'CHG');
  if (change && type !== '31' && isAnnual !== (change === 'A')) {
    const wanted = isAnnual ? 'the change code A in an annual file' : 'the change code A only in an annual file';
    fault(site, 3, 'business-rule', `Expected ${wanted}, found ${shown(change)}`, 'CHG');
  }
}

/** What a header gives to every event under it. */
type Shared = Pick<PartRecord, 'priceFirmUntil' | 'deleteUnlistedOn' | 'references' | 'header'> & {
  field: SourceRecord;
};

function sharedBy(header: Element[]): Shared {
  const [code, contract] = [firstValue(header, 'TTC'), firstValue(header, 'CTN')];
  return {
    field: toSource(`RTC ${firstValue(header, 'RTC')}`, header),
    priceFirmUntil: readDate(firstValue(header, 'PFD')),
    deleteUnlistedOn: code === 'A' ? readDate(firstValue(header, 'DCD')) : undefined,
    references: contract ? [{ type: 'contract', qualifier: 'CTN', value: contract }] : undefined,
    header: {
      sender: firstValue(header, 'SPL'),
      receiver: firstValue(header, 'TRC'),
      function: code ? { code, text: lookUp(TRANSMISSIONS, code) } : undefined,
      createdAt: readDate(firstValue(header, 'TRD')),
    },
  };
}

function toBody({ tag, form }: Detail, written: Element[], elements: Element[], shared: Shared | undefined): Body {
  const record = toUpdate(written, elements, form);
  const field = toSource(tag, written);
  if (shared) {
    record.priceFirmUntil ??= shared.priceFirmUntil;
    record.deleteUnlistedOn = shared.deleteUnlistedOn;
    record.references = shared.references;
    record.header = shared.header;
  }
  return {
    type: 'part',
    messageType: tag,
    subject: subjectOf(record),
    record,
    fields: shared ? [shared.field, field] : [field],
  };
}

/** A tape has four bytes of length before each block and record. Turning them into line ends keeps every offset. */
const DESCRIPTOR = /..\x00\x00(?=(?:..\x00\x00)?RTC )/gs;
const DESCRIPTORS_AND_TAG = 12;

function withoutDescriptors(lines: Reader): Reader {
  let rest = '';
  return {
    write(text) {
      const joined = rest + text;
      const plain = joined.includes('\x00') ? joined.replace(DESCRIPTOR, '\n\n\n\n') : joined;
      rest = plain.slice(-DESCRIPTORS_AND_TAG);
      lines.write(plain.slice(0, -DESCRIPTORS_AND_TAG));
    },
    end() {
      lines.write(rest);
      lines.end();
    },
  };
}

interface OpenRecord {
  texts: string[];
  offset: number;
  end: number;
  isEnded: boolean;
}

/** A batch file has a header and no trailer. A line that does not begin with RTC goes on with the record above it. */
export function openBatch(
  sink: Sink<BatchState>,
  start: number,
  watched: Watched | undefined,
  state: BatchState = { records: 0 },
): Reader {
  const { receivedAt, transcodedTo } = sink.options;
  const watch = createPasswordWatch(watched);
  let open: OpenRecord | undefined;
  let shared = state.header && sharedBy(state.header);

  function closeDetail({ offset, end, isEnded }: OpenRecord, detail: Detail, written: Element[]): void {
    const { header } = state;
    const issues: Issue[] = [];
    let elements = written;
    if (sink.needsCheck(detail.tag)) {
      const site = { issues, location: { offset, record: state.records, tag: detail.tag } };
      checkAgainstHeader(written, header, detail.header, site);
      const needsModels = header !== undefined && !firstValue(header, 'TRC');
      elements = checkUpdate(written, detail.form, { needsModels, receivedAt }, site);
      if (!isEnded && transcodedTo !== 'latin1') {
        const message = 'Expected a line end after the last record, found none. Its last value may be cut off';
        issues.push(warning('missing-trailer', message, site.location));
      }
    }
    const above = shared;
    sink.transaction({ offset, length: end - offset, issues, build: () => toBody(detail, written, elements, above) });
  }

  /** A header, or a record of no known type. */
  function closeOther({ offset, end }: OpenRecord, type: string, elements: Element[]): void {
    const site: Site = { issues: [], location: { offset, record: state.records, tag: `RTC ${type}`.trim() } };
    const allowed = lookUp(HEADERS, type);
    if (allowed) {
      state.header = readHeader(elements, allowed, receivedAt, site);
      shared = sharedBy(state.header);
      for (const issue of site.issues) sink.fileIssue(issue);
      return;
    }
    const message = `Expected the record type 06, 07, 08, 31, 32 or 99, found ${type || 'another form'}`;
    const issue = error('unreadable-syntax', message, site.location);
    // With no header yet, this was the header, and the records under it cannot be judged.
    if (!state.header) sink.fileIssue(issue);
    else
      sink.transaction({
        offset,
        length: end - offset,
        issues: [issue],
        build: () => ({ type: 'message', messageType: 'RTC', record: { type: 'RTC' }, fields: [] }),
      });
  }

  function closeRecord(): void {
    if (!open) return;
    const record = open;
    open = undefined;
    state.records++;
    const elements = elementsOf(record.texts);
    const type = elements[0]?.tei === 'RTC' ? elements[0].value : '';
    const detail = DETAILS.get(type);
    if (detail) closeDetail(record, detail, elements);
    else closeOther(record, /^\d\d$/.test(type) ? type : '', elements);
  }

  const lines = withoutDescriptors(
    splitLines(start, (bytes, offset, end) => {
      const text = decodeText(bytes).trim();
      if (text === '') return;
      watch(text, offset);
      if (text.startsWith('RTC ') || !open) {
        closeRecord();
        sink.boundary(offset, () => state);
        open = { texts: [text], offset, end, isEnded: false };
      } else checkLineCount(open.texts.push(text), offset);
      open.end = end;
      open.isEnded = end > offset + bytes.length;
    }),
  );
  return {
    write: lines.write,
    end() {
      lines.end();
      closeRecord();
    },
  };
}
