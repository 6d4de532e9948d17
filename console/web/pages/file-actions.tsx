import type { JSX } from 'preact';
import type { BulkView, DiffView, DropRef, FileRow, FileView } from '../../views.ts';
import { type Loading, post, saveOriginal } from '../api.ts';
import { Action } from '../parts/action.tsx';
import { FileLink } from '../parts/records.tsx';
import { navigate } from '../router.ts';
import { moment, plural } from '../words.ts';
import { Consequences, sideInWords } from './file-diff.tsx';

const names = (files: DropRef[]): string =>
  files.map(({ name, arrivedAt }) => `${name} of ${moment(arrivedAt)}`).join(' and ');

export function Actions({
  file,
  diff,
  onDone,
}: {
  file: FileView;
  diff?: Loading<DiffView>;
  onDone(): void;
}): JSX.Element {
  const path = `/files/${file.dropId}`;
  const act = (action: string) => (note?: string) => post(`${path}/${action}`, JSON.stringify({ note })).then(onDone);
  async function dismiss(note?: string): Promise<void> {
    const { refused } = await post<BulkView>('/attention/dismiss', JSON.stringify({ ids: [file.dropId], note }));
    if (refused[0]) throw new Error(refused[0].error);
    onDone();
  }
  async function undo(note?: string): Promise<void> {
    const { items } = await post<{ items: FileRow[] }>(`${path}/undo`, JSON.stringify({ note }));
    navigate(`/files/${items[0]?.dropId}`);
  }
  const preview = diff?.data;
  const isWaiting = diff && !preview && !diff.error;
  return (
    <>
      {file.can.download && (
        <Action
          label="Download"
          question="Download the original?"
          note="optional"
          work={(note) => saveOriginal(file, note).then(onDone)}
        >
          You get the file as it arrived. Nothing in it is masked, so it may hold card numbers and passwords.
        </Action>
      )}
      {file.needsPerson && (
        <Action label="Dismiss" question="Dismiss this item?" note="required" work={dismiss}>
          It leaves the work list and keeps its status. Nothing is published.
        </Action>
      )}
      {file.can.retry && (
        <Action label="Retry" question="Retry this file?" note="optional" work={act('retry')}>
          It is checked again with the partner’s current settings, or resumed where it stopped. If it passes, it is
          published.
        </Action>
      )}
      {file.can.replay && (
        <Action label="Replay" question="Replay this file?" work={act('replay')}>
          {plural(file.transactions, 'event')} will go to every route again, with the same ids. The replay is recorded.
        </Action>
      )}
      {file.can.undo && (
        <Action label="Undo" question="Undo this correction?" note="optional" work={undo}>
          <p>
            What it replaced in {names(file.corrects)} is published again under a new file id
            {preview && `: ${sideInWords(preview.before)}`}. Consumers are told to reverse the transactions that took
            its place, and settlement follows at its next cut-off.
          </p>
          <p>An interchange or logical file that was new in this file stays published.</p>
        </Action>
      )}
      {file.can.release && preview?.outcome !== 'refused' && (
        <Action
          label="Release"
          question="Release this file?"
          note="optional"
          work={act('release')}
          isPrimary={file.needsPerson}
          isWaiting={isWaiting}
        >
          {file.status !== 'held' && <p>This tolerates: {file.tolerable.join(', ')}.</p>}
          {isWaiting ? (
            <p role="status">Working out what a release would do…</p>
          ) : (
            <Consequences
              effects={
                preview?.effects ?? [
                  file.status === 'held'
                    ? `It is published as a correction of ${names(file.rivals ?? []) || 'the file with the same control numbers'}, and consumers are told to reverse what it replaces.`
                    : 'What was kept back is sent to your consumers.',
                  'Its transactions have not been compared. Events cannot be called back.',
                ]
              }
              warnings={preview?.warnings ?? file.releaseWarnings}
            />
          )}
        </Action>
      )}
    </>
  );
}

/** Where the file stands among the others, and what is left to do about it. */
export function Standing({ file }: { file: FileView }): JSX.Element {
  const { closure, wholeRival, replacedBy, restores, undoes } = file;
  return (
    <>
      {wholeRival && (
        <p class="callout warn">
          This file was cut off, and cannot be released. The whole file, <FileLink to={wholeRival} />, has been
          published with {plural(wholeRival.transactions, 'transaction')}.
        </p>
      )}
      {file.needsPerson && !wholeRival && file.remedy && <p class="callout busy">{file.remedy}</p>}
      {closure?.resolvedBy && (
        <p class="callout good">
          Closed by <FileLink to={closure.resolvedBy} />.
        </p>
      )}
      {closure && !closure.by && !closure.resolvedBy && <p class="callout good">{closure.note}.</p>}
      {file.erasure && (
        <p class="callout plain">
          Its content was erased by {file.erasure.by} on {moment(file.erasure.at)}.
        </p>
      )}
      {closure?.by && (
        <p class="callout plain">
          Dismissed by {closure.by} on {moment(closure.at)}: {closure.note}
        </p>
      )}
      {replacedBy.map((other) => (
        <p key={other.fileId} class="callout warn">
          {other.ranges ? 'Some of its transactions have' : 'This file has'} been replaced by <FileLink to={other} />.
        </p>
      ))}
      {restores && undoes && (
        <p class="callout plain">
          This undoes <FileLink to={undoes} /> with the content of <FileLink to={restores} />.
        </p>
      )}
    </>
  );
}
