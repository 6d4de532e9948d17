// Cargo networks send Cargo-IMP in an EDIFACT interchange. The whole text stands as one segment between UNH and UNT.
import { quote } from '../../formats/kit/issues.ts';
import { LIMITS, tooLarge } from '../../formats/kit/limits.ts';
import { type Source, slices } from '../source.ts';
import { damaged, fromLatin1, type Member } from './layer.ts';

const DEFAULT_ADVICE = ":+.? '";
const PADDING = /^[\x00-\x20\xef\xbb\xbf]+/;
const literal = (character: string): string => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`;

/** The patterns for the six service characters of a UNA. */
function syntaxOf(advice: string) {
  const [component = '', element = '', , release = '', , terminator = ''] = advice;
  const [e, r, t] = [literal(element), release === ' ' ? '(?!)' : literal(release), literal(terminator)];
  return {
    element,
    segmentEnd: new RegExp(`(?<!${r})${t}`, 'g'),
    // Senders do not always release an apostrophe in the text, so it ends only where the UNT begins.
    textEnd: new RegExp(`${t}(?=\\s{0,8}UN[THZ]${e})`, 'g'),
    released: new RegExp(`${r}(${literal(component)}|${e}|${r}|${t})`, 'g'),
  };
}

async function* messages(source: Source): AsyncGenerator<Uint8Array> {
  let syntax = syntaxOf(DEFAULT_ADVICE);
  let expected: 'UNB' | 'UNH' | 'text' | 'UNT' = 'UNB';
  let [interchange, message, count] = ['', '', 0];
  let [text, offset, searched] = ['', 0, 0];

  function agree(what: string, stated: string | undefined, actual: string): void {
    if (stated?.replace(/^0+(?=.)/, '') !== actual.replace(/^0+(?=.)/, ''))
      throw damaged(`Expected ${quote(actual)} as ${what} around Cargo-IMP, found ${quote(stated ?? '')}`, offset);
  }

  function onSegment([tag = '', ...values]: string[]): typeof expected {
    if (tag === 'UNZ' && expected === 'UNH') {
      agree('the message count of the UNZ', values[0], String(count));
      agree('the reference of the UNZ', values[1], interchange);
      syntax = syntaxOf(DEFAULT_ADVICE);
      return 'UNB';
    }
    if (tag !== expected) throw damaged(`Expected a ${expected} around Cargo-IMP, found another segment`, offset);
    if (tag === 'UNB') [interchange, count] = [values[4] ?? '', 0];
    if (tag === 'UNT') agree('the reference of the UNT', values[1], message);
    if (tag !== 'UNH') return 'UNH';
    if (!values[1]?.startsWith('CIM'))
      throw damaged(`Expected only Cargo-IMP in this file, found ${quote(values[1] ?? '')}. Send it by itself`, offset);
    [message, count] = [values[0] ?? '', count + 1];
    return 'text';
  }

  function skip(length: number): void {
    [text, offset, searched] = [text.slice(length), offset + length, 0];
  }

  function* cut(): Generator<string> {
    for (;;) {
      if (searched === 0) skip(PADDING.exec(text)?.[0].length ?? 0);
      if (expected === 'UNB' && text.startsWith('UNA')) {
        if (text.length < 9) return;
        syntax = syntaxOf(text.slice(3, 9));
        skip(9);
        continue;
      }
      const pattern = expected === 'text' ? syntax.textEnd : syntax.segmentEnd;
      pattern.lastIndex = Math.max(0, searched - 16);
      const end = pattern.exec(text)?.index;
      searched = text.length;
      if (end === undefined) return;
      const content = text.slice(0, end);
      if (expected === 'text')
        yield `${content.replace(syntax.released, '$1')}${/[\r\n]$/.test(content) ? '' : '\r\n'}`;
      expected = expected === 'text' ? 'UNT' : onSegment(content.replace(/[\r\n]/g, '').split(syntax.element));
      skip(end + 1);
    }
  }

  for await (const chunk of source.read(0, source.size)) {
    for (const slice of slices(chunk, 256 * 1024)) {
      text += slice;
      yield fromLatin1([...cut()].join(''));
      if (text.length > LIMITS.transactionBytes) throw tooLarge('A message', LIMITS.transactionBytes, offset);
    }
  }
  if (expected !== 'UNB' || text !== '')
    throw damaged('Expected the UNZ that closes the envelope around Cargo-IMP, found the end of the file', offset);
}

export async function* openCargoEnvelope(source: Source): AsyncGenerator<Member> {
  yield { bytes: messages(source) };
}
