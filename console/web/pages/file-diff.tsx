import type { JSX } from 'preact';
import type { DiffView, FileView } from '../../views.ts';
import type { Loading } from '../api.ts';
import { Pager, Table } from '../parts/controls.tsx';
import { Card, Empty, Facts, Loaded } from '../parts/layout.tsx';
import { FileLink, NONE } from '../parts/records.tsx';
import { changed, query } from '../router.ts';
import { inWords, money, number, plural } from '../words.ts';

const ROWS_A_PAGE = 25;
/** A larger file is read only when asked. */
const LARGEST_AT_ONCE = 64 * 1024 * 1024;

export const hasDiff = (file: FileView): boolean =>
  !file.isOpen &&
  !file.erasure &&
  (file.can.release || file.status === 'held' || Boolean(file.wholeRival) || file.corrects.length > 0);

export const wantsDiff = (file: FileView): boolean =>
  hasDiff(file) && ((file.size ?? 0) <= LARGEST_AT_ONCE || Boolean(query().compare));

export const sideInWords = ({ transactions, totals }: DiffView['before']): string =>
  [plural(transactions, 'transaction'), ...totals.map(money)].join(', ');

export const Consequences = ({ effects, warnings }: Pick<DiffView, 'effects' | 'warnings'>): JSX.Element => (
  <>
    {effects.length > 0 && <p>{effects.join(' ')}</p>}
    {warnings.length > 0 && <p class="callout warn">{warnings.join(' ')}</p>}
  </>
);

type Row = Omit<DiffView['changed'][number], 'id'> & { id?: string; change: string; tone: string };

const Fields = ({ differences }: Row): JSX.Element =>
  differences ? (
    <ul class="differences">
      {differences.map(({ field, before, after }) => (
        <li key={field}>
          <code>{field}</code> {before === undefined ? NONE : <del>{before}</del>} →{' '}
          {after === undefined ? NONE : <ins>{after}</ins>}
        </li>
      ))}
    </ul>
  ) : (
    NONE
  );

function Comparison({ view }: { view: DiffView }): JSX.Element {
  const { replaces, before, after, counts, unchanged } = view;
  const rows: Row[] = [
    ...view.removed.map((one) => ({ ...one, change: 'Removed', tone: 'bad' })),
    ...view.changed.map((one) => ({ ...one, change: 'Changed', tone: 'warn' })),
    ...view.added.map((one) => ({ ...one, change: 'Added', tone: 'good' })),
  ];
  const from = Number(query().changes) || 0;
  const hidden = counts.added + counts.removed + counts.changed - rows.length;
  const isCorrection = replaces.length > 0;
  return (
    <>
      <Facts
        facts={{
          Replaces:
            isCorrection &&
            replaces.map((other) => (
              <div key={other.fileId}>
                {!other.isWhole && 'Part of '}
                <FileLink to={other} />
              </div>
            )),
          Before: isCorrection && sideInWords(before),
          [isCorrection ? 'After' : 'Would publish']: sideInWords(after),
          Changes:
            isCorrection &&
            `${number(counts.added)} added, ${number(counts.removed)} removed, ${number(counts.changed)} changed, ${number(unchanged)} unchanged`,
        }}
      />
      {rows.length > 0 && (
        <Table
          rows={rows.slice(from, from + ROWS_A_PAGE)}
          columns={[
            {
              title: 'Change',
              cell: ({ change, tone }) => <span class={`badge ${tone}`}>{change}</span>,
              class: 'narrow',
            },
            {
              title: 'Subject',
              cell: ({ id, subject = 'No number' }) => (id ? <a href={`/transactions/${id}`}>{subject}</a> : subject),
              class: 'mono nowrap',
            },
            { title: 'What', cell: ({ kind }) => inWords(kind) },
            ...(counts.changed > 0 ? [{ title: 'Fields', cell: Fields }] : []),
            { title: 'Amount', cell: ({ amount }) => (amount ? money(amount) : NONE), class: 'right nowrap' },
          ]}
        />
      )}
      <Pager name="changes" next={from + ROWS_A_PAGE < rows.length ? from + ROWS_A_PAGE : undefined} />
      {hidden > 0 && (
        <p class="foot muted">
          <code>hotdrop diff {view.dropId}</code> lists {number(hidden)} more.
        </p>
      )}
    </>
  );
}

export const Diff = ({ file, from }: { file: FileView; from?: Loading<DiffView> }): JSX.Element => (
  <Card
    title={
      file.can.replay && !file.can.release
        ? 'What it changed'
        : file.wholeRival
          ? 'Against the whole file'
          : 'If you release it'
    }
  >
    {from ? (
      <Loaded from={from}>{(view) => <Comparison view={view} />}</Loaded>
    ) : (
      <Empty icon="files" title="This file is large">
        <a href={changed({ compare: 'yes' })}>Read and compare it</a>
      </Empty>
    )}
  </Card>
);
