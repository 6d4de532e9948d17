import type { FormatId } from '../../events/names.ts';
import * as csi from '../../shared/formats/dish/csi/layouts.ts';
import * as hot from '../../shared/formats/dish/hot/layouts.ts';
import * as ret from '../../shared/formats/dish/ret/layouts.ts';
import { maskCardNumber, maskUnparsed } from '../../shared/formats/kit/cards.ts';
import type { Field, Layout } from '../../shared/formats/kit/fixed-width.ts';
import { lookUp } from '../../shared/formats/kit/text.ts';
import { HIDDEN, hideDigits, hideFrom, hideWhole, together } from './masks.ts';

export interface Surroundings {
  fileHead: string;
  neighbours: string[];
}

export interface Dish {
  length: number;
  /** What a record begins with: its type and its running number. */
  openingOf(record: string, surroundings: Surroundings): string | undefined;
  layoutOf(record: string, fileHead: string): Layout | undefined;
}

export const DISH: Partial<Record<FormatId, Dish>> = {
  'iata-hot': {
    length: hot.RECORD_LENGTH,
    openingOf: (record) => /^B[A-Z]{2}\d{10}/.exec(record)?.[0],
    layoutOf: (record) => hot.LAYOUTS['230'].get(record.slice(0, 3) + record.slice(11, 13)),
  },
  'iata-csi': {
    length: csi.RECORD_LENGTH,
    openingOf: (record) => /^C[A-Z]{2}\d{8}/.exec(record)?.[0],
    layoutOf: (record) => csi.LAYOUTS.get(record.slice(0, 3)),
  },
  'iata-ret': {
    length: ret.RECORD_LENGTH,
    // The wrapped end of a card number looks like one too, so a neighbour must have the same transaction number.
    openingOf(record, { fileHead, neighbours }) {
      const [opening, number] = /^\w(?!0{6})(\d{6})/.exec(record) ?? [];
      const isVouchedFor = neighbours.some((other) => other.slice(1, 7) === number);
      return isVouchedFor || fileHead.startsWith(record) ? opening : /^Z\d{6}/.exec(record)?.[0];
    },
    layoutOf: (record, head) =>
      lookUp(ret.LAYOUTS, /^\W*1.{10}(\d{3})/.exec(head)?.[1] ?? '')?.get(`IT0${record.charAt(0)}`),
  },
};

function fits({ kind, length }: Field, value: string): boolean {
  if (value.trim() === '' || (kind !== 'digits' && kind !== 'amount')) return true;
  return value.length === length && (kind === 'digits' ? /^\d+$/ : /^[ +-]*\d*[\d{}A-R]$/).test(value);
}

function maskField({ kind }: Field, value: string, isSound: boolean): string {
  if (kind === 'secret' || kind === 'filler') return hideWhole(value);
  if (kind === 'card') return isSound && /^\d{13,19} *$/.test(value) ? maskCardNumber(value) : hideWhole(value);
  // Text runs on from one record into the next, so even a few digits may be part of a card.
  if (kind === 'text') return hideDigits(value);
  return kind === 'code' ? value.replace(/\d{15,}/g, hideDigits) : value;
}

/**
 * Such a record is nearly all digits, so it is masked by its layout. That holds only while its columns stand where they
 * should: if any field but the faulty one has the wrong form, only the record's opening is shown.
 */
export function maskDishRecord(dish: Dish, record: string, surroundings: Surroundings, faultyColumn?: number): string {
  const opening = dish.openingOf(record, surroundings) ?? '';
  const layout = opening && dish.layoutOf(record, surroundings.fileHead);
  if (!layout || record.trimEnd().length > dish.length) return hideFrom(record, opening.length);
  const misfits = layout.fields.filter((field) => !fits(field, record.slice(field.start, field.end)));
  // Authentication data has no form to check, so a record that holds it cannot show that it is in place.
  const hasSecret = layout.fields.some(({ kind }) => kind === 'secret') || /^BC[CX]/.test(record);
  if (hasSecret || misfits.some(({ start }) => start + 1 !== faultyColumn)) return hideFrom(record, opening.length);

  const isSound = misfits.length === 0;
  const byLayout = (): string =>
    layout.fields
      .map((field) => maskField(field, record.slice(field.start, field.end), isSound))
      .join('')
      .padEnd(record.length);
  const masked = together(record, isSound ? [byLayout] : [byLayout, maskUnparsed]);
  // A field that begins with a blank where others are filled has slipped, and a card may have slipped with it.
  const hasSlipped = layout.fields.some(
    ({ kind, start, end }) => kind === 'card' && /^ +\S/.test(record.slice(start, end)),
  );
  return hasSlipped ? opening + masked.slice(opening.length).replace(/\d/g, HIDDEN) : masked;
}
