import type { JSX } from 'preact';
import type { DiffView, FileView, TransactionRow } from '../../views.ts';
import { useApi, useNames } from '../api.ts';
import { Choice, Export, Pager, Table } from '../parts/controls.tsx';
import { Badge, Card, Empty, Facts, Figures, Loaded, Page, toneOf } from '../parts/layout.tsx';
import { Amounts, FileLink, NONE, placeOf, Transactions } from '../parts/records.tsx';
import { query, withQuery } from '../router.ts';
import { inWords, moment, number, size } from '../words.ts';
import { Actions, Standing } from './file-actions.tsx';
import { Diff, hasDiff, wantsDiff } from './file-diff.tsx';

const ISSUES_A_PAGE = 10;

function Rejections({ file: { rejections = [], rejected } }: { file: FileView }): JSX.Element {
  const from = Number(query().rejections) || 0;
  return (
    <Card
      title="Rejected transactions"
      note={rejected > rejections.length ? `The first ${number(rejections.length)} of ${number(rejected)}` : undefined}
    >
      <Table
        rows={rejections.slice(from, from + ISSUES_A_PAGE)}
        columns={[
          { title: '#', cell: ({ index }) => number(index + 1), class: 'muted right narrow' },
          { title: 'Subject', cell: ({ subject }) => subject ?? 'No number', class: 'mono nowrap' },
          { title: 'What', cell: ({ kind }) => (kind ? inWords(kind) : NONE) },
          { title: 'Why', cell: ({ message }) => message },
        ]}
      />
      <Pager name="rejections" next={from + ISSUES_A_PAGE < rejections.length ? from + ISSUES_A_PAGE : undefined} />
    </Card>
  );
}

function Issues({ file }: { file: FileView }): JSX.Element {
  const from = Number(query().issues) || 0;
  const rows = [...file.issues.entries()].slice(from, from + ISSUES_A_PAGE);
  const kept = file.issueCount > file.issues.length ? `, of which ${number(file.issues.length)} are kept` : '';
  return (
    <Card
      title="Issues"
      note={number(file.issueCount) + kept}
      actions={<Export path={`/files/${file.dropId}/issues.csv`} />}
    >
      <Table
        rows={rows}
        columns={[
          {
            title: 'Severity',
            cell: ([, issue]) => <Badge status={issue.tolerated ? 'tolerated' : issue.severity} />,
            class: 'narrow',
          },
          {
            title: 'Code',
            cell: ([i, issue]) => <a href={`/files/${file.dropId}/issues/${i}`}>{issue.code}</a>,
            class: 'nowrap',
          },
          { title: 'What is wrong', cell: ([, issue]) => issue.message },
          { title: 'Where', cell: ([, issue]) => placeOf(issue) || NONE, class: 'muted nowrap' },
        ]}
      />
      <Pager name="issues" next={from + ISSUES_A_PAGE < file.issues.length ? from + ISSUES_A_PAGE : undefined} />
    </Card>
  );
}

function Published({ dropId }: { dropId: string }): JSX.Element {
  const path = `/files/${dropId}/transactions`;
  const page = useApi<{ items: TransactionRow[]; next?: number }>(withQuery(path, { from: query().from }));
  return (
    <Card
      title="Transactions"
      actions={['csv', 'xlsx'].map((ending) => (
        <Export key={ending} path={`/files/${dropId}/tables/transactions.${ending}`} />
      ))}
    >
      <Loaded from={page}>
        {({ items, next }) => (
          <>
            <Transactions rows={items} isLinked />
            <Pager name="from" next={next} />
          </>
        )}
      </Loaded>
    </Card>
  );
}

function Receipt({ path }: { path: string }): JSX.Element {
  return <Loaded from={useApi<{ text: string }>(path)}>{({ text }) => <pre class="body">{text}</pre>}</Loaded>;
}

