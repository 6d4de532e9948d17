import type { JSX } from 'preact';
import { useContext, useState } from 'preact/hooks';
import type { BulkView, WorkItem, WorkList } from '../../views.ts';
import { type Loading, post, Stack, useApi, useNames } from '../api.ts';
import { Action } from '../parts/action.tsx';
import { Pager, Select } from '../parts/controls.tsx';
import { Badge, Card, Empty, Loaded, Page, toneOf } from '../parts/layout.tsx';
import { query, withQuery } from '../router.ts';
import { moment, money, plural, relative } from '../words.ts';
import { Decide } from './settlement-exceptions.tsx';

export const useWorkList = (limit?: number): Loading<WorkList> =>
  useApi<WorkList>(withQuery('/attention', { partner: query().partner, cursor: query().cursor, limit }), () => 3);

const canRetry = (item: WorkItem): boolean => item.kind === 'drop' && item.canRetry;

function Row({
  item,
  isChosen,
  onChoose,
  onDone,
}: {
  item: WorkItem;
  isChosen: boolean;
  onChoose(): void;
  onDone(): void;
}): JSX.Element {
  const names = useNames();
  const isAbsent = item.kind === 'drop' && toneOf(item.status) === 'late' && item.format;
  const [title, href] =
    item.kind === 'drop'
      ? [isAbsent ? `${names.format(item.format)} file` : item.name, `/files/${item.dropId}`]
      : [
          `${item.number}, ${money(item.amount)}`,
          withQuery('/settlement', { partner: item.partner, document: item.number }),
        ];
  return (
    <li>
      <input type="checkbox" aria-label={`Select ${title}`} checked={isChosen} onChange={onChoose} />
      <span>{item.kind === 'drop' ? <Badge status={item.status} /> : <span class="badge warn">Exception</span>}</span>
      <div class="what">
        <a href={href}>{title}</a> <span class="muted">{names.partner(item.partner)}</span>
        <p class="muted">{item.reason}</p>
      </div>
      <div class="decide">{item.kind === 'exception' && <Decide exception={item} onDone={onDone} />}</div>
      <time class="muted" title={`${moment(item.since)} UTC`}>
        {relative(item.since)}
      </time>
    </li>
  );
}

function Items({ list: { items, cursor }, reload }: { list: WorkList; reload(): void }): JSX.Element {
  const [ids, setIds] = useState<string[]>([]);
  const [outcome, setOutcome] = useState<string[]>([]);
  const chosen = items.filter(({ id }) => ids.includes(id));
  const [retriable, payments] = [chosen.filter(canRetry), chosen.filter(({ kind }) => kind === 'exception')];
  const act = (action: string, verb: string, some: WorkItem[]) => async (note?: string) => {
    const { done, refused } = await post<BulkView>(
      `/attention/${action}`,
      JSON.stringify({ ids: some.map(({ id }) => id), note }),
    );
    setOutcome([
      `${verb} ${plural(done.length, 'item')}.`,
      ...refused.map(({ id, error }) => `${id.slice(0, 8)}: ${error}.`),
    ]);
    setIds(refused.map(({ id }) => id));
    reload();
  };
  return (
    <>
      {items.length > 0 && (
        <div class="row bulk">
          <label class="row grow">
            <input
              type="checkbox"
              checked={chosen.length === items.length}
              onChange={() => setIds(chosen.length === items.length ? [] : items.map(({ id }) => id))}
            />
            <span class="nowrap">{chosen.length > 0 ? `${chosen.length} selected` : 'Select all'}</span>
          </label>
          {retriable.length > 0 && (
            <Action
              label="Retry selected"
              question={`Retry ${plural(retriable.length, 'file')}?`}
              note="optional"
              work={act('retry', 'Retried', retriable)}
            >
              Each file is checked again with its partner’s current settings, or resumed where it stopped. Those that
              pass are published, and the others come back to this list.
              {retriable.length < chosen.length && ' The other selected items cannot be retried, and stay as they are.'}
            </Action>
          )}
          {chosen.length > 0 && (
            <Action
              label="Dismiss selected"
              question={`Dismiss ${plural(chosen.length, 'item')}?`}
              note="required"
              work={act('dismiss', 'Dismissed', chosen)}
            >
              <p>
                They leave this list. A file keeps its status, nothing is published, and you can still retry or release
                it later.
              </p>
              {payments.length > 0 && (
                <p class="callout warn">
                  This includes {plural(payments.length, 'settlement exception')}. A payment that waits is then never
                  sent, and a withdrawn call counts as undone.
                </p>
              )}
            </Action>
          )}
        </div>
      )}
      <div role="status">{outcome.length > 0 && <p class="body muted">{outcome.join(' ')}</p>}</div>
      {items.length === 0 ? (
        <Empty icon="check" title={query().cursor ? 'No later items' : 'Nothing needs attention'} />
      ) : (
        <ul class="attention">
          {items.map((item) => (
            <Row
              key={item.id}
              item={item}
              isChosen={ids.includes(item.id)}
              onChoose={() => setIds(ids.includes(item.id) ? ids.filter((id) => id !== item.id) : [...ids, item.id])}
              onDone={reload}
            />
          ))}
        </ul>
      )}
      <Pager next={cursor} />
    </>
  );
}

export const WorkCard = ({ from }: { from: Loading<WorkList> }): JSX.Element => (
  <Card
    title="Needs attention"
    note={from.data?.count ? `${plural(from.data.count, 'item')}, oldest first` : undefined}
  >
    <Loaded from={from}>{(list) => <Items list={list} reload={from.reload} />}</Loaded>
  </Card>
);

export function Attention(): JSX.Element {
  const options = useContext(Stack).partners.map(({ id, name }): [string, string] => [id, name ?? id]);
  return (
    <Page
      title="Work list"
      note="An item leaves by itself when a later file removes its cause."
      actions={<Select name="partner" label="Partner" options={[['', 'All partners'], ...options]} />}
    >
      <WorkCard from={useWorkList()} />
    </Page>
  );
}
