// What stands in a table besides its data: titles, the header, notes and totals.
import type { Issue, Location } from '../../../events/event.ts';
import type { Sink } from '../kit/format.ts';
import { error, quote, Unreadable, warning } from '../kit/issues.ts';
import { codeAt, decodeText, isVisible } from '../kit/text.ts';
import { cutterOf, TYPED } from './fields.ts';
import { type Fit, isCurrency, isNumeric, type Layout, type RecordLayout, type Row } from './types.ts';

/** In the copy of a workbook, a row that begins with this names the sheet that follows. */
export const NEW_SHEET = '\f';

export interface TableState {
  /** Where each column of the layout stands. Absent above the header. */
  places?: number[];
  /** The header's cells, and how many of them are filled. */
  width: number;
  named: number;
  /** The cells of the first row of data, which may end in a separator that the header lacks. */
  rowWidth?: number;
  sheet?: string;
}

export const columnName = (text: string): string => text.replace(TYPED, '').replace(/\s+/g, ' ').trim().toLowerCase();

const isFilled = (cell: string): boolean => cell !== '' && (isVisible(codeAt(cell, 0)) || cell.trim() !== '');

/** For each column of the layout, the cells of the row that name it. */
export function findColumns({ columns }: Layout, cells: readonly string[]): number[][] {
  const names = cells.map((cell) => columnName(decodeText(cell)));
  return columns.map((own) => {
    const found = own.map(columnName).find((name) => names.includes(name));
    return names.flatMap((name, i) => (name === found ? i : []));
  });
}

export const isWanted = ({ sheets }: Layout, sheet: string | undefined): boolean =>
  !sheets || sheet === undefined || sheets.some((name) => columnName(name) === columnName(sheet));

