import type { JSX } from 'preact';
import { useContext } from 'preact/hooks';
import { FINAL_STATUSES, WORKING_STATUSES } from '../../../events/names.ts';
import type { FileRow } from '../../views.ts';
import { Stack, useApi, useNames } from '../api.ts';
import { type Column, Export, Pager, Select, Table } from '../parts/controls.tsx';
import { Badge, Empty, Loaded, Page } from '../parts/layout.tsx';
import { Amounts, NONE } from '../parts/records.tsx';
import { changed, navigate, query, withQuery } from '../router.ts';
import { inWords, moment, number } from '../words.ts';

type Option = [string, string];

const Day = ({ name }: { name: 'from' | 'to' }): JSX.Element => (
  <label class="row muted">
    {inWords(name)}
    <input
      type="date"
      value={query()[name] ?? ''}
      onChange={({ currentTarget: { value } }) => {
        // A year that is still being typed is not yet a filter.
        if (!value.startsWith('0')) navigate(changed({ [name]: value, cursor: undefined }));
      }}
    />
  </label>
);

export function FileTable({ rows }: { rows: FileRow[] }): JSX.Element {
  const names = useNames();
  const standing = ({ status, closedAs, replaced }: FileRow): JSX.Element => (
    <>
      <Badge status={status} /> {closedAs && <Badge status={closedAs} />}{' '}
      {replaced && <span class="badge warn">{replaced === 'whole' ? 'Replaced' : 'Partly replaced'}</span>}
    </>
  );
  const columns: Column<FileRow>[] = [
    { title: 'File', cell: (row) => <a href={`/files/${row.dropId}`}>{row.name}</a>, class: 'name' },
    { title: 'Status', cell: standing },
    { title: 'Partner', cell: (row) => names.partner(row.partner) },
    { title: 'Format', cell: (row) => (row.format ? names.format(row.format) : NONE), class: 'muted' },
    { title: 'Transactions', cell: (row) => (row.transactions ? number(row.transactions) : NONE), class: 'right' },
    { title: 'Total', cell: (row) => <Amounts amounts={row.totals} />, class: 'right nowrap' },
    { title: 'Arrived (UTC)', cell: (row) => moment(row.arrivedAt), class: 'muted right nowrap' },
  ];
  return <Table rows={rows} columns={columns} />;
}

export function Files(): JSX.Element {
  const { partner, status, from, to, name, cursor } = query();
  const filter = { partner, status, from, to, name };
  const files = useApi<{ items: FileRow[]; cursor?: string }>(withQuery('/files', { ...filter, cursor }), () =>
    cursor || name ? undefined : 3,
  );
  const { partners } = useContext(Stack);
  const isFiltered = Object.values(filter).some(Boolean);
  const statuses = [...FINAL_STATUSES, ...WORKING_STATUSES].map((one): Option => [one, inWords(one)]);

  return (
    <Page title="Files" actions={<Export path={withQuery('/files.csv', filter)} />}>
      <section class="card" aria-label="Files">
        <header>
          <input
            key={name}
            type="search"
            aria-label="File name"
            placeholder="Name or reference"
            defaultValue={name}
            onChange={(event) => navigate(changed({ name: event.currentTarget.value.trim(), cursor: undefined }))}
          />
          <Select
            name="partner"
            label="Partner"
            options={[['', 'All partners'], ...partners.map((one): Option => [one.id, one.name ?? one.id])]}
          />
          <Select name="status" label="Status" options={[['', 'Any status'], ...statuses]} />
          <Day name="from" />
          <Day name="to" />
          {isFiltered && <a href="/files">Clear filters</a>}
        </header>
        <Loaded from={files}>
          {({ items, cursor: next }) => (
            <>
              {items.length > 0 ? (
                <FileTable rows={items} />
              ) : isFiltered || cursor ? (
                <Empty
                  icon="files"
                  title={
                    next
                      ? 'No match among these 10,000 files. The next page has older ones.'
                      : cursor
                        ? 'No more files'
                        : 'No file matches these filters'
                  }
                />
              ) : (
                <Empty icon="files" title="No files yet">
                  A file shows here moments after a partner has dropped it, by SFTP or into S3.
                </Empty>
              )}
              <Pager next={next} />
            </>
          )}
        </Loaded>
      </section>
    </Page>
  );
}
