import { cell, locate, type Row, withoutLayout } from '../../kit/fixed-width.ts';
import type { Sink } from '../../kit/format.ts';
import { error, quote } from '../../kit/issues.ts';
import { integer, unsigned } from '../common/amounts.ts';
import { checkLength } from '../common/checks.ts';
import { layoutOf } from './layouts.ts';
import { directionOf } from './transaction.ts';

/** Where each record may stand: after a record of one of these types. CBR stands for a whole transaction. */
const FOLLOWS: Record<string, string[]> = {
  CFH: ['', 'CFT'],
  CIH: ['CFH', 'CIT'],
  CBH: ['CIH', 'CBT', 'CAT'],
  CBR: ['CBH', 'CBR'],
  CBT: ['CBH', 'CBR'],
  CAT: ['CBT'],
  CIT: ['CIH', 'CAT'],
  CFT: ['CFH', 'CIT'],
};

export const isStructural = (id: string): boolean => Object.hasOwn(FOLLOWS, id);

/** What each record must repeat from the last record of another type. */
const REFERENCES: Record<string, [header: string, names: string[]] | undefined> = {
  CBH: ['CIH', ['INVN', 'CUTP']],
  CBR: ['CBH', ['INVN', 'AGTN', 'BTNR', 'CUTP']],
  CBT: ['CBH', ['INVN', 'BTNR', 'CUTP']],
  CAT: ['CBH', ['INVN', 'AGTN', 'CUTP']],
  CIT: ['CIH', ['INVN', 'CUTP']],
};

/** Each figure of a total record, and the figure that it adds to in turn. */
const TOTALS: Record<string, Record<string, string | undefined> | undefined> = {
  CBT: { TLDI: 'TDIA', TLDA: 'TDAA', TLCI: 'TCIA', TLCA: 'TCAA' },
  CAT: { TDIA: 'TDII', TDAA: 'TDAI', TCIA: 'TCII', TCAA: 'TCAI' },
  CIT: { BTCI: 'TNBT', TDII: undefined, TDAI: 'FLDE', TCII: undefined, TCAI: 'FLCR' },
  CFT: { TNBT: undefined, TNIV: undefined, FLDE: undefined, FLCR: undefined },
};

export interface StructureState {
  last: Omit<Row, 'layout'>[];
  /** JSON has no NaN, so an unknown sum is null here. */
  counted: Record<string, number | null>;
  previous: string;
  next: number;
}

export interface Structure {
  state(): StructureState;
  /** Every record. */
  enter(row: Row): void;
  end(offset: number): void;
}

/** Checks what concerns the file as a whole: order, numbering, and batch, agent, invoice and file totals. */
export function createStructure(
  { fileIssue, envelope }: Pick<Sink, 'fileIssue' | 'envelope'>,
  saved?: StructureState,
): Structure {
  const rows = (saved?.last ?? []).map((row): Row => ({ ...row, layout: layoutOf(row.text) }));
  const last: Record<string, Row> = Object.fromEntries(rows.map((row) => [row.layout.id, row]));
  let counted: Record<string, number> = Object.fromEntries(
    Object.entries(saved?.counted ?? {}).map(([name, sum]) => [name, sum ?? Number.NaN]),
  );
  let { previous = '', next = 1 } = saved ?? {};

  function add(name: string | undefined, value: number): void {
    if (name) counted[name] = (counted[name] ?? 0) + value;
  }

  function checkReferences(row: Row): void {
    const [id = '', names = []] = REFERENCES[row.layout.id] ?? [];
    const header = last[id];
    for (const name of names) {
      if (!header || cell(row, name) === cell(header, name)) continue;
      const message = `Expected ${quote(cell(header, name))} as in the ${id}, found ${quote(cell(row, name))}`;
      fileIssue(error('control-reference', message, locate(row, name)));
    }
  }

  function checkTotals(row: Row): void {
    for (const [name, parent] of Object.entries(TOTALS[row.layout.id] ?? {})) {
      const { kind, length = 0 } = row.layout.byName[name]?.[0] ?? {};
      // A figure that outgrows its field keeps its last digits. NaN is a sum with an unreadable amount in it.
      const [declared, expected] = [integer(row, name), (counted[name] ?? 0) % 10 ** length];
      if (Number.isNaN(declared) || (declared !== expected && !Number.isNaN(expected))) {
        const wanted = Number.isNaN(expected) ? 'a number' : `${expected} from the records that it covers`;
        const code = kind === 'amount' ? 'control-total' : 'envelope-count';
        fileIssue(error(code, `Expected ${wanted}, found ${quote(cell(row, name))}`, locate(row, name)));
      }
      counted[name] = 0;
      add(parent, declared);
    }
  }

  function checkNet(row: Row): void {
    const declared = unsigned(row, 'TNAI');
    // The net is conditional: left out, it is zero and has no sign.
    if (declared === 0 && cell(row, 'DBCR') === '') return;
    const net = unsigned(row, 'TDAI') - unsigned(row, 'TCAI') - unsigned(row, 'TDSI') - unsigned(row, 'TTDA');
    if (declared * (directionOf(row) ?? Math.sign(net)) === net) return;
    const message = `Expected ${net}, debits less credits, discount and its tax, found ${quote(`${cell(row, 'TNAI')} ${cell(row, 'DBCR')}`)}`;
    fileIssue(error('control-total', message, locate(row, 'TNAI')));
  }

  function countTransaction(row: Row): void {
    const direction = directionOf(row);
    if (direction === undefined) for (const name of Object.keys(TOTALS.CBT ?? {})) add(name, Number.NaN);
    add(direction === 1 ? 'TLDI' : 'TLCI', 1);
    add(direction === 1 ? 'TLDA' : 'TLCA', integer(row, 'FPAM'));
  }

  return {
    state: () => ({
      last: [last.CIH, last.CBH].flatMap((row) => (row ? withoutLayout(row) : [])),
      counted,
      previous,
      next,
    }),

    enter(row) {
      const { id } = row.layout;
      if (id === 'CFH') {
        [counted, next] = [{}, 1];
        envelope({ start: row.offset, test: cell(row, 'TPST') === 'TEST' });
      }
      const found = integer(row, 'SQNR');
      if (found !== next)
        fileIssue(
          error('sequence-number', `Expected number ${next}, found ${quote(cell(row, 'SQNR'))}`, locate(row, 'SQNR')),
        );
      next = (Number.isNaN(found) ? next : found) + 1;
      if (!isStructural(id)) return;

      if (!FOLLOWS[id]?.includes(previous)) {
        const message = `Expected ${id} to follow ${FOLLOWS[id]?.filter(Boolean).join(' or ')}, found it after ${previous}`;
        fileIssue(error(id === 'CFH' ? 'missing-trailer' : 'unexpected-record', message, locate(row)));
      }
      [previous, last[id]] = [id, row];
      checkReferences(row);
      if (id === 'CBR') return countTransaction(row);
      checkLength(row, fileIssue);
      checkTotals(row);
      if (id === 'CBT') add('BTCI', 1);
      if (id === 'CIT') {
        add('TNIV', 1);
        checkNet(row);
      }
    },

    end(offset) {
      if (previous === 'CFT') return;
      const message = `Expected the file to end with a CFT total, found its end after a ${previous}`;
      fileIssue(error('missing-trailer', message, { offset, tag: 'CFT' }));
    },
  };
}
