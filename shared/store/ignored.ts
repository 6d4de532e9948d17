// The names in an inbox that are no drops.
import { INBOX, TEMPORARY_ENDINGS } from './keys.ts';

const TEMPORARY = new RegExp(`^\\.|^~\\$|\\.(?:${TEMPORARY_ENDINGS.join('|')})$`, 'i');
const MARKER = /\.(?:done|ok|ready|rdy|complete|trg|trigger|md5|sha1|sha256|sha512)$|^_SUCCESS$/i;

export const nameOf = (key: string): string => key.slice(key.lastIndexOf('/') + 1);

/** The partner comes from the key, never from the content. */
export const partnerOf = (key: string): string | undefined =>
  /^([a-z0-9][a-z0-9_-]{0,62})\//.exec(key.slice(INBOX.length))?.[1];

/** Hidden files, and the names that clients write under before they rename. */
export const isTemporary = (name: string): boolean => TEMPORARY.test(name);

/** Senders put such a file beside another, to say that it is complete. */
export const isMarker = (name: string): boolean => MARKER.test(name);

/** `*` stands for any text and `?` for one character, in any case. It takes no longer than name times pattern. */
export function matches(pattern: string, name: string): boolean {
  const [wanted, text] = [[...pattern.toLowerCase()], [...name.toLowerCase()]];
  let [at, star, resume] = [0, -1, 0];
  for (let i = 0; i < text.length; ) {
    if (wanted[at] === '*') [star, resume] = [at++, i];
    else if (wanted[at] === '?' || wanted[at] === text[i]) [at, i] = [at + 1, i + 1];
    else if (star >= 0) [at, i] = [star + 1, ++resume];
    else return false;
  }
  return wanted.slice(at).every((character) => character === '*');
}

/** Folder markers and temporary names, whoever sends them. */
export const isIgnored = (key: string): boolean =>
  !key.startsWith(INBOX) || key.endsWith('/') || isTemporary(nameOf(key));

/** Some systems give their data a marker's ending, so a marker is passed over only if it is empty or the partner lists it. */
export const isIgnoredName = (name: string, size: number, listed: readonly string[] = []): boolean =>
  isTemporary(name) || (size === 0 && isMarker(name)) || listed.some((pattern) => matches(pattern, name));
