import type { ComponentChildren, JSX } from 'preact';
import type { Issue } from '../../../events/event.ts';
import type { Money } from '../../../events/records/values.ts';
import type { Excerpt } from '../../excerpt/index.ts';
import type { DropRef, TransactionRow } from '../../views.ts';
import { inWords, moment, money, number, plural } from '../words.ts';
import { Table } from './controls.tsx';

export const NONE = <span class="faint">–</span>;

export const Amounts = ({ amounts }: { amounts: Money[] }): ComponentChildren =>
  amounts.length === 0 ? NONE : amounts.map((amount) => <div key={amount.currency}>{money(amount)}</div>);

export const FileLink = ({ to }: { to: DropRef }): JSX.Element => (
  <>
    <a href={`/files/${to.dropId}`}>{to.name}</a> of {moment(to.arrivedAt)}
  </>
);

export const placeOf = ({ location: at }: Issue): string =>
  [
    at?.record && `Record ${number(at.record)}`,
    at?.segment && `Segment ${number(at.segment)}`,
    at?.tag && at.field?.startsWith(at.tag) ? at.field : [at?.tag, at?.field].filter(Boolean).join(' '),
  ]
    .filter(Boolean)
    .join(' · ');

export const ExcerptLines = ({ excerpt }: { excerpt: Excerpt }): JSX.Element => (
  // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
  <div class="excerpt" tabIndex={0}>
    <div>
      {excerpt.lines.map((line, i) => (
        <div key={i} class={line.isFaulty && !excerpt.isHidden ? 'line faulty' : 'line'}>
          <span class="gutter">{line.number}</span>
          <code>
            {line.before}
            {line.marked && <mark>{line.marked}</mark>}
            {line.after}
          </code>
        </div>
      ))}
      {excerpt.isAtEnd && (
        <div class="line faulty">
          <span class="gutter" />
          <em>The file ends here</em>
        </div>
      )}
    </div>
  </div>
);

/** Those of a file that is only tried have no page to link to. */
export const Transactions = ({ rows, isLinked }: { rows: TransactionRow[]; isLinked?: boolean }): JSX.Element => (
  <Table
    rows={rows}
    columns={[
      { title: '#', cell: (row) => number(row.index + 1), class: 'muted right narrow' },
      {
        title: 'Subject',
        class: 'mono nowrap',
        cell: ({ id, subject = 'No number' }) => (isLinked ? <a href={`/transactions/${id}`}>{subject}</a> : subject),
      },
      {
        title: 'What',
        cell: ({ kind, warnings, isReplaced }) => (
          <>
            {inWords(kind)} {isReplaced && <span class="badge warn">Replaced</span>}{' '}
            {warnings > 0 && <span class="badge warn">{plural(warnings, 'warning')}</span>}
          </>
        ),
      },
      ...(rows.some(({ name }) => name) ? [{ title: 'Name', cell: (row: TransactionRow) => row.name ?? NONE }] : []),
      { title: 'Detail', cell: (row) => row.detail ?? NONE, class: 'muted' },
      { title: 'Date', cell: (row) => (row.date ? moment(row.date) : NONE), class: 'muted nowrap' },
      { title: 'Amount', cell: (row) => (row.amount ? money(row.amount) : NONE), class: 'right nowrap' },
    ]}
  />
);

/** What reads best on one line: a plain value, an amount, a measure, a code with its meaning, or a list of those. */
function inOneLine(value: unknown): string | undefined {
  if (typeof value === 'boolean') return value ? 'Yes' : 'No';
  if (typeof value !== 'object' || value === null)
    return /^(?:\d{4}|-)-\d\d-\d\d(?:T\d\d:\d\d:00)?$/.test(String(value)) ? moment(String(value)) : String(value);
  if (Array.isArray(value)) {
    const lines = value.map(inOneLine);
    return lines.includes(undefined) ? undefined : lines.join(', ');
  }
  const [names, values] = [Object.keys(value).join(), Object.values(value)];
  if (/^amount(?:,currency)?$/.test(names) && typeof values[0] === 'string') return money(value as Money);
  if (names === 'value,unit') return values.join(' ');
  if (names === 'code,amount') return values.map(inOneLine).join(' ');
  return /^code(?:,text)?$/.test(names) ? values.join(' · ') : undefined;
}

/** Any record, with its names in words. */
export function Tree({ value }: { value: unknown }): JSX.Element {
  const line = inOneLine(value);
  if (line !== undefined) return <span>{line}</span>;
  if (Array.isArray(value)) {
    return (
      <ol class="items">
        {value.map((item, i) => (
          <li key={i}>
            <Tree value={item} />
          </li>
        ))}
      </ol>
    );
  }
  return (
    <dl class="tree">
      {Object.entries(value as object).map(([name, inner]) => (
        <div key={name} class={inOneLine(inner) === undefined ? 'nested' : ''}>
          <dt>{inWords(name)}</dt>
          <dd>
            <Tree value={inner} />
          </dd>
        </div>
      ))}
    </dl>
  );
}
