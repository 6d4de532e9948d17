import type { JSX } from 'preact';
import type { FileView, IssueView } from '../../views.ts';
import { useApi } from '../api.ts';
import { Badge, Card, Empty, Facts, Loaded, Page } from '../parts/layout.tsx';
import { ExcerptLines, placeOf } from '../parts/records.tsx';
import { inWords, number } from '../words.ts';

function Source({ view: { excerpt, unreadable, issue, place } }: { view: IssueView }): JSX.Element | null {
  if (unreadable)
    return (
      <Card title="In the file">
        <Empty icon="lock" title="The raw file could not be read">
          The archive answered {unreadable}. Showing a record takes the raw key, and a raw file that has not expired.
        </Empty>
      </Card>
    );
  if (!excerpt) return null;
  return (
    <Card title="In the file" note={[placeOf(issue), place.join(': ')].filter(Boolean).join(' · ')}>
      <ExcerptLines excerpt={excerpt} />
      <p class="foot muted">
        {excerpt.isHidden
          ? 'The file could not be read well enough to tell where its secrets are, so only its shape is shown.'
          : 'Dots stand for whatever could be a card number or a password.'}
      </p>
    </Card>
  );
}

export function Issue({ id, position }: { id: string; position: number }): JSX.Element {
  const file = useApi<FileView>(`/files/${id}`).data;
  const count = file?.issues.length ?? 0;
  const step = (label: string, to: number): JSX.Element | false =>
    to >= 0 &&
    to < count && (
      <a class="button" href={`/files/${id}/issues/${to}`}>
        {label}
      </a>
    );
  return (
    <Loaded from={useApi<IssueView>(`/files/${id}/issues/${position}`)}>
      {(view) => (
        <Page
          title={inWords(view.issue.code)}
          badge={<Badge status={view.issue.tolerated ? 'tolerated' : view.issue.severity} />}
          trail={[
            ['Files', '/files'],
            [file?.name ?? 'File', `/files/${id}`],
          ]}
          actions={
            count > 1 && (
              <>
                <span class="muted">
                  {number(position + 1)} of {number(count)}
                </span>
                {step('Previous', position - 1)}
                {step('Next', position + 1)}
              </>
            )
          }
        >
          <p class={`callout ${view.issue.severity === 'error' ? 'bad' : 'warn'}`}>{view.issue.message}</p>
          <Source view={view} />
          <Card title="What to do">
            <Facts
              facts={{
                Meaning: view.meaning,
                'What you can do': view.operatorRemedy,
                'The partner is told': view.remedy,
                Release:
                  view.issue.severity === 'error' &&
                  (view.tolerable
                    ? 'An operator can tolerate this by releasing the file.'
                    : view.issue.code !== 'identity-reused' && 'This cannot be tolerated.'),
                Rule: view.issue.rule,
                Code: <code>{view.issue.code}</code>,
                Byte: view.issue.location && number(view.issue.location.offset),
              }}
            />
          </Card>
        </Page>
      )}
    </Loaded>
  );
}