function Receipts({ dropId }: { dropId: string }): JSX.Element {
  const path = `/files/${dropId}/receipts`;
  const receipts = useApi<string[]>(path);
  const names = [...new Set(['receipt.txt', 'receipt.json', ...(receipts.data ?? [])])].filter((name) =>
    receipts.data?.includes(name),
  );
  const chosen = names.find((name) => name === query().receipt) ?? names[0];
  const choice = chosen && <Choice name="receipt" label="Receipt" options={names.map((name) => [name, name])} />;
  return (
    <Card title="Receipts" note="What the partner finds in its outbox" actions={choice}>
      <Loaded from={receipts}>
        {() =>
          chosen ? (
            <Receipt path={`${path}/${chosen}`} />
          ) : (
            <Empty icon="files" title="The outbox holds none for this file" />
          )
        }
      </Loaded>
    </Card>
  );
}

const Timeline = ({ steps }: { steps: FileView['timeline'] }): JSX.Element => (
  <ol class="timeline body">
    {steps.map(({ at, status, action, by, tolerate, note }, i) => (
      <li key={i} class={action ? 'plain' : toneOf(status)}>
        <span>
          <strong>{inWords(action ?? status)}</strong>
          {by && ` by ${by}`}
          {tolerate?.length ? `, tolerating ${tolerate.join(', ')}` : ''}
          {note && <div class="muted">{note}</div>}
        </span>
        <time class="muted">{moment(at, true)}</time>
      </li>
    ))}
  </ol>
);

const fileLink = (id?: string): JSX.Element | undefined =>
  id ? (
    <a class="mono" href={`/files/${id}`}>
      {id}
    </a>
  ) : undefined;

export function File({ id }: { id: string }): JSX.Element {
  const loading = useApi<FileView>(`/files/${id}`, (file) => (file?.isOpen ? 0.7 : 10));
  const names = useNames();
  const isCompared = loading.data && wantsDiff(loading.data);
  const comparison = useApi<DiffView>(isCompared ? `/files/${id}/diff?attempt=${loading.data?.attempt}` : undefined);
  const diff = isCompared ? comparison : undefined;
  return (
    <Loaded from={loading}>
      {(file) => (
        <Page
          title={file.name}
          trail={[
            ['Files', '/files'],
            [names.partner(file.partner), withQuery('/files', { partner: file.partner })],
          ]}
          badge={
            <>
              <Badge status={file.status} />
              {file.replacedBy.length > 0 && (
                <span class="badge warn">
                  {file.replacedBy.some(({ ranges }) => !ranges) ? 'Replaced' : 'Partly replaced'}
                </span>
              )}
              {file.file.test && <Badge status="test data" />}
            </>
          }
          actions={<Actions file={file} diff={diff} onDone={loading.reload} />}
        >
          <Standing file={file} />
          {file.size !== undefined && (
            <Figures
              figures={[
                ['Published', number(file.transactions)],
                ['Rejected', number(file.rejected)],
                ['Issues', number(file.issueCount)],
                ['Total', <Amounts key="totals" amounts={file.totals} />],
              ]}
            />
          )}
          {hasDiff(file) && <Diff file={file} from={diff} />}
          {Boolean(file.rejections?.length) && <Rejections file={file} />}
          {file.issues.length > 0 && <Issues file={file} />}
          <div class="halves">
            <Card title="Timeline" note="UTC">
              <Timeline steps={file.timeline} />
            </Card>
            <Card title="Details">
              <Facts
                facts={{
                  Format: file.file.format && names.format(file.file.format),
                  Size: file.size !== undefined && size(file.size),
                  'Files inside': file.members && number(file.members),
                  'Packed in': fileLink(file.parentDropId),
                  'Duplicate of': file.original && <FileLink to={file.original} />,
                  Corrects:
                    file.corrects.length > 0 &&
                    file.corrects.map((other) => (
                      <div key={other.dropId}>
                        <FileLink to={other} />
                      </div>
                    )),
                  'Same numbers as': file.rivals?.map((other) => (
                    <div key={other.dropId}>
                      <FileLink to={other} />
                    </div>
                  )),
                  Reference: <code>{file.dropId}</code>,
                  'File id': file.file.id && <code>{file.file.id}</code>,
                }}
              />
            </Card>
          </div>
          {file.transactions > 0 && !file.erasure && <Published key={file.attempt} dropId={file.dropId} />}
          {!file.isOpen && <Receipts key={`receipts ${file.attempt}`} dropId={file.dropId} />}
        </Page>
      )}
    </Loaded>
  );
}
