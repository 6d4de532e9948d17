import type { JSX } from 'preact';
import { useContext, useEffect, useState } from 'preact/hooks';
import type { TrialView } from '../../views.ts';
import { type ApiError, post, Stack, useNames } from '../api.ts';
import { Select } from '../parts/controls.tsx';
import { Icon } from '../parts/icon.tsx';
import { Badge, Card, Loaded, Page } from '../parts/layout.tsx';
import { ExcerptLines, placeOf, Transactions } from '../parts/records.tsx';
import { query, withQuery } from '../router.ts';
import { money, number, plural } from '../words.ts';
import { LayoutEditor } from './trial-layout.tsx';

function outcomeOf({ status, transactions, rejected, totals }: TrialView): string {
  if (status === 'quarantined') return 'Nothing would be published.';
  if (status === 'duplicate') return 'This partner has published the same file before.';
  const worth = totals.length > 0 ? `, worth ${totals.map(money).join(' and ')}` : '';
  return `${plural(transactions, 'transaction')} would be published${worth}${rejected ? `, and ${number(rejected)} rejected` : ''}.`;
}

function Verdict({ view }: { view: TrialView }): JSX.Element {
  const names = useNames();
  const left = [
    view.issueCount > view.issues.length && plural(view.issueCount - view.issues.length, 'more issue'),
    view.rows.length > 0 &&
      view.transactions > view.rows.length &&
      plural(view.transactions - view.rows.length, 'more transaction'),
  ].filter(Boolean);
  return (
    <Card title={view.file.name} note={names.format(view.file.format)} actions={<Badge status={view.status} />}>
      <p class="body">
        {outcomeOf(view)} {view.duplicateOf && <a href={`/files/${view.duplicateOf}`}>Show that file</a>}
      </p>
      {view.issues.map(({ issue, remedy, excerpt }, i) => (
        <details key={i} class="source" open={i === 0}>
          <summary>
            <Badge status={issue.severity} />
            <span class="grow">{issue.message}</span>
            <span class="muted nowrap">{placeOf(issue)}</span>
          </summary>
          {excerpt && <ExcerptLines excerpt={excerpt} />}
          <p class="foot muted">{remedy}</p>
        </details>
      ))}
      {view.rows.length > 0 && <Transactions rows={view.rows} />}
      {left.length > 0 && <p class="foot muted">Not shown: {left.join(' and ')}.</p>}
    </Card>
  );
}

function Result({ file, partner }: { file: File; partner?: string }): JSX.Element {
  const [result, setResult] = useState<{ data?: { files: TrialView[]; hasMore: boolean }; error?: ApiError }>({});
  function reload(): void {
    setResult({});
    post<{ files: TrialView[]; hasMore: boolean }>(withQuery('/try', { name: file.name, partner }), file).then(
      (data) => setResult({ data }),
      (error) => setResult({ error }),
    );
  }
  useEffect(reload, []);
  return (
    <Loaded from={{ ...result, reload }}>
      {({ files, hasMore }) => (
        <>
          {files.map((view, i) => (
            <Verdict key={i} view={view} />
          ))}
          {hasMore && (
            <p class="muted">
              The zip file holds more. Check all of it with <code>hotdrop inspect</code>.
            </p>
          )}
        </>
      )}
    </Loaded>
  );
}

export function Trial(): JSX.Element {
  const [chosen, setChosen] = useState<{ file: File; turn: number }>();
  const [isOver, setOver] = useState(false);
  const { partner } = query();
  const choose = (file?: File): void => file && setChosen({ file, turn: (chosen?.turn ?? 0) + 1 });
  const partners = useContext(Stack).partners.map(({ id, name }): [string, string] => [id, `As ${name ?? id}`]);
  return (
    <Page
      title="Try a file"
      note="See what would happen to it. Nothing is published or archived."
      actions={<Select name="partner" label="Partner" options={[['', 'With default settings'], ...partners]} />}
    >
      <label
        class={`dropzone ${isOver ? 'over' : ''} ${chosen ? 'small' : ''}`}
        onDragOver={(event) => {
          event.preventDefault();
          setOver(true);
        }}
        onDragLeave={() => setOver(false)}
        onDrop={(event) => {
          event.preventDefault();
          setOver(false);
          choose(event.dataTransfer?.files[0]);
        }}
      >
        <Icon name="upload" />
        <strong>Drag a file here, or choose one</strong>
        <span class="muted">Any format, plain or in gzip or zip, up to 64 MiB</span>
        <input
          type="file"
          class="unseen"
          onChange={({ currentTarget }) => {
            choose(currentTarget.files?.[0]);
            currentTarget.value = '';
          }}
        />
      </label>
      {chosen && <Result key={`${chosen.turn} ${partner}`} file={chosen.file} partner={partner} />}
      {chosen && <LayoutEditor file={chosen.file} />}
    </Page>
  );
}
