import type { JSX } from 'preact';
import { useContext, useState } from 'preact/hooks';
import type { SearchView } from '../../views.ts';
import { post, Stack, useApi, useNames } from '../api.ts';
import { Action } from '../parts/action.tsx';
import { Export, Pager } from '../parts/controls.tsx';
import { Card, Empty, Loaded, Page } from '../parts/layout.tsx';
import { FileLink } from '../parts/records.tsx';
import { query, withQuery } from '../router.ts';
import { inWords, moment, money, plural } from '../words.ts';
import { FileTable } from './files.tsx';

const toneOfKind = (kind: string): string =>
  kind === 'sale' ? 'good' : kind === 'exchange' ? 'warn' : /^(refund|void)/.test(kind) ? 'bad' : 'busy';

function History({ q }: { q: string }): JSX.Element {
  const names = useNames();
  const hits = useApi<SearchView>(withQuery('/search', { q, cursor: query().cursor }), (page) =>
    page?.items.length === 0 && !page.files?.length && !page.hasMoreFiles ? 3 : undefined,
  );
  return (
    <Loaded from={hits}>
      {({ items, cursor, files, hasMoreFiles }) =>
        files?.length ? (
          <Card
            title="Files"
            note="Newest first"
            actions={hasMoreFiles && <a href={withQuery('/files', { name: q })}>All matching files</a>}
          >
            <FileTable rows={files} />
          </Card>
        ) : items.length === 0 && !cursor && !query().cursor ? (
          <Empty icon="search" title="Nothing was found">
            Type a number in full, a receipt’s reference, or a part of a file’s name. The transactions of a quarantined
            or held file are not searched.{' '}
            {hasMoreFiles && <a href={withQuery('/files', { name: q })}>Look through older files.</a>}
          </Empty>
        ) : (
          <Card
            title="History"
            note={`${plural(items.length, 'transaction')}, oldest first`}
            actions={<Export path={withQuery('/search.csv', { q })} />}
          >
            <ol class="timeline history body">
              {items.map((hit) => (
                <li
                  key={hit.id}
                  class={hit.replacedBy ? 'plain replaced' : hit.rejected ? 'bad' : toneOfKind(hit.kind)}
                >
                  <time class="muted">{moment(hit.date ?? hit.arrivedAt)}</time>
                  <div class="grow">
                    <a href={hit.rejected ? `/files/${hit.id.slice(0, 32)}` : `/transactions/${hit.id}`}>
                      {inWords(hit.kind)} <span class="mono">{hit.subject}</span>
                    </a>{' '}
                    {hit.isCorrection && <span class="badge plain">Correction</span>}{' '}
                    {hit.rejected && <span class="badge bad">Rejected</span>}{' '}
                    {hit.replacedBy && <span class="badge warn">Replaced</span>}
                    <div>{hit.rejected ?? hit.detail}</div>
                    {hit.replacedBy && (
                      <div>
                        Replaced by <FileLink to={hit.replacedBy} />
                      </div>
                    )}
                    <div class="muted">
                      {names.partner(hit.partner)} · {names.format(hit.format)} ·{' '}
                      <a class="quiet" href={`/files/${hit.id.slice(0, 32)}`}>
                        {hit.fileName}
                      </a>
                    </div>
                  </div>
                  {hit.amount && <strong class="nowrap">{money(hit.amount)}</strong>}
                </li>
              ))}
            </ol>
            <Pager next={cursor} />
          </Card>
        )
      }
    </Loaded>
  );
}

function Reindex(): JSX.Element {
  const [files, setFiles] = useState<number>();
  return (
    <>
      <span class="muted" role="status">
        {files !== undefined && `${plural(files, 'file')} will be indexed.`}
      </span>
      <Action
        label="Reindex"
        question="Fill the index from the archive?"
        work={() => post<{ files: number }>('/reindex').then((queued) => setFiles(queued.files))}
      >
        Every published file is read and indexed again, which costs a write for each number in it. No event is sent. Do
        this for files that came while search was off.
      </Action>
    </>
  );
}

export function Search(): JSX.Element {
  const [{ q }, { search }] = [query(), useContext(Stack)];
  return (
    <Page title={q ?? 'Search'} note={q && 'Across all partners and formats'} actions={search && !q && <Reindex />}>
      {!search && !q ? (
        <Empty icon="search" title="Search is switched off">
          This stack writes no search index. Its files and transactions are still under <a href="/files">Files</a>.
        </Empty>
      ) : q ? (
        <History q={q} />
      ) : (
        <Empty icon="search" title="Find a ticket, booking, air waybill, container or part">
          Press <kbd>/</kbd> and type its number. Dashes, blanks and case do not matter. A receipt’s reference or a part
          of a file’s name finds the file.
        </Empty>
      )}
    </Page>
  );
}