const TOTAL =
  /^(?:grand |sub[- ]?|zwischen)?(?:total(?:s|e|es)?|totaal|sum|summe|somme|suma|gesamt(?:summe|betrag)?)(?:$|[ :(])/i;
const MAY_BE_TOTAL = /tota|su[mb]|somme|gesamt/i;

export type RowKind = 'data' | 'totals' | 'other';

export interface Table {
  /** For data and totals, it puts the row's cells in the order of the layout's columns. */
  sort(row: Row, location: () => Location): RowKind;
  /** Why the cells of the last row of data may have shifted. Call it once that row's boundary is past. */
  faultOfRow(): string | undefined;
  cutOff(row: Row, location: () => Location): Issue | undefined;
  end(): void;
}

export function openTable(layout: Layout, fit: Fit, state: TableState, sink: Pick<Sink, 'fileIssue'>): Table {
  const { fields } = layout.records[0] as RecordLayout;
  const cutters = (wanted: typeof fields) => wanted.map(({ at }) => cutterOf(at, fit));
  const [dates, numbers] = [cutters(fields.filter(({ type }) => type === 'date')), cutters(fields.filter(isNumeric))];
  const others = cutters(fields.filter((field) => !isNumeric(field) && !isCurrency(field)));
  // A quick test that spares most rows the search: the longest plain word of a column's name.
  const wordOf = (name: string): string =>
    (name.match(/[a-z\d]+/gi) ?? ['']).reduce((a, b) => (b.length > a.length ? b : a));
  const mayBeHeader = new RegExp(layout.columns[0]?.map(wordOf).join('|') ?? '', 'i');
  const mayBeOther = new RegExp(`${mayBeHeader.source}|${MAY_BE_TOTAL.source}`, 'i');
  let last: string[] = [];
  let passed: Location | undefined;

  /** A header may come again, on each page or in joined files, and with its columns in another order. */
  function takeHeader({ text, cells = [] }: Row, location: () => Location): boolean {
    if (state.places && !mayBeHeader.test(text)) return false;
    const found = findColumns(layout, cells);
    if (found.some(({ length }) => length === 0)) return false;
    const twice = found.findIndex(({ length }) => length > 1);
    if (twice >= 0)
      throw new Unreadable(
        'unreadable-syntax',
        `Expected one column named ${quote(layout.columns[twice]?.[0] ?? '')}, found ${found[twice]?.length}`,
        location(),
      );
    Object.assign(state, {
      places: found.flat(),
      width: cells.length,
      named: cells.filter(isFilled).length,
      rowWidth: undefined,
    });
    return true;
  }

  function warnOfPassed(): void {
    const where =
      state.sheet === undefined
        ? 'above the header'
        : `of the sheet ${quote(state.sheet)} that have no header above them`;
    if (passed) sink.fileIssue(warning('unexpected-record', `Rows ${where} look like data, and were not read`, passed));
    passed = undefined;
  }

  function isTotals(row: Row, cells: string[]): boolean {
    if (MAY_BE_TOTAL.test(row.text)) {
      const filled = cells.filter(isFilled);
      const isLabel = (text: string): boolean => TOTAL.test(text.trim());
      const isUndated = dates.every((cut) => !isFilled(cut(row)) || isLabel(cut(row)));
      // Where the amounts are the first columns, the label comes after them.
      const label = filled.find((cell) => /\p{L}/u.test(cell) && !/^(?!SUM)[A-Z]{3}$/.test(cell.trim())) ?? '';
      if (isLabel(label) && isUndated && (filled.length < state.named || cells.length < 3)) return true;
    }
    // Figures alone, or with their currency, are totals that have no label.
    const hasOnlyFigures =
      others.length > 1 && others.every((cut) => !isFilled(cut(row))) && numbers.some((cut) => isFilled(cut(row)));
    return hasOnlyFigures && cells.every((cell) => !/\p{L}{4}/u.test(cell));
  }

  /** Most rows are full, and hold no word that asks for a closer look. */
  function isPlainData(row: Row, cells: string[]): boolean {
    const { places } = state;
    if (!places || places.length < 2 || row.isMisquoted || mayBeOther.test(row.text)) return false;
    const own: string[] = new Array(places.length);
    for (let i = 0; i < places.length; i++) {
      own[i] = cells[places[i] as number] ?? '';
      if (!isFilled(own[i] as string)) return false;
    }
    last = cells;
    row.cells = own;
    return true;
  }

  return {
    sort(row, location) {
      const cells = row.cells ?? [];
      if (fit.isWorkbook && cells[0]?.startsWith(NEW_SHEET)) {
        warnOfPassed();
        Object.assign(state, { places: undefined, sheet: decodeText(cells[0].slice(1)) });
        return 'other';
      }
      if (!isWanted(layout, state.sheet)) return 'other';
      if (isPlainData(row, cells)) return 'data';
      if (!cells.some(isFilled)) return 'other';
      if (takeHeader(row, location)) {
        warnOfPassed();
        return 'other';
      }
      const { places } = state;
      if (!places) {
        if (cells.filter(isFilled).length >= Math.max(3, layout.columns.length)) passed ??= location();
        return 'other';
      }
      if (row.isMisquoted) return 'data';
      last = cells;
      row.cells = places.map((place) => cells[place] ?? '');
      if (isTotals(row, cells)) return 'totals';
      if (
        state.named > 2 &&
        cells.findIndex(isFilled) === cells.findLastIndex(isFilled) &&
        /[a-z]{2}.* |^\s*[-=*_]{3}/i.test(row.text)
      ) {
        sink.fileIssue(warning('unexpected-record', 'A row that holds only a note was not read', location()));
        return 'other';
      }
      return 'data';
    },
    faultOfRow() {
      const { width } = state;
      state.rowWidth ??= last.slice(width).some(isFilled) ? width : Math.max(width, last.length);
      const isTooWide = last.length > width && (last.length > state.rowWidth || last.slice(width).some(isFilled));
      return isTooWide && !fit.isWorkbook
        ? `Expected ${width} cells, like the header, found ${last.length}. A value may hold a separator without quotes`
        : undefined;
    },
    cutOff({ isUnended }, location) {
      if (!isUnended || last.length >= state.width) return undefined;
      return error(
        'cut-off-record',
        `Expected ${state.width} cells in the last row, found ${last.length} and the end of the file`,
        location(),
      );
    },
    end: warnOfPassed,
  };
}
