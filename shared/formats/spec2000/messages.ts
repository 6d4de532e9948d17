import type { Issue, SourceRecord } from '../../../events/event.ts';
import type { Body, Sink } from '../kit/format.ts';
import { Unreadable } from '../kit/issues.ts';
import { filled, lookUp } from '../kit/text.ts';
import { headerOf, headingFields } from '../type-b/common/envelope.ts';
import {
  type Above,
  appended,
  type Content,
  type Grammar,
  type Item,
  onceForAll,
  type Role,
} from '../type-b/common/grammar.ts';
import { splitAtSlashes } from '../type-b/common/split.ts';
import { at } from '../type-b/common/teletype.ts';
import { fault, label } from './edits.ts';
import {
  type Element,
  firstValue,
  isKnown,
  type Site,
  toElement,
  tokensOf,
  toSource,
  withoutSecrets,
} from './elements.ts';
import { isInquiry, type Reading, readInquiry, readPositional, sharedPositions } from './inquiries.ts';
import { OTHER_COMMANDS, RECORD_NAMES } from './names.ts';
import { readCommandAck, readRejection, toAccepted } from './responses.ts';
import type { Watched } from './secrets.ts';
import { createPasswordWatch, guardHeader } from './secrets.ts';
import { codeOf, isCommand } from './signature.ts';
import { checkUpdate, subjectOf, toUpdate, type UpdateForm, type UpdateSetting, updateForm } from './update.ts';

/** A command with several records, as its first record showed it. */
interface Command {
  code: string;
  records: number;
  /** An update's supplier, and an empty ACC if it had one. */
  head?: Element[];
  headIssues?: Issue[];
  /** A request's customer and number. */
  shared?: string[];
}

export interface MessageContext {
  addresses: string[];
  command?: Command;
}

const UPDATES = new Map([
  ['P1UPDATE', updateForm('price', 'message', ['CHG', 'MFR', 'PNR'])],
  ['P1DISUPD', updateForm('discount', 'message', ['CHG', 'PCC', 'CCC'])],
]);
const MOST_RECORDS = 10;
const ADDRESS = /^[SA]1(?:FR|TO)ADDR\//;
const HAS_RECORD = /(?:^|\/)CHG /;

/** Builds the event of a record that has been checked. */
type Finish = () => Content;

/** Senders both omit and misplace the slash that continues a record, so a line's start says more than the slash. */
function role({ command }: MessageContext, text: string, item: Item | undefined): Role {
  if (!item) return ADDRESS.test(text) ? 'heads' : 'starts';
  const first = item.lines[0].text;
  const before = item.lines.at(-1)?.text ?? '';
  if (isCommand(text)) {
    const isEcho =
      first.startsWith('S1REJECT/') &&
      !text.startsWith('S1REJECT/') &&
      (item.lines.length === 1 || (item.lines.length === 2 && ADDRESS.test(before)));
    return isEcho ? 'continues' : ADDRESS.test(text) ? 'heads' : 'starts';
  }
  const opens = isCommand(first);
  const code = opens ? codeOf(first) : (command?.code ?? '');
  if (UPDATES.has(code)) {
    if (HAS_RECORD.test(before)) item.memo = 'record';
    return text.startsWith('CHG ') && item.memo ? 'starts' : 'continues';
  }
  if (before.endsWith('/') || /^[A-Z]{3} /.test(text)) return 'continues';
  const tokens = (): string[] => tokensOf(item.lines.map((line) => line.text)).slice(1);
  // A quotation request's first line may have lost the slash that leads on to its first part.
  if (opens && code === 'S1QUOTES' && item.lines.length === 1 && tokens().length === 2) return 'continues';
  item.memo ??= (opens ? sharedPositions(code, tokens()) : command?.shared) ? 'request' : 'reply';
  return item.memo === 'request' ? 'starts' : 'continues';
}

function openCommand(code: string, tokens: string[], site: Site): { command: Command; tokens: string[] } {
  if (!UPDATES.has(code))
    return { command: { code, records: 0, shared: sharedPositions(code, tokens)?.map(withoutSecrets) }, tokens };
  const found = tokens.findIndex((token) => token.startsWith('CHG '));
  const recordAt = found < 0 ? tokens.length : found;
  const own: Site = { issues: [], location: site.location };
  const head = guardHeader(tokens.slice(0, recordAt).map(toElement), ['SPL', 'ACC'], 3, own);
  // The access code may then stand anywhere in what follows.
  const hasCode =
    head.some(({ tei }) => tei === 'ACC') && !own.issues.some(({ location }) => location?.field === 'ACC');
  if (!hasCode && own.issues.some((issue) => issue.code === 'unreadable-syntax'))
    throw new Unreadable(
      'unreadable-syntax',
      `Expected ${code} with SPL and ACC, found a damaged line with no sound ACC`,
      site.location,
    );
  if (!head.some(({ tei }) => tei === 'SPL'))
    fault(own, 3, 'missing-field', `Expected ${label('SPL')}, found nothing`, 'SPL');
  return { command: { code, records: 0, head, headIssues: own.issues }, tokens: tokens.slice(recordAt) };
}

