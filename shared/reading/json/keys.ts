/** A member's name as `,"name":`, ready to be written eight bytes at a time, with the names that came after it before. */
export interface Key {
  name: string;
  /** In bytes. It is 0 for a name that must be spelt out: a long one, or one that JSON escapes. */
  length: number;
  head: number;
  middle: number;
  tail: number;
  next: Key | undefined;
  otherNext: Key | undefined;
  /** What stands before the first name of this member's own value. */
  opening: Key | undefined;
}

export const KEY_BYTES = 24;

/** Some names are the sender's, so there is no end to them. */
const MOST_KEYS = 4096;

const KEYS = new Map<string, Key>();

export function newKey(name = ''): Key {
  const bytes = Buffer.alloc(KEY_BYTES);
  const written = `,"${name}":`;
  // No eight bytes of ASCII make a NaN, the one kind of double that may change on its way.
  const length = written.length <= KEY_BYTES && /^[\w-]*$/.test(name) ? bytes.write(written) : 0;
  const [head, middle, tail] = [bytes.readDoubleLE(0), bytes.readDoubleLE(8), bytes.readDoubleLE(16)];
  return { name, length, head, middle, tail, next: undefined, otherNext: undefined, opening: undefined };
}

/** Needs room for `KEY_BYTES`, and gives the position after the key. */
export function putKey(view: DataView, at: number, key: Key): number {
  view.setFloat64(at, key.head, true);
  if (key.length > 8) {
    view.setFloat64(at + 8, key.middle, true);
    view.setFloat64(at + 16, key.tail, true);
  }
  return at + key.length;
}

const SPELT_OUT: Key = newKey(' ');

function learn(last: Key, name: string): Key {
  let key = KEYS.get(name);
  if (!key) {
    if (KEYS.size === MOST_KEYS) return SPELT_OUT;
    key = newKey(name);
    KEYS.set(name, key);
  }
  last.otherNext = last.next;
  last.next = key;
  return key;
}

/** Events are much alike, so a name nearly always follows one that it has followed before, and needs no looking up. */
export function keyAfter(last: Key, name: string): Key {
  const { next } = last;
  if (next !== undefined && next.name === name) return next;
  const { otherNext } = last;
  return otherNext !== undefined && otherNext.name === name ? otherNext : learn(last, name);
}
