import type { JSX } from 'preact';
import { useContext } from 'preact/hooks';
import type { Balance } from '../../../shared/settlement/balance.ts';
import type { CallView, SettlementView } from '../../views.ts';
import { Stack, useApi } from '../api.ts';
import { Export, Pager, Select, Table } from '../parts/controls.tsx';
import { Badge, Card, Empty, Figures, Loaded, Page } from '../parts/layout.tsx';
import { Amounts, NONE } from '../parts/records.tsx';
import { changed, navigate, query, withQuery } from '../router.ts';
import { inWords, moment, money, number, plural } from '../words.ts';
import { Exceptions } from './settlement-exceptions.tsx';

export function Calls({ partner, document }: { partner: string; document: string }): JSX.Element {
  const funding = ({ funding: instalments }: CallView): JSX.Element[] | undefined =>
    instalments?.map(({ amount, date, funded }, i) => (
      <div key={i}>
        {money(amount)}{' '}
        <span class="muted">
          {funded?.status ?? 'expected'} {moment(funded?.date ?? date)}
        </span>
      </div>
    ));
  return (
    <Loaded from={useApi<CallView[]>(`/settlement/${partner}/calls/${encodeURIComponent(document)}`)}>
      {(calls) =>
        calls.length === 0 ? (
          <p class="body muted">No call has been made for this document.</p>
        ) : (
          <Table
            rows={calls}
            columns={[
              { title: 'Call', cell: ({ request }) => inWords(request.type) },
              {
                title: 'Answer',
                cell: ({ response }) => (
                  <>
                    <Badge status={response?.status ?? 'waiting'} /> {response?.reason}
                  </>
                ),
              },
              { title: 'Card', cell: ({ request }) => request.card?.number ?? NONE, class: 'mono' },
              { title: 'Reference', cell: ({ response }) => response?.reference ?? NONE, class: 'muted' },
              {
                title: 'Called (UTC)',
                cell: ({ response }) => (response ? moment(response.at) : NONE),
                class: 'muted nowrap',
              },
              { title: 'Funding', cell: (call) => funding(call) ?? NONE, class: 'nowrap' },
              { title: 'Amount', cell: ({ request }) => money(request.amount), class: 'right nowrap' },
            ]}
          />
        )
      }
    </Loaded>
  );
}

function DocumentCalls({ partner }: { partner: string }): JSX.Element {
  const { document } = query();
  const form = (
    <form
      class="row"
      onSubmit={(event) => {
        event.preventDefault();
        navigate(changed({ document: String(new FormData(event.currentTarget).get('document')).trim() }));
      }}
    >
      <input
        key={document}
        name="document"
        aria-label="Ticket number"
        placeholder="Ticket number"
        defaultValue={document}
      />
      <button type="submit">Show calls</button>
    </form>
  );
  return (
    <Card title="Gateway calls" note={!document && 'Of one ticket'} actions={form}>
      {document && <Calls partner={partner} document={document} />}
    </Card>
  );
}

function Summary({ view: { salesByMethod, batches } }: { view: SettlementView }): JSX.Element {
  function figure(name: string, method: string): [string, JSX.Element, string] {
    const rows = salesByMethod.filter((row) => row.method === method);
    const count = rows.reduce((sum, row) => sum + row.count, 0);
    return [
      name,
      <Amounts key={method} amounts={rows.map(({ amount }) => amount)} />,
      `${plural(count, 'payment')}, net of refunds`,
    ];
  }
  const total = (measure: 'calls' | 'declined'): string =>
    number(batches.reduce((sum, batch) => sum + batch[measure], 0));
  return (
    <Figures
      figures={[
        figure('Cash sales', 'cash'),
        figure('Card sales', 'card'),
        ['Gateway calls', total('calls'), `in ${plural(batches.length, 'cut-off')}`],
        ['Declined', total('declined')],
      ]}
    />
  );
}

const BALANCE_COLUMNS = ['reported', 'settled', 'waiting', 'dismissed', 'repeats'] as const;

