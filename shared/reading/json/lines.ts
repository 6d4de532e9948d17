import type { SourceRecord, TransactionEvent } from '../../../events/event.ts';
import { RowValues } from '../../formats/kit/fixed-width.ts';
import { NamedValues } from '../../formats/kit/named-values.ts';
import { KEY_BYTES, type Key, keyAfter, newKey, putKey } from './keys.ts';
import { createRowWriter } from './rows.ts';

/** The object that last stood at one place in a line, and where its bytes are. */
interface Place {
  value: object | undefined;
  start: number;
  end: number;
  /** Absent where places are no longer told apart. */
  members: Place[] | undefined;
  depth: number;
}

/** Deep enough for the members of an event's `record` and `fields`. */
const REMEMBERED_DEPTH = 3;
const REMEMBERED_MEMBERS = 256;
const SHORT_COPY = 160;
const BUFFER_BYTES = 512 * 1024;

const [TAG, VALUES] = [newKey('tag'), newKey('values')];

const emptyPlace = (depth: number): Place => ({
  value: undefined,
  start: 0,
  end: 0,
  members: depth < REMEMBERED_DEPTH ? [] : undefined,
  depth,
});

const isKnown = (places: readonly Place[], member: number, value: unknown): boolean =>
  member < places.length && value !== undefined && places[member]?.value === value;

export interface JsonLines {
  /** Gives the bytes that now wait to be taken. */
  add(value: object): number;
  /** The same, quicker, for an event as `readPart` gives it: its id must be that of its file, a dash and its index. */
  addEvent(event: TransactionEvent): number;
  /** The lines so far. The next `add` writes over them. */
  take(): Buffer;
}

/**
 * Writes plain objects as the UTF-8 of `JSON.stringify`, one a line. Events share their headers with the event
 * before, so an object that comes again in the same place is copied rather than written: it must not have changed.
 */
