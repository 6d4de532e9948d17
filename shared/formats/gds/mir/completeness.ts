import type { Issue } from '../../../../events/event.ts';
import { passedOver } from '../../kit/document-proof.ts';
import { error, quote, warning } from '../../kit/issues.ts';
import { at, type RawRecord } from '../common/reader.ts';
import { COUNTED, columnsOf, HEADER, hasLayout } from './layouts.ts';
import { type Item, type Mir, moreOf } from './sections.ts';

/** The stated size counts one byte for each line end, then an empty line and the form feed. */
const CLOSING_BYTES = 2;

/** The last field that a line must reach. */
const MANDATORY: Record<string, string | undefined> = {
  'T5 5': 'LSN',
  A02: 'FIN',
  A04: 'DCC',
  A05: 'DCC',
  A07: 'TTA',
  A10: 'DOI',
  'A10 amounts': 'OTF',
  A11: 'REF',
  A19: 'MPD',
  A23: 'DOI',
  'A23 RA': 'RAA',
  'A23 FP1': 'AMT',
  A29: 'TTA',
};

/** Sections that hold one line for each thing counted, and that money depends on. */
const EXACT = new Set(['A02', 'A04', 'A07', 'A10', 'A11']);

const COUNTS = Object.entries(COUNTED).map(([name, sections]) => ({ name, sections }));

/** Where the record stops before a mandatory field is complete. */
function unfinishedField(mir: Mir): string | undefined {
  if (mir.headers.length < HEADER.length) return 'the header';
  const item = mir.items.at(-1);
  const last = item?.more.at(-1) ?? item ?? mir.headers.at(-1);
  const name = last?.tag === 'A11' && last.values.TYP === 'CC' ? 'CCN' : MANDATORY[last?.tag ?? ''];
  const field = name && last && columnsOf(last.tag)?.layout.byName[name]?.[0];
  if (!field) return undefined;
  const label = last.tag.startsWith('T5') || last.tag === 'A10 amounts' ? 0 : last.tag.endsWith('FP1') ? 4 : 3;
  // Blanks at the end of a finished line may have been trimmed, but an amount stands to the right.
  const isWhole =
    last.line.bytes.length >= label + field.end || (!last.line.isUnfinished && !/TTA|RAA|REF|LSN|OTF/.test(name));
  return isWhole ? undefined : `${last.tag} ${name}`;
}

/** A wrong size, a wrong count and a lost form feed are each common in whole records. Only together do they mean a cut. */
export function checkCompleteness({ lines, isClosed }: RawRecord, mir: Mir, issues: Issue[]): Issue | undefined {
  const { header, items, first } = mir;
  const end = at(lines.at(-1) ?? first);
  const stated = Number(header('SZE'));
  const size = lines.reduce((bytes, line) => bytes + line.bytes.length + 1, CLOSING_BYTES);
  const lacking: string[] = [];
  for (const { name, sections } of COUNTS) {
    const counted = Number(header(name) ?? 0);
    let found = 0;
    for (const section of sections) found += mir.of(section).length;
    if (found === counted) continue;
    const section = sections[0] ?? '';
    const isLast = !isClosed && items.at(-1)?.section === section && /A1[245]/.test(section);
    if (found < counted && (found === 0 || EXACT.has(section) || isLast)) lacking.push(section);
    if (EXACT.has(section) || (found === 0 && counted > 0))
      issues.push(
        warning(
          'record-count',
          `Expected ${quote(header(name) ?? '')} items of ${section} as the header counts, found ${found}`,
          at(first, 'T5', name),
        ),
      );
  }
  // The header does not count the section that a refund or an EMD consists of.
  const command = header('IN12');
  if ((command === 'R' || command === 'C') && !moreOf(mir.of('A23').at(-1), 'RA').RAA) lacking.push('A23');
  if ((command === 'F' || command === 'I') && mir.of('A29').length === 0) lacking.push('A29');

  const field = unfinishedField(mir);
  if (field) return error('cut-off-record', `Expected a whole MIR, found its end inside ${field}`, end);
  if (size < stated && lacking.length > 0)
    return error(
      'cut-off-record',
      `Expected ${stated} bytes, found ${size} and no complete ${lacking.join(', ')}`,
      end,
    );
  if (size !== stated)
    issues.push(
      warning('record-length', `Expected ${stated} bytes as the header states, found ${size}`, at(first, 'T5', 'SZE')),
    );
  if (!isClosed) issues.push(warning('missing-trailer', 'Expected a form feed at the end of the MIR, found none', end));
  return undefined;
}

export function checkSections({ items }: Mir, issues: Issue[]): void {
  const unknown: string[] = [];
  let hasFares = false;
  let previous = '';
  for (const { section, line } of items) {
    if (!hasLayout(section) && !unknown.includes(section)) {
      issues.push(warning('unknown-record', `The section ${section} has no known layout`, at(line, section)));
      unknown.push(section);
    }
    // Two records run together would give the second one's tickets the first one's airline and fare.
    if (section === 'A02' && previous > 'A03' && hasFares)
      issues.push(
        error(
          'unreadable-syntax',
          `Expected passengers before the fares, found one after ${previous}`,
          at(line, section),
        ),
      );
    hasFares ||= section === 'A07';
    previous = section;
  }
}

/** The commands that make events of a section, or that list it as part of a booking. */
const READ_BY: Record<string, string | undefined> = { A23: 'RCD', A29: 'HLBEGXFIZDANJ', A26: '', A28: '' };

/** Names the sections that can hold money, and from which no record takes it. */
export function checkPassedOver(mir: Mir, issues: Issue[]): void {
  const command = mir.header('IN12') ?? '?';
  const warn = (item: Item | undefined, what: string): void => {
    if (item) issues.push(passedOver(what, at(item.line, item.section)));
  };
  for (const section in READ_BY)
    if (mir.of(section).length > 0 && !READ_BY[section]?.includes(command))
      warn(mir.of(section)[0], `The section ${section}`);
  warn(
    mir.of('A16').find(({ tag }) => tag === 'A16'),
    'An A16 item of a type with no known layout',
  );
  const fares = mir.of('A07');
  if (fares.length < 2 || !'HLBEGX'.includes(command)) return;
  const used = new Set(['00', ...mir.of('A02').map((passenger) => passenger.code('FIN'))]);
  warn(
    fares.find((fare) => !used.has(fare.code('FSI'))),
    'An A07 fare that belongs to no passenger',
  );
}
