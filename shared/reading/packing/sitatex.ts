// SITATEX saves a Type B message under label lines. This gives it the envelope that it had on the network.
import { splitLines } from '../../formats/kit/lines.ts';
import { type Source, slices } from '../source.ts';
import { damaged, fromLatin1, type Member } from './layer.ts';

type Labels = Map<string, string[]>;

const LABEL = /^=([A-Z][A-Z ]{2,30}?)\s*$/;
/** Within a message's text, only these begin the next message. */
const KNOWN = ['HEADER', 'PRIORITY', 'DESTINATION TYPE B', 'ORIGIN', 'DBLSIG', 'MSGID', 'SUBJECT', 'SMI', 'TEXT'];
const ADDRESSES_A_LINE = 8;
const MOST_LABEL_LINES = 200;

function envelopeOf(labels: Labels, firstLine: string): string[] {
  const first = (label: string): string => labels.get(label)?.[0] ?? '';
  const addresses = (labels.get('DESTINATION TYPE B') ?? []).map((line) => line.split(',')[1]?.trim() ?? line);
  const lines: string[] = [];
  for (let at = 0; at < addresses.length; at += ADDRESSES_A_LINE)
    lines.push(`${at === 0 ? first('PRIORITY') : ''} ${addresses.slice(at, at + ADDRESSES_A_LINE).join(' ')}`.trim());
  if (first('ORIGIN')) lines.push(`.${first('ORIGIN')} ${first('MSGID')}`.trim());
  const identifier = first('SMI');
  const isRepeated = firstLine.trim() === identifier || firstLine.startsWith(`${identifier}/`);
  return identifier && !isRepeated ? [...lines, identifier] : lines;
}

async function* messages(source: Source): AsyncGenerator<Uint8Array> {
  let output: string[] = [];
  /** Absent within a message's text. */
  let labels: Labels | undefined;
  let [current, count] = ['', 0];

  const reader = splitLines(0, (line, offset) => {
    const label = LABEL.exec(line)?.[1];
    const isInText = !labels || current === 'TEXT';
    if (label && (!isInText || KNOWN.includes(label))) {
      if (labels && (current === 'TEXT' || labels.has(label)))
        throw damaged('Expected the text of a SITATEX message, found the labels of the next one', offset);
      if (!labels) [labels, count] = [new Map(), 0];
      labels.set(label, []);
      current = label;
    } else if (!labels) output.push(line);
    else if (line.trim() === '') return;
    else if (isInText) {
      output.push(...envelopeOf(labels, line), line);
      labels = undefined;
    } else labels.get(current)?.push(line.trim());
    if (labels && ++count > MOST_LABEL_LINES)
      throw damaged(`Expected the label =TEXT within ${MOST_LABEL_LINES} lines, found none`, offset);
  });

  function take(): Buffer {
    const bytes = fromLatin1(output.map((line) => `${line}\r\n`).join(''));
    output = [];
    return bytes;
  }

  let last = '';
  for await (const chunk of source.read(0, source.size)) {
    for (const text of slices(chunk)) {
      reader.write(text);
      last = text;
    }
    yield take();
  }
  reader.end();
  if (labels) throw damaged('Expected the text of a SITATEX message, found the end of the file', source.size);
  // A last line that has no end gets none, since that may tell a reader that the file was cut off.
  const rest = take();
  yield /[\r\n]$/.test(last) ? rest : rest.subarray(0, -2);
}

export async function* openSitatex(source: Source): AsyncGenerator<Member> {
  yield { bytes: messages(source) };
}