export function createJsonLines(): JsonLines {
  // The buffer is never replaced, so the engine compiles its address and size into the functions below.
  const bytes = Buffer.allocUnsafeSlow(BUFFER_BYTES);
  const view = new DataView(bytes.buffer);
  const lastKeyAt = BUFFER_BYTES - KEY_BYTES;
  const writeRow = createRowWriter(bytes, view);
  const opening = newKey();
  let root = emptyPlace(0);
  let length = 0;
  /** Of the event that is being written. */
  let data: TransactionEvent['data'] | undefined;
  let fieldsPlace: Place | undefined;
  /** The file id that was last written into an event's id, and where its bytes are. */
  const lastId = { text: '', start: 0, end: 0 };
  /** The lines that came before those in the buffer, once one did not fit. */
  let spilled: Buffer[] = [];
  let spilledBytes = 0;

  // Each function writes at `at`, and gives the position after. The buffer ignores what is written past its end.

  const writeEscaped = (at: number, text: string): number => {
    const json = JSON.stringify(text);
    if (at < BUFFER_BYTES) bytes.write(json, at);
    return at + Buffer.byteLength(json);
  };

  const writeString = (at: number, text: string): number => {
    const { length } = text;
    // It turns negative at a control character, at one past ASCII, at a quote and at a backslash.
    let odd = 0;
    for (let i = 0; i < length; i++) {
      // Strings of every inner kind come here, so `text.charCodeAt` would be looked up anew for each character.
      const code = String.prototype.charCodeAt.call(text, i);
      odd |= (code - 0x20) | (0x7e - code) | ((code ^ 0x22) - 1) | ((code ^ 0x5c) - 1);
      bytes[at + 1 + i] = code;
    }
    if (odd < 0) return writeEscaped(at, text);
    bytes[at] = 0x22; // "
    bytes[at + 1 + length] = 0x22;
    return at + length + 2;
  };

  /** A whole number from 0 to 2³¹ - 1. */
  const writeCount = (at: number, count: number): number => {
    let end = at + 1;
    for (let power = 10; power <= count; power *= 10) end++;
    for (let i = end - 1, rest = count; i >= at; i--, rest = (rest / 10) | 0) bytes[i] = 0x30 + (rest % 10);
    return end;
  };

  const writeWord = (at: number, value: unknown): number => {
    if (typeof value === 'number' && value >= 0 && (value | 0) === value) return writeCount(at, value);
    const word = typeof value === 'boolean' || Number.isFinite(value) ? `${value}` : 'null';
    for (let i = 0; i < word.length; i++) bytes[at + i] = word.charCodeAt(i);
    return at + word.length;
  };

  const writeKey = (at: number, key: Key, name: string): number => {
    if (key.length > 0 && at <= lastKeyAt) return putKey(view, at, key);
    bytes[at] = 0x2c; // ,
    const end = writeString(at + 1, name);
    bytes[end] = 0x3a; // :
    return end + 1;
  };

  const copy = (at: number, start: number, end: number): number => {
    // The engine's own copy takes as long to set out as this loop does for a short stretch.
    if (end - start > SHORT_COPY || at + SHORT_COPY + 4 > BUFFER_BYTES) bytes.copyWithin(at, start, end);
    else for (let i = 0; i < end - start; i += 4) view.setInt32(at + i, view.getInt32(start + i, true), true);
    return at + end - start;
  };

  const writeId = (at: number, { file, index }: TransactionEvent['data']): number => {
    const dash = file.id === lastId.text ? copy(at, lastId.start, lastId.end) : writeString(at, file.id) - 1;
    if (file.id !== lastId.text) Object.assign(lastId, { text: file.id, start: at, end: dash });
    bytes[dash] = 0x2d; // -
    const end = writeCount(dash + 1, index);
    bytes[end] = 0x22;
    return end + 1;
  };

  /** Anything but a string, as the member with this number of what stands at `parent`. */
  const writeMember = (at: number, value: unknown, key: Key, parent: Place | undefined, member: number): number => {
    if (typeof value !== 'object' || value === null) return writeWord(at, value);
    let place: Place | undefined;
    if (parent?.members !== undefined && member < REMEMBERED_MEMBERS) {
      while (parent.members.length <= member) parent.members.push(emptyPlace(parent.depth + 1));
      place = parent.members[member] as Place;
      if (place.value === value) return copy(at, place.start, place.end);
    }
    const end = Array.isArray(value)
      ? writeList(at, value, key, place)
      : parent !== undefined && parent === fieldsPlace
        ? writeSource(at, value as SourceRecord)
        : writeObject(at, value, key, place);
    if (place !== undefined) {
      place.value = value;
      place.start = at;
      place.end = end;
    }
    return end;
  };

  // Every member is written after a comma, and the opening bracket then takes the place of the first.

  const writeList = (start: number, list: readonly unknown[], key: Key, place: Place | undefined): number => {
    const members = place?.members;
    if (list === data?.fields) fieldsPlace = place;
    let at = start;
    for (let member = 0; member < list.length; member++) {
      const value = list[member];
      bytes[at++] = 0x2c; // ,
      if (typeof value === 'string') at = writeString(at, value);
      else if (members !== undefined && isKnown(members, member, value)) {
        // Neighbours that were written together are copied together.
        const first = members[member] as Place;
        let { end } = first;
        while (isKnown(members, member + 1, list[member + 1]) && members[member + 1]?.start === end + 1)
          ({ end } = members[++member] as Place);
        at = copy(at, first.start, end);
      } else at = writeMember(at, value, key, place, member);
    }
    if (at === start) at++;
    bytes[start] = 0x5b; // [
    bytes[at] = 0x5d; // ]
    return at + 1;
  };

  /** An entry of an event's `fields`. They are most of its objects, and all have the same two members. */
  const writeSource = (start: number, { tag, values }: SourceRecord): number => {
    const afterTag = writeString(writeKey(start, TAG, 'tag'), tag);
    const at = writeKey(afterTag, VALUES, 'values');
    const end =
      typeof values === 'string'
        ? writeString(at, values)
        : Array.isArray(values)
          ? writeList(at, values, VALUES, undefined)
          : writeObject(at, values, VALUES, undefined);
    bytes[start] = 0x7b; // {
    bytes[end] = 0x7d; // }
    return end + 1;
  };

  const writeNamed = (start: number, { names, values }: NamedValues, outer: Key): number => {
    outer.opening ??= newKey();
    let key = outer.opening;
    let at = start;
    for (let i = 0; i < names.length; i++) {
      const name = names[i] as string;
      const value = values[i];
      key = keyAfter(key, name);
      if (value) at = writeString(writeKey(at, key, name), value);
    }
    if (at === start) at++;
    bytes[start] = 0x7b; // {
    bytes[at] = 0x7d; // }
    return at + 1;
  };

  const writeObject = (start: number, object: object, outer: Key, place: Place | undefined): number => {
    if (object instanceof RowValues) {
      const end = writeRow(start, object.row);
      return end < 0 ? writeObject(start, object.toJSON(), outer, undefined) : end;
    }
    if (object instanceof NamedValues) return writeNamed(start, object, outer);
    outer.opening ??= newKey();
    let key = outer.opening;
    let at = start;
    let member = -1;
    const own = place === root ? data : undefined;
    for (const name in object) {
      const value = (object as Record<string, unknown>)[name];
      member++;
      if (value === undefined) continue;
      key = keyAfter(key, name);
      at = writeKey(at, key, name);
      if (typeof value !== 'string') at = writeMember(at, value, key, place, member);
      else at = own && name === 'id' ? writeId(at, own) : writeString(at, value);
    }
    if (at === start) at++;
    bytes[start] = 0x7b; // {
    bytes[at] = 0x7d; // }
    return at + 1;
  };

  function takeBuffer(): Buffer {
    const lines = bytes.subarray(0, length);
    length = 0;
    root = emptyPlace(0);
    lastId.text = '';
    return lines;
  }

  function add(value: object): number {
    fieldsPlace = undefined;
    const end = writeObject(length, value, opening, root);
    if (end < BUFFER_BYTES) {
      bytes[end] = 0x0a;
      length = end + 1;
    } else {
      const lines = Buffer.concat([takeBuffer(), Buffer.from(`${JSON.stringify(value)}\n`)]);
      spilled.push(lines);
      spilledBytes += lines.length;
    }
    return spilledBytes + length;
  }

  return {
    add(value) {
      data = undefined;
      return add(value);
    },
    addEvent(event) {
      data = event.data;
      return add(event);
    },
    take() {
      const lines = spilled.length === 0 ? takeBuffer() : Buffer.concat([...spilled, takeBuffer()]);
      spilled = [];
      spilledBytes = 0;
      return lines;
    },
  };
}
