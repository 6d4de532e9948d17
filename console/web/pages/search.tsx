import type { JSX } from 'preact';
import { useContext } from 'preact/hooks';
import type { Hit } from '../../../shared/search/entries.ts';
import { Stack, useApi, useNames } from '../api.ts';
import { Export, Pager } from '../parts/controls.tsx';
import { Card, Empty, Loaded, Page } from '../parts/layout.tsx';
import { query, withQuery } from '../router.ts';
import { inWords, moment, money, plural } from '../words.ts';

const toneOfKind = (kind: string): string =>
  kind === 'sale' ? 'good' : kind === 'exchange' ? 'warn' : /^(refund|void)/.test(kind) ? 'bad' : 'busy';

function History({ q }: { q: string }): JSX.Element {
  const names = useNames();
  const hits = useApi<{ items: Hit[]; cursor?: string }>(withQuery('/search', { q, cursor: query().cursor }), (page) =>
    page?.items.length === 0 ? 3 : undefined,
  );
  return (
    <Loaded from={hits}>
      {({ items, cursor }) =>
        items.length === 0 && !cursor && !query().cursor ? (
          <Empty icon="search" title="Nothing was found">
            Search takes a whole number, and knows only what has been published. If the file was refused, it is under{' '}
            <a href="/files">Files</a>.
          </Empty>
        ) : (
          <Card
            title="History"
            note={`${plural(items.length, 'transaction')}, oldest first`}
            actions={<Export path={withQuery('/search.csv', { q })} />}
          >
            <ol class="timeline history body">
              {items.map((hit) => (
                <li key={hit.id} class={toneOfKind(hit.kind)}>
                  <time class="muted">{moment(hit.date ?? hit.arrivedAt)}</time>
                  <div class="grow">
                    <a href={`/transactions/${hit.id}`}>
                      {inWords(hit.kind)} <span class="mono">{hit.subject}</span>
                    </a>{' '}
                    {hit.isCorrection && <span class="badge plain">Corrected file</span>}
                    <div>{hit.detail}</div>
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

export function Search(): JSX.Element {
  const [{ q }, { search }] = [query(), useContext(Stack)];
  return (
    <Page title={q ?? 'Search'} note={q && 'Across all partners and formats'}>
      {!search ? (
        <Empty icon="search" title="Search is switched off">
          This stack writes no search index. Its files and transactions are still under <a href="/files">Files</a>.
        </Empty>
      ) : q ? (
        <History q={q} />
      ) : (
        <Empty icon="search" title="Find a ticket, booking, air waybill, container or part">
          Press <kbd>/</kbd> and type its number. Dashes, blanks and case do not matter.
        </Empty>
      )}
    </Page>
  );
}
