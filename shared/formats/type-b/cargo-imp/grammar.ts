import type { Issue, SourceRecord } from '../../../../events/event.ts';
import type { ResponseRecord } from '../../../../events/records/response.ts';
import type { MessageHeader } from '../../../../events/records/values.ts';
import { maskCardNumber, maskUnparsed } from '../../kit/cards.ts';
import type { Body } from '../../kit/format.ts';
import { listOf } from '../../kit/text.ts';
import { headerOf, headingFields, isIdentifier } from '../common/envelope.ts';
import {
  type Above,
  type Grammar,
  headText,
  type Item,
  onceForAll,
  type Report,
  type Role,
} from '../common/grammar.ts';
import { splitAtSlashes } from '../common/split.ts';
import { at, type Line } from '../common/teletype.ts';
import { addFields, toBlocks } from './blocks.ts';
import {
  addManifestFields,
  type Load,
  loadOf,
  MANIFEST_TAGS,
  type Manifest,
  manifestRole,
  noteManifest,
  readManifestLine,
} from './manifest.ts';
import { EXPECTED, IDENTIFIER, TYPES } from './signature.ts';
import { readStatuses, STATUS_TAGS } from './status.ts';
import { quantity, waybill } from './values.ts';
import { HOUSE_TAGS, readHouse, readWaybill, WAYBILL_TAGS } from './waybill.ts';

export interface CargoContext extends Manifest {
  type: string;
  version?: string;
  master?: { text: string; number?: string };
}

const PART_MARK = /^PART\/(\d{1,3})\/(CONT|LAST)$/;

const isAnswer = ({ type }: CargoContext): boolean => type === 'FMA' || type === 'FNA';

/** What the transactions under the same header lines have in common. */
interface Shared {
  header: MessageHeader;
  fields: SourceRecord[];
  endField?: SourceRecord;
  load: Load;
}

const NO_LOAD: Load = { transport: [] };

function readShared({ heading, context }: Above<CargoContext>, end: string | undefined): Shared {
  const { type, version, flight, master } = context;
  const part = flight?.part ?? (Number(end && PART_MARK.exec(end)?.[1]) || undefined);
  const fields = headingFields(heading);
  fields.push({ tag: type, values: version ? [version] : [] });
  if (master) fields.push({ tag: 'MBI', values: splitAtSlashes(master.text).slice(1) });
  else addManifestFields(fields, context);
  return {
    header: headerOf(heading, version, part, end?.endsWith('LAST')),
    fields,
    endField: end ? { tag: 'end', values: splitAtSlashes(end) } : undefined,
    load: type === 'FFM' ? loadOf(context) : NO_LOAD,
  };
}

