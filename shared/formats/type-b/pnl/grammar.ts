import type { Issue, SourceRecord } from '../../../../events/event.ts';
import type { Transport } from '../../../../events/records/transport.ts';
import type { TravellerRecord } from '../../../../events/records/traveller.ts';
import { maskUnparsed } from '../../kit/cards.ts';
import { fromDDMMM, fromDDMMMYY } from '../../kit/dates.ts';
import { error, quote, warning } from '../../kit/issues.ts';
import { lookUp } from '../../kit/text.ts';
import { headerOf, headingFields } from '../common/envelope.ts';
import { airport, flightOf } from '../common/flights.ts';
import { type Above, appended, type Grammar, onceForAll, type Report, type Role } from '../common/grammar.ts';
import { at, type Line } from '../common/teletype.ts';
import { readElements, readName } from './name-item.ts';
import { FLIGHT_LINE, isList } from './signature.ts';
import { toTraveller } from './traveller.ts';

export interface ListContext {
  type: string;
  /** The flight line and those between it and the first group. */
  head: string[];
  flight?: Transport;
  part?: number;
  group?: { text: string; destination?: string; bookingClass?: string };
  section?: string;
  /** Seats that the groups so far announce, and that their names take up. */
  announced: number;
  listed: number;
}

const GROUP_LINE = /^-([A-Z]{3}) ?(\d{1,3}) ?([A-Z])?(?:[- ]PAD ?\d{1,3})?$/;
const END_MARK = /^END ?(?:PNL|ADL|PART ?(\d{1,3}))$/;
const ACTIONS = { ADD: 'add', DEL: 'cancel', CHG: 'change' } as const;

function noteFlight(context: ListContext, line: Line, report: Report): void {
  const [, number, day = '', year, from, part] = FLIGHT_LINE.exec(line.text) ?? [];
  if (!number) {
    report(
      error('unreadable-syntax', 'Expected a flight line such as ZZ123/16JUL LIS PART1, found other text', at(line)),
    );
    return;
  }
  const departure = year ? fromDDMMMYY(day + year) : fromDDMMM(day);
  if (!departure) report(error('unreadable-date', `Expected a day such as 16JUL, found ${quote(day)}`, at(line)));
  context.flight = { ...flightOf(number), from: airport(from), departure };
  context.part = part ? Number(part) : undefined;
}

function noteEnd({ type, part, announced, listed }: ListContext, line: Line, report: Report): void {
  const ended = END_MARK.exec(line.text)?.[1];
  if (ended ? Number(ended) !== (part ?? 1) : !line.text.endsWith(type)) {
    report(error('control-reference', `Expected END${type} or ENDPART${part ?? 1}, found ${line.text}`, at(line)));
  }
  // A group's count covers all parts, and in an ADL it is the new total, not the number of changes.
  if (type === 'PNL' && !ended && (part ?? 1) === 1 && announced !== listed)
    report(
      warning(
        'record-count',
        `Expected names for the ${announced} seats that the groups count, found ${listed}`,
        at(line),
      ),
    );
}

function role({ head, group }: ListContext, text: string): Role {
  const first = text.charAt(0);
  if (first === 'E' && END_MARK.test(text)) return 'ends';
  if (head.length === 0 || first === '-') return 'heads';
  if (text.length === 3 && (text === 'NIL' || lookUp(ACTIONS, text))) return 'heads';
  if (!group) return /^\d{1,3}[A-Z][A-Z -]+\//.test(text) ? 'starts' : 'heads';
  return first === '.' ? 'continues' : 'starts';
}

function note(context: ListContext, line: Line, report: Report): void {
  const { text } = line;
  if (context.head.length === 0) noteFlight(context, line, report);
  if (END_MARK.test(text)) noteEnd(context, line, report);
  else if (lookUp(ACTIONS, text)) context.section = text;
  else if (text[0] === '-') {
    const [, destination, seats, bookingClass] = GROUP_LINE.exec(text) ?? [];
    if (!destination)
      report(error('unreadable-syntax', 'Expected a group line such as -OPO03Y, found other text', at(line)));
    context.group = { text: destination ? text : '', destination, bookingClass };
    context.section = undefined;
    context.announced += Number(seats ?? 0);
  } else if (!context.group) context.head = appended(context.head, line, maskUnparsed(text));
}

/** What the names under one group line and section have in common. */
function readShared({ heading, context }: Above<ListContext>, end: string | undefined) {
  const { type, head, flight, part, group, section } = context;
  const fields = headingFields(heading);
  for (const [i, values] of head.entries()) fields.push({ tag: i === 0 ? type : 'header', values });
  if (group) fields.push({ tag: 'group', values: group.text });
  if (section) fields.push({ tag: 'section', values: section });
  const endField: SourceRecord | undefined = end ? { tag: 'end', values: end } : undefined;
  return {
    fields,
    endField,
    action: lookUp(ACTIONS, section) ?? (type === 'PNL' ? ('original' as const) : undefined),
    flight: { ...flight, to: airport(group?.destination) },
    header: headerOf(heading, undefined, part, end === undefined ? undefined : !end.includes('PART')),
  };
}

export function listGrammar(): Grammar<ListContext> {
  const sharedBy = onceForAll(readShared);
  return {
    expected: 'PNL or ADL',

    begin: (type) => (isList(type) ? { type, head: [], announced: 0, listed: 0 } : undefined),

    // The table of available seats has a line of airports, which may be just Adelaide or Pantelleria.
    owns: ({ head, group }) => !group && head.at(-1) === 'AVAIL',

    role,

    note,

    transaction(context, { lines }, above) {
      const issues: Issue[] = [];
      const name = readName(lines[0], issues);
      context.listed += name.partySize || 0;
      if (!context.group)
        issues.push(error('missing-record', 'Expected a group line above the name, found none', at(lines[0])));
      if (context.type === 'ADL' && !context.section)
        issues.push(error('missing-record', 'Expected ADD, DEL or CHG above the name, found none', at(lines[0])));
      const today = context.flight?.departure;
      // Only travel documents can be doubted, and an item that has them is read at once for its warnings.
      const own: SourceRecord[] = [];
      const read = (): TravellerRecord =>
        toTraveller(name, readElements(name, lines, own), today, (code, message) => {
          if (!issues.some((issue) => issue.message === message)) issues.push(warning(code, message, at(lines[0])));
        });
      const early = lines.some(({ text }) => text.includes('DOC') || text.includes('.RN')) ? read() : undefined;
      return {
        issues,
        build(end) {
          const { fields: shared, endField, action, flight, header } = sharedBy(above, end);
          const fields = shared.slice();
          fields.push({ tag: 'name', values: name.written });
          const record = early ?? read();
          for (const field of own) fields.push(field);
          if (endField) fields.push(endField);
          record.action = action;
          record.flight = flight;
          record.embarkation = flight.from?.code;
          record.debarkation = flight.to?.code;
          record.bookingClass = above.context.group?.bookingClass;
          record.header = header;
          return {
            type: 'traveller',
            messageType: above.context.type,
            subject: record.locator ?? flight.number,
            record,
            fields,
          };
        },
      };
    },

    owes: ({ type, part }) => `END${type} or ENDPART${part ?? 1}`,
  };
}