function LastBalance({ balance, at }: { balance: Balance[]; at: string }): JSX.Element {
  return (
    <Card title="Balance" note={`Of the cut-off of ${moment(at)} UTC`}>
      <Table
        rows={balance}
        columns={[
          { title: 'Currency', cell: (row) => row.currency ?? NONE },
          ...BALANCE_COLUMNS.map((name) => ({
            title: inWords(name),
            cell: (row: Balance) => money({ amount: row[name], currency: row.currency }),
            class: 'right nowrap',
          })),
        ]}
      />
    </Card>
  );
}

function Breakdown({ view, path }: { view: SettlementView; path(name: string): string }): JSX.Element {
  const days = [...new Set(view.funding.map(({ date }) => date))];
  const currencies = [...new Set(view.funding.map(({ amount }) => amount.currency ?? ''))].sort();
  const due = (day: string, currency: string): JSX.Element => (
    <Amounts
      amounts={view.funding
        .filter(({ date, amount }) => date === day && amount.currency === currency)
        .map((row) => row.amount)}
    />
  );
  return (
    <div class="halves top">
      <div class="stack">
        <Card title="Sales by agent" actions={<Export path={path('/sales.csv')} />}>
          <Table
            rows={view.sales}
            columns={[
              { title: 'Agent', cell: (row) => row.agent || NONE, class: 'mono' },
              { title: 'Paid by', cell: (row) => inWords(row.method) },
              { title: 'Payments', cell: (row) => number(row.count), class: 'right' },
              { title: 'Net', cell: (row) => money(row.amount), class: 'right nowrap' },
            ]}
          />
        </Card>
        <Card title="Cut-offs" note="Sales and funding cover these">
          <Table
            rows={view.batches}
            columns={[
              { title: 'Run (UTC)', cell: (row) => moment(row.updatedAt) },
              { title: 'Calls', cell: (row) => number(row.calls), class: 'right' },
              { title: 'Declined', cell: (row) => row.declined || NONE, class: 'right' },
            ]}
          />
          <Pager next={view.cursor} />
        </Card>
      </div>
      <Card title="Expected funding" note="For cash sales" actions={<Export path={path('/funding.csv')} />}>
        {days.length === 0 ? (
          <Empty icon="settlement" title="These cut-offs had no cash sales" />
        ) : (
          <Table
            rows={days}
            columns={[
              { title: 'Due', cell: (day) => moment(day), class: 'nowrap' },
              ...currencies.map((currency) => ({
                title: currency,
                cell: (day: string) => due(day, currency),
                class: 'right nowrap',
              })),
            ]}
          />
        )}
      </Card>
    </div>
  );
}

function PartnerSettlement({ partner }: { partner: string }): JSX.Element {
  const path = (name: string): string => withQuery(`/settlement/${partner}${name}`, { cursor: query().cursor });
  return (
    <Loaded from={useApi<SettlementView>(path(''))}>
      {(view) => (
        <>
          {view.batches.length > 0 && <Summary view={view} />}
          <Exceptions partner={partner} />
          {view.batches[0] && view.balance?.[0] && (
            <LastBalance balance={view.balance} at={view.batches[0].updatedAt} />
          )}
          <DocumentCalls partner={partner} />
          {view.batches.length > 0 ? (
            <Breakdown view={view} path={path} />
          ) : (
            <Empty
              icon="settlement"
              title={query().cursor ? 'No earlier cut-offs' : 'No cut-off has made a call yet'}
            />
          )}
        </>
      )}
    </Loaded>
  );
}

export function Settlement(): JSX.Element {
  const settling = useContext(Stack).partners.filter(({ settles }) => settles);
  const chosen = settling.find(({ id }) => id === query().partner) ?? settling[0];
  const choice = chosen && (
    <Select name="partner" label="Partner" options={settling.map(({ id, name }) => [id, name ?? id])} />
  );
  return (
    <Page title="Settlement" actions={choice}>
      {chosen ? (
        <PartnerSettlement partner={chosen.id} />
      ) : (
        <Empty icon="settlement" title="No partner has settlement on">
          Turn it on in a partner’s settings, with <code>hotdrop partner edit</code>.
        </Empty>
      )}
    </Page>
  );
}