/** An update has an access code. Its acknowledgement has none, and repeats only the key. */
function readUpdateRecord(
  { code, head = [], headIssues = [] }: Command,
  form: UpdateForm,
  tokens: string[],
  setting: UpdateSetting | undefined,
  site: Site,
): Finish {
  const written = tokens.map(toElement);
  const supplier = firstValue(head, 'SPL');
  const fields = (): SourceRecord[] => [toSource(code, head), toSource('record', written)];
  for (const issue of headIssues) site.issues.push(issue);
  if (!head.some(({ tei }) => tei === 'ACC')) {
    const { keys } = form;
    if (
      keys.every((key) => firstValue(written, key)) &&
      written.every(({ tei }) => keys.includes(tei) || tei === 'REM')
    )
      return () => {
        const record = toAccepted(code, supplier, written);
        return { type: 'response', subject: record.answers?.reference, record, fields: fields() };
      };
    fault(site, 3, 'missing-field', `Expected ${label('ACC')}, found nothing`, 'ACC');
  }
  const elements = setting ? checkUpdate(written, form, setting, site) : written;
  return () => {
    const record = toUpdate(written, elements, form);
    record.supplier = supplier;
    return { type: 'part', subject: subjectOf(record), record, fields: fields() };
  };
}

/** A misspelt update has an access code somewhere, so of an unknown command only known elements are shown. */
function readOther(code: string, texts: string[], site: Site): Finish {
  const isNamed = OTHER_COMMANDS.has(code) || lookUp(RECORD_NAMES, code) !== undefined;
  if (!isCommand(code)) fault(site, 3, 'unreadable-syntax', 'Expected a command code, found other text');
  else if (!isNamed) fault(site, 3, 'unknown-code', `Expected a command code of the specification, found ${code}`);
  const kept = (token: string): string =>
    isNamed || (/^[A-Z]{3} /.test(token) && isKnown(token.slice(0, 3))) ? token : '';
  return () => {
    const values = tokensOf(texts.map(withoutSecrets)).slice(1).map(kept);
    return { type: 'message', record: { type: code }, fields: [{ tag: code, values }] };
  };
}

/** Without a `setting`, updates are known to pass their edits. */
function readItem(context: MessageContext, texts: string[], setting: UpdateSetting | undefined, site: Site): Finish {
  let tokens = tokensOf(texts);
  if (isCommand(texts[0] ?? ''))
    ({ command: context.command, tokens } = openCommand(codeOf(texts[0] ?? ''), tokens.slice(1), site));
  else if (context.command?.shared) tokens = context.command.shared.concat(tokens);
  const { command } = context;
  if (!command) return readOther('', [], site);
  const { code } = command;
  if (++command.records > MOST_RECORDS)
    fault(site, 5, 'business-rule', `Expected at most ${MOST_RECORDS} records in a command, found more`);
  const form = UPDATES.get(code);
  if (form) return readUpdateRecord(command, form, tokens, setting, site);
  if (code === 'S1REJECT' || code === 'S1CMDACK') {
    const answer = code === 'S1REJECT' ? readRejection(texts, site) : readCommandAck(tokens, site);
    return () => {
      const { record, fields } = answer();
      return { type: 'response', subject: record.answers?.reference, record, fields };
    };
  }
  let reading: Reading | undefined;
  if (code === 'S1STOCKS' || code === 'S1QUOTES') reading = readPositional(code, tokens, site);
  else if (isInquiry(code)) reading = readInquiry(code, tokens, site);
  if (!reading) return readOther(code, texts, site);
  return () => {
    const { record, fields } = reading();
    return { type: 'part', subject: subjectOf(record), record, fields };
  };
}

/** What the commands under one envelope and address have in common. */
function readShared({ heading, context }: Above<MessageContext>) {
  const fields = headingFields(heading);
  for (const text of context.addresses) fields.push({ tag: codeOf(text), values: splitAtSlashes(text).slice(1) });
  return { fields, header: filled(headerOf(heading)) };
}

/** The commands of a CAM message. */
export function messageGrammar(sink: Sink<unknown, string>, watched: Watched | undefined): Grammar<MessageContext> {
  const watch = createPasswordWatch(watched);
  const setting = { needsModels: true, receivedAt: sink.options.receivedAt };
  const sharedBy = onceForAll(readShared);
  return {
    expected: 'CAM',
    begin: (identifier) => (identifier === 'CAM' ? { addresses: [] } : undefined),
    role,

    note(context, line) {
      watch(line.text, line.offset);
      context.addresses = appended(context.addresses.slice(-1), line, withoutSecrets(line.text));
      context.command = undefined;
    },

    transaction(context, { lines }, above) {
      for (const { text, offset } of lines) watch(text, offset);
      const issues: Issue[] = [];
      const finish = readItem(
        context,
        lines.map(({ text }) => text),
        sink.needsCheck() ? setting : undefined,
        { issues, location: at(lines[0]) },
      );
      const messageType = context.command?.code ?? 'CAM';
      return {
        issues,
        build() {
          const shared = sharedBy(above, undefined);
          const { type, subject, record, fields } = finish();
          if (shared.header) Object.assign(record, { header: shared.header });
          return { type, messageType, subject, record, fields: shared.fields.concat(fields) } as Body;
        },
      };
    },

    owes(_context, item) {
      if (!item) return 'a command';
      // An echo may end in the very slash that it was rejected for.
      const isEcho = item.lines.length > 1 && item.lines[0].text.startsWith('S1REJECT/');
      return !isEcho && item.lines.at(-1)?.text.endsWith('/') ? 'the line that the last slash announces' : undefined;
    },
  };
}
