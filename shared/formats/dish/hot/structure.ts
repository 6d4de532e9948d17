import { cell, type Layout, locate, type Row, withoutLayout } from '../../kit/fixed-width.ts';
import type { Sink } from '../../kit/format.ts';
import { error, quote } from '../../kit/issues.ts';
import { integer } from '../common/amounts.ts';
import { type Controls, type ControlsState, createControls } from './controls.ts';

/** Where each record may stand: after a record of one of these types. BKT06 stands for a whole transaction. */
const FOLLOWS: Record<string, string[]> = {
  BFH01: ['', 'BFT99'],
  BCH02: ['BFH01', 'BCT95'],
  BOH03: ['BCH02', 'BOH03', 'BOT94'],
  BKT06: ['BOH03', 'BKT06', 'BOT93'],
  BOT93: ['BOH03', 'BKT06', 'BOT93'],
  BOT94: ['BOH03', 'BKT06', 'BOT93', 'BOT94'],
  BCT95: ['BCH02', 'BOH03', 'BOT94', 'BCT95'],
  BFT99: ['BCT95', 'BFT99'],
};

const STRUCTURAL = new Set(Object.keys(FOLLOWS));

export const isStructural = (id: string): boolean => STRUCTURAL.has(id);

export interface StructureState {
  controls: ControlsState;
  next: { SQNR: number; TRNN: number };
  offices: { cycle: number; file: number };
  previous: string;
  agent: string;
  /** A BFH01 whose first cycle header has not come yet. */
  fileHeader?: Omit<Row, 'layout'>;
}

export interface Structure extends Pick<Controls, 'addTransaction'> {
  state(): StructureState;
  /** Every record, for its sequence number. */
  count(row: Row): void;
  /** Headers, totals and each BKT06. */
  enter(row: Row): void;
  end(offset: number): void;
}

/** Checks what concerns the file as a whole: order, numbering and control totals. */
export function createStructure(
  sink: Pick<Sink, 'fileIssue' | 'envelope'>,
  saved?: StructureState,
  headerLayout?: Layout,
): Structure {
  const controls = createControls(sink.fileIssue, saved?.controls);
  const { next = { SQNR: 1, TRNN: 1 }, offices = { cycle: 0, file: 0 } } = saved ?? {};
  let { previous = '', agent = '' } = saved ?? {};
  let fileHeader: Row | undefined = saved?.fileHeader && headerLayout && { ...saved.fileHeader, layout: headerLayout };

  /** Each gap is reported once, and counting goes on from the number found. */
  function checkNumber(row: Row, name: 'SQNR' | 'TRNN'): void {
    const found = integer(row, name);
    // A counter that outgrows its field starts again from zero.
    const isRight = found === next[name] || found === next[name] % 10 ** cell(row, name).length;
    if (!isRight)
      sink.fileIssue(
        error('sequence-number', `Expected number ${next[name]}, found ${quote(cell(row, name))}`, locate(row, name)),
      );
    next[name] = (isRight || Number.isNaN(found) ? next[name] : found) + 1;
  }

  /** The frequency is in the first cycle header: a daily and a period file may share a number. */
  function identify(header: Row, cycle: Row): void {
    const series = [...['BSPI', 'TACN', 'ISOC', 'TPST'].map((name) => cell(header, name)), cell(cycle, 'DYRI')].join(
      '/',
    );
    const number = integer(header, 'FSQN');
    const test = cell(header, 'TPST') === 'TEST';
    sink.envelope(
      number > 0
        ? {
            start: header.offset,
            identity: `HOT ${series}/${number}`,
            sequence: { series: `HOT ${series}`, number },
            test,
          }
        : { start: header.offset, test },
    );
  }

  return {
    addTransaction: controls.addTransaction,

    state: () => ({
      controls: controls.state(),
      next,
      offices,
      previous,
      agent,
      fileHeader: fileHeader && withoutLayout(fileHeader),
    }),

    count(row) {
      if (row.layout.id === 'BFH01') Object.assign(next, { SQNR: 1, TRNN: 1 });
      checkNumber(row, 'SQNR');
    },

    enter(row) {
      const { id } = row.layout;
      if (!FOLLOWS[id]?.includes(previous)) {
        const code = id === 'BFH01' ? 'missing-trailer' : 'unexpected-record';
        sink.fileIssue(
          error(
            code,
            `Expected ${id} to follow ${FOLLOWS[id]?.filter(Boolean).join(' or ')}, found it after ${previous}`,
            locate(row),
          ),
        );
      }
      if (row.text.length > row.layout.length && id !== 'BKT06') {
        sink.fileIssue(
          error('record-length', `Expected ${row.layout.length} characters, found ${row.text.length}`, locate(row)),
        );
      }
      previous = id;
      if (id === 'BKT06') return checkNumber(row, 'TRNN');

      if (id === 'BFH01') {
        controls.close('BFT99', row.offset);
        [fileHeader, offices.file] = [row, 0];
      } else if (id === 'BCH02') {
        controls.close('BCT95', row.offset);
        if (fileHeader) identify(fileHeader, row);
        [fileHeader, offices.cycle] = [undefined, 0];
      } else if (id === 'BOH03') {
        controls.close('BOT94', row.offset);
        agent = cell(row, 'AGTN');
        offices.cycle++;
        offices.file++;
      } else {
        if (id === 'BCT95' || id === 'BFT99') controls.close(id === 'BCT95' ? 'BOT94' : 'BCT95', row.offset);
        else if (cell(row, 'AGTN') !== agent) {
          sink.fileIssue(
            error(
              'control-reference',
              `Expected the agent of the BOH03, ${quote(agent)}, found ${quote(cell(row, 'AGTN'))}`,
              locate(row, 'AGTN'),
            ),
          );
        }
        controls.check(row, id === 'BFT99' ? offices.file : offices.cycle);
      }
    },

    end(offset) {
      if (previous === 'BFT99') controls.close('BFT99', offset);
      else
        sink.fileIssue(
          error('missing-trailer', `Expected the file to end with a BFT99 total, found its end after a ${previous}`, {
            offset,
            tag: 'BFT99',
          }),
        );
    },
  };
}