/** FMA and FNA give a reason, then repeat the message that they answer. */
function readAnswer(type: string, { lines }: Item, header: MessageHeader, fields: SourceRecord[]): Body {
  const texts = lines.map(({ text }) => (/^(?:ACC)?\/CRN\//.test(text) ? maskCardNumber(text) : maskUnparsed(text)));
  const echoAt = texts.findIndex((text) => !/^(?:ACK)?\//.test(text));
  const [reasons, echo] = echoAt < 0 ? [texts, []] : [texts.slice(0, echoAt), texts.slice(echoAt)];
  const text = reasons.map((line) => line.slice(line.indexOf('/') + 1)).join(' ');
  const [identifier, second = ''] = echo.slice(Math.max(0, echo.findIndex(isIdentifier)));
  const reference = /^(?:MBI\/)?(\w{3}-\d{8})/.exec(second)?.[1] ?? /^\d+\/(\w+\/\d\d[A-Z]{3})/.exec(second)?.[1];
  const record: ResponseRecord = {
    outcome: type === 'FNA' ? 'rejected' : 'received',
    status: { code: type },
    answers: identifier && isIdentifier(identifier) ? { type: identifier.slice(0, 3), reference } : undefined,
    errors: type === 'FNA' ? listOf(text && { text }) : undefined,
    remarks: type === 'FNA' ? undefined : listOf(text),
    header,
  };
  for (const line of reasons) fields.push({ tag: 'ACK', values: splitAtSlashes(line).slice(1) });
  for (const values of echo) fields.push({ tag: 'echo', values });
  return { type: 'response', messageType: type, subject: reference, record, fields };
}

/** Checks a transaction. The function that it gives builds the event, and adds the transaction's own `fields`. */
function readItem(
  context: Readonly<CargoContext>,
  item: Item,
  isWhole: boolean,
  issues: Issue[],
): (shared: Shared, fields: SourceRecord[]) => Body {
  const { type, master } = context;
  if (isAnswer(context)) return ({ header }, fields) => readAnswer(type, item, header, fields);
  const site = { issues, location: at(item.lines[0], type) };
  if (type === 'FSU' || type === 'FSA') {
    const blocks = toBlocks(item.lines, STATUS_TAGS, issues, true);
    const finish = readStatuses(blocks, site);
    return ({ header }, fields) => {
      const record = finish(header);
      addFields(fields, blocks);
      return { type: 'movement', messageType: type, subject: record.consignment, record, fields };
    };
  }
  const blocks = toBlocks(
    item.lines,
    type === 'FFM' ? MANIFEST_TAGS : type === 'FHL' ? HOUSE_TAGS : WAYBILL_TAGS,
    issues,
  );
  const finish =
    type === 'FFM'
      ? readManifestLine(context, blocks, site)
      : type === 'FHL'
        ? readHouse(master?.number, blocks, site)
        : readWaybill(blocks, isWhole, site);
  return ({ header, load }, fields) => {
    const record = finish(header, load);
    addFields(fields, blocks);
    return { type: 'consignment', messageType: type, subject: record.number, record, fields };
  };
}

export function beginCargo(identifier: string): CargoContext | undefined {
  if (!IDENTIFIER.test(identifier)) return undefined;
  // The table's own string, which is cheap to compare for every line.
  const type = TYPES.find((known) => identifier.startsWith(known)) ?? '';
  return { type, version: identifier.slice(4) || undefined };
}

function owns(context: CargoContext, text: string, item: Item | undefined): boolean {
  if (context.type === 'FFM') return text.length === 3;
  if (!isAnswer(context) || !item || item.memo || /^F[MN]A/.test(text)) return false;
  item.memo = 'echo';
  return true;
}

function role(context: CargoContext, text: string, item: Item | undefined): Role {
  if (context.type === 'FFM') return manifestRole(context, text, item);
  if (isAnswer(context) || text[0] === '/') return 'continues';
  if (text[0] === 'P' && PART_MARK.test(text)) return 'ends';
  if (context.type !== 'FHL') return 'continues';
  return text.startsWith('MBI/') ? 'heads' : text.startsWith('HBS/') ? 'starts' : 'continues';
}

function note(context: CargoContext, line: Line, report: Report): void {
  const issues: Issue[] = [];
  if (context.type === 'FFM') noteManifest(context, line, issues);
  else if (line.text.startsWith('MBI/')) {
    const text = headText(line, maskUnparsed(line.text));
    const [, number = '', amount = ''] = splitAtSlashes(text);
    const site = { issues, location: at(line, 'MBI') };
    context.master = { text, number: waybill(number, site).number };
    quantity(amount, false, site);
  }
  issues.forEach(report);
}

function owes({ type }: CargoContext, item: Item | undefined): string | undefined {
  if (type === 'FFM') return 'LAST or CONT';
  if (type === 'FWB') return item?.lines.findLast(({ text }) => text.startsWith('REF/')) ? undefined : 'a REF line';
  if (type === 'FSU' || type === 'FSA') return item?.lines[1] ? undefined : 'a status line';
  return item ? undefined : `an ${type === 'FHL' ? 'HBS' : 'ACK'} line`;
}

export function cargoGrammar(): Grammar<CargoContext> {
  const sharedBy = onceForAll(readShared);
  return {
    expected: EXPECTED,
    begin: beginCargo,
    owns,
    role,
    note,
    owes,
    transaction(context, item, above, endMark) {
      const issues: Issue[] = [];
      const finish = readItem(context, item, endMark === undefined, issues);
      return {
        issues,
        build(end) {
          const shared = sharedBy(above, end);
          const body = finish(shared, shared.fields.slice());
          if (shared.endField) body.fields.push(shared.endField);
          return body;
        },
      };
    },
  };
}
