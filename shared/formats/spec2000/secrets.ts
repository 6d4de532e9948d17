import { Unreadable } from '../kit/issues.ts';
import { fault, label } from './edits.ts';
import { type Element, isSecret, type Site } from './elements.ts';

const FORMS: Record<string, RegExp> = {
  RTC: /^\d\d$/,
  TTC: /^[A-Z]$/,
  SPL: /^[A-Z0-9]{5}$/,
  TRC: /^[A-Z0-9]{3,5}$/,
  CTN: /^[^ ]{1,32}$/,
  TRD: /^[\dO]{6}$/,
  DCD: /^[\dO]{6}$/,
  PFD: /^[\dO]{6}$/,
};

/**
 * The elements of a header or command line that are safe to keep. A password stands among them, and damage can move
 * it anywhere, so whatever is not exactly as expected is dropped unseen, and no setting tolerates it.
 */
export function guardHeader(
  elements: readonly Element[],
  allowed: readonly string[],
  severity: 1 | 3,
  site: Site,
): Element[] {
  const kept: Element[] = [];
  let strangers = 0;
  for (const { tei, value } of elements) {
    if (!allowed.includes(tei) || kept.some((other) => other.tei === tei)) strangers++;
    else if (isSecret(tei)) {
      if (!/^[A-Z0-9]{8}$/i.test(value))
        fault(
          site,
          severity,
          'invalid-field',
          `Expected 8 letters or digits in ${label(tei)}, found another form`,
          tei,
        );
      kept.push({ tei, value: '' });
    } else if (FORMS[tei]?.test(value)) kept.push({ tei, value });
    else {
      fault(site, severity, 'unreadable-syntax', `Expected a well-formed ${label(tei)}, found another form`, tei);
      kept.push({ tei, value: '' });
    }
  }
  if (strangers > 0)
    fault(
      site,
      severity,
      'unreadable-syntax',
      `Expected only ${allowed.join(', ')}, each once, found something else too`,
    );
  return kept;
}

const OWN_ELEMENT = /(?:^|\/) *(?:ACC|SEC) +([A-Z0-9]{8}) *(?=\/|$)/i;
const OWN_ELEMENTS = new RegExp(OWN_ELEMENT, 'gi');

/** What only the first pass keeps. It stays in memory, or in a checkpoint under the raw key. */
export interface Watched {
  password?: string;
}

/** Refuses a file that repeats a password outside its own element, as when a piece of a header lands in a record. */
export function createPasswordWatch(watched: Watched | undefined): (text: string, offset: number) => void {
  return (text, offset) => {
    if (!watched) return;
    const latest = text.includes('ACC ') || text.includes('SEC ') ? OWN_ELEMENT.exec(text)?.[1] : undefined;
    // One of digits or letters alone can be a part number or a word by chance.
    if (latest && /\d/.test(latest) && /\D/.test(latest)) watched.password = latest;
    const { password } = watched;
    if (password && text.includes(password) && text.replace(OWN_ELEMENTS, '').includes(password))
      throw new Unreadable(
        'unreadable-syntax',
        'Expected the access code only in its own element, found it in other text',
        { offset },
      );
  };
}
