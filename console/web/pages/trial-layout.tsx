import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { describeCheck, describeFit, type LayoutTrial } from '../../../shared/formats/layout/trial.ts';
import { post } from '../api.ts';
import { Table } from '../parts/controls.tsx';
import { Badge, Card } from '../parts/layout.tsx';
import { NONE, placeOf } from '../parts/records.tsx';
import { withQuery } from '../router.ts';
import { plural } from '../words.ts';

function Reading({ trial }: { trial: LayoutTrial }): JSX.Element {
  const { status, transactions, claimedBy, fit, checks, issues, records, recordCount } = trial;
  if (claimedBy)
    return (
      <p class="body">The file is read as {claimedBy}. Built-in formats come first, so no layout is tried on it.</p>
    );
  return (
    <>
      <div class="body">
        <p>
          <Badge status={status} /> {plural(transactions, 'transaction')}. {fit && describeFit(fit)}
        </p>
        {checks.map((check) => (
          <p key={check.title} class={check.failed > 0 ? 'bad' : 'good'}>
            {describeCheck(check)}
          </p>
        ))}
        {issues.slice(0, 10).map((issue, i) => (
          <p key={i}>
            <Badge status={issue.severity} /> {issue.message} <span class="muted">{placeOf(issue)}</span>
          </p>
        ))}
      </div>
      {records.map(({ number, offset, name, fields }, i) => (
        <details key={offset} class="source" open={i < 2}>
          <summary>
            Record {number}: {name}
          </summary>
          <Table
            rows={fields}
            columns={[
              { title: 'Field', cell: (field) => field.name },
              { title: 'At', cell: (field) => field.at, class: 'muted' },
              { title: 'Written', cell: (field) => field.written, class: 'mono written' },
              { title: 'Value', cell: (field) => field.value ?? NONE, class: 'mono' },
            ]}
          />
        </details>
      ))}
      {recordCount > records.length && (
        <p class="foot muted">Not shown: {plural(recordCount - records.length, 'more record')}.</p>
      )}
    </>
  );
}

/** The layout outlives the file, so that it can be tried on the next one. */
export function LayoutEditor({ file }: { file: File }): JSX.Element {
  const [source, setSource] = useState('');
  const [outcome, setOutcome] = useState<{ file?: File; trial?: LayoutTrial; error?: string }>({});
  const fail = ({ message }: Error): void => setOutcome({ file, error: message });

  function attempt(layout: string): Promise<void> {
    const form = new FormData();
    form.set('layout', layout);
    form.set('file', file);
    return post<LayoutTrial>('/try/layout', form).then((trial) => setOutcome({ file, trial }), fail);
  }
  async function draft(): Promise<void> {
    const { source: drafted } = await post<{ source: string }>(withQuery('/try/draft', { name: file.name }), file);
    setSource(drafted);
    await attempt(drafted);
  }

  const { trial, error } = outcome.file === file ? outcome : ({} as typeof outcome);
  const actions = (
    <>
      <button type="button" disabled={source.trim() !== ''} onClick={() => draft().catch(fail)}>
        Draft from the file
      </button>
      <button type="button" class="primary" disabled={source.trim() === ''} onClick={() => attempt(source)}>
        Try the layout
      </button>
    </>
  );
  return (
    <div class="halves top">
      <Card title="A layout of your own" actions={actions}>
        <textarea
          class="mono layout-source"
          aria-label="Layout"
          spellcheck={false}
          wrap="off"
          placeholder="Paste a layout in YAML, or draft one for a table."
          value={source}
          onInput={(event) => setSource(event.currentTarget.value)}
        />
      </Card>
      <Card title="How it reads the file">
        {trial ? (
          <Reading trial={trial} />
        ) : (
          <p class={`body ${error ? 'bad' : 'muted'}`} role="status">
            {error ?? 'Nothing is saved here. Add a finished layout to the stack with hotdrop layout add.'}
          </p>
        )}
      </Card>
    </div>
  );
}
