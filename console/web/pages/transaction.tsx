import type { JSX } from 'preact';
import { useContext } from 'preact/hooks';
import type { NamedRecord, TransactionView } from '../../views.ts';
import { Stack, useApi, useNames } from '../api.ts';
import { Choice } from '../parts/controls.tsx';
import { Badge, Card, Loaded, Page } from '../parts/layout.tsx';
import { FileLink, placeOf, Tree } from '../parts/records.tsx';
import { query, withQuery } from '../router.ts';
import { inWords, number } from '../words.ts';
import { Calls } from './settlement.tsx';

const SourceRecord = ({ record }: { record: NamedRecord }): JSX.Element => (
  <details class="source" open={!/(?:header|trailer)$/.test(record.words ?? '')}>
    <summary>
      <strong>{record.words ?? record.tag}</strong>
      {record.words && <code>{record.tag}</code>}
    </summary>
    <dl>
      {record.values.map(({ name, words, value }) => (
        <div key={name}>
          {name && (
            <dt>
              {words ?? (/^\d+$/.test(name) ? 'Element' : '')} <code>{name}</code>
            </dt>
          )}
          <dd class="mono">{value}</dd>
        </div>
      ))}
    </dl>
  </details>
);

export function Transaction({ id }: { id: string }): JSX.Element {
  const [names, { search, partners }] = [useNames(), useContext(Stack)];
  return (
    <Loaded from={useApi<TransactionView>(`/transactions/${id}`)}>
      {({ dropId, partner, summary, event, fields, replacedBy }) => (
        <Page
          title={event.subject ?? event.data.messageType}
          badge={<Badge status={summary.kind} />}
          trail={[
            ['Files', '/files'],
            [event.data.file.name, `/files/${dropId}`],
          ]}
          note={`${names.partner(partner)} · ${names.format(event.data.file.format)} ${event.data.messageType} · Transaction ${number(event.data.index + 1)}`}
          actions={
            search &&
            event.subject && (
              <a class="button" href={withQuery('/search', { q: event.subject })}>
                Show history
              </a>
            )
          }
        >
          {replacedBy && (
            <p class="callout warn">
              This transaction has been replaced by <FileLink to={replacedBy} />.
            </p>
          )}
          {event.data.issues.map((issue, i) => (
            <p key={i} class="callout warn">
              {inWords(issue.code)}: {issue.message} <span class="muted">{placeOf(issue)}</span>
            </p>
          ))}
          {event.type === 'hotdrop.document.v1' &&
            event.subject &&
            partners.some((one) => one.id === partner && one.settles) && (
              <Card title="Gateway calls" note="For this document, from every file">
                <Calls partner={partner} document={event.subject} />
              </Card>
            )}
          <div class="halves top">
            <Card
              title="Normalized record"
              actions={
                <Choice
                  name="as"
                  label="Show as"
                  options={[
                    ['words', 'Words'],
                    ['json', 'JSON'],
                  ]}
                />
              }
            >
              {query().as === 'json' ? (
                <pre class="body">{JSON.stringify(event, null, 2)}</pre>
              ) : (
                <div class="body">
                  <Tree value={event.data.record} />
                </div>
              )}
            </Card>
            <Card title="Source fields" note="As the sender wrote them, with secrets masked">
              {fields.map((record, i) => (
                <SourceRecord key={i} record={record} />
              ))}
            </Card>
          </div>
        </Page>
      )}
    </Loaded>
  );
}
