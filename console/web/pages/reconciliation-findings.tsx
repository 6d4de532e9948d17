import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { ReconciledLine } from '../../../shared/tickets/reconcile/matching.ts';
import { OUTCOME_WORDS } from '../../../shared/tickets/reconcile/words.ts';
import { post } from '../api.ts';
import { Action } from '../parts/action.tsx';
import { Table } from '../parts/controls.tsx';
import { withQuery } from '../router.ts';
import { inWords, moment, money } from '../words.ts';

function Side({ line, name }: { line: ReconciledLine; name: 'left' | 'right' }): JSX.Element {
  const side = line[name];
  if (!side) return <span class="muted">Not there</span>;
  const differences = line.differences ?? [];
  return (
    <>
      <div class={differences.some(({ field }) => field === 'total') ? 'bad' : undefined}>
        {side.voided ? 'Void' : side.amount ? money(side.amount) : 'No total'}
      </div>
      {differences
        .filter(({ field }) => field !== 'total')
        .map((difference) => (
          <div key={difference.field} class="bad">
            {inWords(difference.field)}: {difference[name]}
          </div>
        ))}
      <a href={`/transactions/${side.eventId}`}>{side.file}</a>
    </>
  );
}

function Decision({ line, onDone }: { line: ReconciledLine; onDone(): void }): JSX.Element {
  const [note, setNote] = useState('');
  const { id, number, accepted } = line;
  if (accepted)
    return (
      <Action
        label="Reopen"
        question={`Reopen the finding of ${number}?`}
        work={() => post(`/findings/${id}/reopen`).then(onDone)}
      >
        It counts as open again, here and in <code>hotdrop reconcile</code>.
      </Action>
    );
  return (
    <Action
      label="Accept"
      question={`Accept the finding of ${number}?`}
      work={() => post(withQuery(`/findings/${id}/accept`, { note: note.trim() })).then(onDone)}
    >
      Later comparisons show it as accepted, until either side says something else about this document.
      <input
        class="note-field"
        aria-label="Note"
        placeholder="Why it is accepted"
        maxLength={1000}
        value={note}
        onInput={(event) => setNote(event.currentTarget.value)}
      />
    </Action>
  );
}

function Outcome({ line: { outcome, reason, accepted } }: { line: ReconciledLine }): JSX.Element {
  return (
    <>
      <span class={`badge ${accepted ? 'plain' : 'warn'}`}>{OUTCOME_WORDS[outcome]}</span>
      {reason && <div class="muted">{reason}</div>}
      {accepted && (
        <div class="muted">
          Accepted by {accepted.by} on {moment(accepted.at)}: {accepted.note}
        </div>
      )}
    </>
  );
}

export const Findings = ({ lines, onChange }: { lines: ReconciledLine[]; onChange(): void }): JSX.Element => (
  <Table
    rows={lines}
    columns={[
      { title: 'Document', cell: (line) => line.number, class: 'mono' },
      { title: 'Kind', cell: (line) => inWords(line.kind) },
      { title: 'Finding', cell: (line) => <Outcome line={line} /> },
      { title: 'Left', cell: (line) => <Side line={line} name="left" /> },
      { title: 'Right', cell: (line) => <Side line={line} name="right" /> },
      {
        title: 'Decision',
        cell: (line) => <Decision key={`${line.id}${!line.accepted}`} line={line} onDone={onChange} />,
        class: 'right',
      },
    ]}
  />
);
