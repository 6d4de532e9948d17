/** The service characters of an interchange, as bytes. An empty one is not in use. */
export interface Syntax {
  element: string;
  component: string;
  repetition: string;
  release: string;
  /** Empty when any line end closes a segment. */
  terminator: string;
  /** The character set that the interchange declares. */
  charset?: string;
}

/** A simple element, the components of a composite, the occurrences of a repeated one, or binary data. */
export type Element = string | string[] | { repeats: (string | string[])[] } | { base64: string };

/** All that it takes to turn the bytes of a segment into its values. */
export interface Spelling extends Syntax {
  /** What each byte means to `splitPlain`. */
  kinds: Int16Array | undefined;
  /** How to decode the values of this segment. */
  decoderFor(bytes: string): (value: string) => string;
  /** Drops passwords and masks card fields, in place. */
  conceal(tag: string, elements: Element[]): void;
  /** The element, from 1, at which free text begins. It may run on over the rest, and into the next such segment. */
  textFrom(tag: string): number | undefined;
  /** The tag of the interchange header. */
  header: string;
}

/** Some senders wrap their lines at a fixed width, wherever that falls. */
export const unwrapped = (text: string): string => text.replace(/[\r\n]/g, '');
