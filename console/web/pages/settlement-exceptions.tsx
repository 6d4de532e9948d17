import type { JSX } from 'preact';
import type { Decision, Exception } from '../../../shared/settlement/state.ts';
import { post, useApi } from '../api.ts';
import { Action } from '../parts/action.tsx';
import { Export, Pager, Table } from '../parts/controls.tsx';
import { Card, Empty, Loaded } from '../parts/layout.tsx';
import { NONE } from '../parts/records.tsx';
import { changed, query, withQuery } from '../router.ts';
import { inWords, moment, money } from '../words.ts';

const DISMISSALS = {
  due: 'The payment is then never sent, and no call is taken back.',
  call: 'Do this once the call has been undone in another way. Its money then no longer counts as collected.',
  nothing: 'It leaves the list, and no call is made or taken back.',
};

const DOCUMENT = {
  title: 'Document',
  cell: (row: Exception) => <a href={changed({ document: row.number })}>{row.number}</a>,
  class: 'mono',
};

type Decidable = Pick<Exception, 'id' | 'partner' | 'number' | 'canAccept' | 'dismisses'>;

export function Decide({ exception, onDone }: { exception: Decidable; onDone(): void }): JSX.Element {
  const { id, partner, number: document, canAccept, dismisses = 'due' } = exception;
  const decide = (action: string) => (note?: string) =>
    post(withQuery(`/settlement/${partner}/exceptions/${id}/${action}`, { note })).then(onDone);
  return (
    <div class="row end" style={{ flexWrap: 'nowrap' }}>
      {canAccept && (
        <Action label="Accept" question={`Accept the payment of ${document}?`} note="optional" work={decide('accept')}>
          It is sent at the next cut-off, as last reported, unless another exception holds it.
        </Action>
      )}
      <Action
        label="Dismiss"
        question={`Dismiss the exception of ${document}?`}
        note="optional"
        work={decide('dismiss')}
      >
        {DISMISSALS[dismisses]}
      </Action>
    </div>
  );
}

function Decisions({ items, cursor }: { items: Decision[]; cursor?: string }): JSX.Element {
  return (
    <Card title="Decisions" note="Newest first">
      <Table<Decision>
        rows={items}
        columns={[
          DOCUMENT,
          { title: 'Kind', cell: (row) => inWords(row.code) },
          { title: 'Decision', cell: (row) => `${row.action === 'accept' ? 'Accepted' : 'Dismissed'} by ${row.by}` },
          { title: 'Note', cell: (row) => row.note ?? NONE },
          { title: 'When (UTC)', cell: (row) => moment(row.at), class: 'muted nowrap' },
          { title: 'Amount', cell: (row) => money(row.amount), class: 'right nowrap' },
        ]}
      />
      <Pager name="decisions" next={cursor} />
    </Card>
  );
}

export function Exceptions({ partner }: { partner: string }): JSX.Element {
  const path = `/settlement/${partner}/exceptions`;
  const page = useApi<{ items: Exception[]; cursor?: string }>(withQuery(path, { cursor: query().exceptions }));
  const decided = useApi<{ items: Decision[]; cursor?: string }>(
    withQuery(`/settlement/${partner}/decisions`, { cursor: query().decisions }),
  );
  function reload(): void {
    page.reload();
    decided.reload();
  }
  const decisions = (row: Exception): JSX.Element => <Decide key={row.id} exception={row} onDone={reload} />;
  return (
    <>
      <Card title="Exceptions" actions={<Export path={`${path}.csv`} />}>
        <Loaded from={page}>
          {({ items, cursor }) => (
            <>
              {items.length === 0 ? (
                <Empty icon="check" title="No payment needs a decision" />
              ) : (
                <Table
                  rows={items}
                  columns={[
                    DOCUMENT,
                    { title: 'Kind', cell: (row) => <span class="badge warn">{inWords(row.code)}</span> },
                    { title: 'Reason', cell: (row) => row.reason },
                    { title: 'Since (UTC)', cell: (row) => moment(row.since), class: 'muted nowrap' },
                    { title: 'Amount', cell: (row) => money(row.amount), class: 'right nowrap' },
                    { title: 'Decision', cell: decisions, class: 'right' },
                  ]}
                />
              )}
              <Pager name="exceptions" next={cursor} />
            </>
          )}
        </Loaded>
      </Card>
      {decided.data && decided.data.items.length > 0 && <Decisions {...decided.data} />}
    </>
  );
}
