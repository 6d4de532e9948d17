// A layout once it has been loaded: plain JSON, with every name turned into a position in a list. Stacks store it in this
// form, so a later release may add members but must keep reading these.
import type { RecordType } from '../../../events/names.ts';

/** From 0, and without `to`. In a row of cells `from` is the cell, and in a table it is a place in `Layout.columns`. */
export interface Place {
  from: number;
  to?: number;
}

export interface Field {
  name: string;
  at: Place;
  type: 'text' | 'int' | 'decimal' | 'overpunch' | 'packed' | 'date' | 'time';
  /** Implied decimal places. */
  places?: number;
  pattern?: string;
  sign?: { at: Place; negative: string[]; positive?: string[] };
  mask?: 'card' | 'text' | 'drop';
  isRequired?: boolean;
  /** What the sender writes for "no value". */
  empty?: string[];
  /** The length to which digits are filled with leading zeros. */
  pad?: number;
}

export interface Ref {
  record: number;
  field: number;
}

/** Text and fields, to be joined. */
export type Template = (string | Ref)[];

export interface Leaf {
  kind: 'leaf';
  path: string;
  template: Template;
  codes?: Record<string, string>;
  otherwise?: string;
  as: 'string' | 'integer' | 'number' | 'boolean';
  /** What the record's schema asks, where the field's type does not already ensure it. */
  allowed?: string[];
  pattern?: string;
  isNegated?: boolean;
  /** Some of its fields could be empty and others not, with no error to say so. */
  mayBeTorn?: boolean;
}

export interface Shape {
  kind: 'object';
  members: [name: string, node: MappingNode][];
  required: string[];
}

export interface List {
  kind: 'list';
  /** With `each`, an item is made for every record of that type in the transaction. */
  items: { each?: number; node: MappingNode }[];
}

export type MappingNode = Leaf | Shape | List;

export interface TransactionRule {
  type: RecordType;
  subject?: Template;
  mapping: Shape;
  groupBy?: number[];
}

export interface RecordLayout {
  name: string;
  /** Empty for the record that takes whatever no tag fits. */
  tags: string[];
  fields: Field[];
  opens?: string;
  closes?: string;
  isAttached?: boolean;
  isIgnored?: boolean;
  identity?: Template;
  transaction?: TransactionRule;
}

/** The records that a check takes in, each with the field to add up and the values that its fields must have. */
export interface Term {
  record: number;
  field?: number;
  where: [field: number, values: string[]][];
}

interface Stated {
  field: Ref;
}

export type Check = { title: string; modulo?: string } & (
  | { kind: 'sequence'; terms: Term[]; within?: string }
  | (Stated & { kind: 'equals'; terms: Term[]; constant?: string })
  /** Without a group it is over the transaction that `field` begins. */
  | (Stated & { kind: 'count' | 'sum'; terms: Term[]; group?: string; isOfAll?: boolean; ignoresSign?: boolean })
);

export type DecimalMark = 'point' | 'comma';
export type DateOrder = 'dmy' | 'mdy';

export interface Layout {
  version: 1;
  id: string;
  framing: 'length' | 'lines' | 'rdw' | 'table';
  length?: number;
  separator?: string;
  encoding?: string;
  countsCharacters?: boolean;
  sheets?: string[];
  decimal?: DecimalMark;
  dateOrder?: DateOrder;
  sniff: { at: Place; text: string }[];
  tag?: Place;
  /** Of a table: each column that is read, with the names that it may have. */
  columns: string[][];
  records: RecordLayout[];
  checks: Check[];
}

export interface DescriptorWords {
  isLittleEndian: boolean;
  countsItself: boolean;
  isBlocked: boolean;
}

/** Which layout a file has, and what was found out from the file. It is pinned with the file's other settings. */
export interface Fit {
  layout: string;
  /** Of fixed-width records, which are decoded field by field. */
  encoding?: string;
  /** Any byte may be data, so nothing is taken for a line end, a byte-order mark or padding. */
  isBinary?: boolean;
  /** The records follow each other without line ends or, in a binary file, with so many bytes between them. */
  gap?: number;
  /** No line at the start of the file has lost its trailing blanks. */
  isPadded?: boolean;
  words?: DescriptorWords;
  separator?: string;
  isWorkbook?: boolean;
  decimal?: DecimalMark;
  dateOrder?: DateOrder;
}

/** One record as the framing cuts it. */
export interface Row {
  offset: number;
  end: number;
  text: string;
  /** The bytes before EBCDIC was translated. */
  raw?: string;
  cells?: string[];
  /** `text` or `cells` are characters already, and not bytes. */
  isDecoded: boolean;
  /** No line end follows it, so it may have been cut off. */
  isUnended?: boolean;
  /** Its quotes do not pair up. */
  isMisquoted?: boolean;
  /** The bytes that were left of its block, where it began. */
  blockLeft?: number;
}

/** A record that has been read. A value that is absent becomes null in a snapshot. */
export interface Entry {
  record: number;
  values: (string | undefined | null)[];
}

/** Watches the first pass, for `layout try`. */
export interface Trace {
  record(found: { number: number; offset: number; name: string; fields: TracedField[] }): void;
  check(result: { title: string; record: number; stated?: string; found?: string; isMet: boolean }): void;
}

export interface TracedField {
  name: string;
  at: string;
  written: string;
  value?: string;
}

export const LAYOUT_LIMITS = {
  sourceBytes: 256 * 1024,
  records: 200,
  fields: 500,
  checks: 100,
  mappedValues: 1000,
  recordBytes: 64 * 1024,
  /** Records in the groups that are open, which every event repeats. */
  contextRecords: 100,
  /** A transaction's records, times the longest of them, times the values that may be made of each. */
  expansion: 256 * 1024 * 1024,
} as const;

export const isNumeric = ({ type }: Field): boolean => type !== 'text' && type !== 'date' && type !== 'time';

export const hasPacked = ({ records }: Layout): boolean =>
  records.some(({ fields }) => fields.some(({ type }) => type === 'packed'));

/** Only totals rows ask, which may stand for each currency. */
export const isCurrency = ({ name }: Field): boolean => /curr|ccy/i.test(name);
