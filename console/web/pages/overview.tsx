import type { JSX } from 'preact';
import type { OverviewView } from '../../views.ts';
import { useApi, useNames } from '../api.ts';
import { Bars, type Series } from '../parts/chart.tsx';
import { Choice } from '../parts/controls.tsx';
import { Badge, Card, Empty, Figures, Loaded, Page, toneOf } from '../parts/layout.tsx';
import { query, withQuery } from '../router.ts';
import { inWords, number, plural, relative, shortDay } from '../words.ts';

type Row = OverviewView['counts'][number];
type Measure = 'files' | 'transactions';

const PALETTE = ['one', 'two', 'three', 'four', 'five', 'six'];

/** Statuses that share a badge's colour must differ in a chart. */
const FILLS: Record<string, string> = {
  held: 'three',
  failed: 'five',
  vanished: 'six',
  missing: 'four',
  unpacked: 'two',
};
const fillOf = (status: string): string => FILLS[status] ?? toneOf(status);

const sum = (rows: Row[], measure: Measure): number => rows.reduce((total, row) => total + row[measure], 0);

/** The largest groups first. What the palette has no colour for is one group. */
function seriesOf(
  { days, counts }: OverviewView,
  measure: Measure,
  nameOf: (row: Row) => string,
  byStatus: boolean,
): Series[] {
  const groups = new Map<string, Row[]>();
  for (const row of counts) if (row[measure] > 0) groups.set(nameOf(row), [...(groups.get(nameOf(row)) ?? []), row]);
  const sorted = [...groups].sort(([, a], [, b]) => sum(b, measure) - sum(a, measure));
  const rest = byStatus ? [] : sorted.splice(PALETTE.length).flatMap(([, rows]) => rows);
  if (rest.length > 0) sorted.push(['Others', rest]);
  return sorted.map(([label, rows], i) => ({
    label,
    tone: byStatus ? fillOf(rows[0]?.status ?? '') : (PALETTE[i] ?? 'plain'),
    values: days.map((day) =>
      sum(
        rows.filter((row) => row.day === day),
        measure,
      ),
    ),
  }));
}

function Attention({ view }: { view: OverviewView }): JSX.Element {
  const names = useNames();
  const more = view.attention.filter(({ count, files }) => count > files.length);
  if (view.attention.length + view.unsettled.length === 0)
    return (
      <Empty icon="check" title="Nothing needs attention">
        No file of this period is overdue, held or refused.
      </Empty>
    );
  return (
    <>
      <ul class="attention">
        {view.attention.flatMap(({ files }) =>
          files.map((file) => (
            <li key={file.dropId}>
              <a href={`/files/${file.dropId}`}>
                <Badge status={file.status} />
                <strong>{names.partner(file.partner)}</strong>
                <span>{toneOf(file.status) === 'late' ? `${names.format(file.format)} file` : file.name}</span>
                <span class="muted">{file.issue?.message}</span>
                <time class="muted">{relative(file.arrivedAt)}</time>
              </a>
            </li>
          )),
        )}
        {view.unsettled.map((partner) => (
          <li key={partner}>
            <a href={withQuery('/settlement', { partner })}>
              <span class="badge warn">Exceptions</span>
              <strong>{names.partner(partner)}</strong>
              <span>Settlement</span>
              <span class="muted">Payments wait for a decision</span>
            </a>
          </li>
        ))}
      </ul>
      {more.length > 0 && (
        <div class="pager">
          {more.map(({ status, count }) => (
            <a key={status} class="button" href={withQuery('/files', { status, from: view.days[0] })}>
              All {number(count)} {status}
            </a>
          ))}
        </div>
      )}
    </>
  );
}

function Traffic({ view }: { view: OverviewView }): JSX.Element {
  const names = useNames();
  const groupings: Record<string, (row: Row) => string> = {
    status: (row) => inWords(row.status),
    format: (row) => names.format(row.format),
    partner: (row) => names.partner(row.partner),
  };
  const chart = (title: string, measure: Measure, order: string[]): JSX.Element => {
    const by = order.find((name) => name === query()[measure]) ?? (order[0] as string);
    const series = seriesOf(view, measure, groupings[by] as (row: Row) => string, by === 'status');
    const choice = (
      <Choice name={measure} label={`Group ${measure} by`} options={order.map((name) => [name, inWords(name)])} />
    );
    return (
      <Card title={title} actions={choice}>
        {series.length > 0 ? (
          <Bars title={title} labels={view.days.map(shortDay)} series={series} />
        ) : (
          <Empty icon="overview" title={`No ${measure} in this period`} />
        )}
      </Card>
    );
  };
  return (
    <div class="halves">
      {chart('Files a day', 'files', ['status', 'format', 'partner'])}
      {chart('Transactions a day', 'transactions', ['partner', 'format', 'status'])}
    </div>
  );
}

function Totals({ view: { counts, attention } }: { view: OverviewView }): JSX.Element {
  const arrived = counts.filter(({ status }) => toneOf(status) !== 'late');
  const files = sum(arrived, 'files');
  const sound = sum(
    arrived.filter(({ status }) => ['completed', 'duplicate', 'unpacked'].includes(status)),
    'files',
  );
  const late = sum(counts, 'files') - files;
  return (
    <Figures
      figures={[
        [
          'Files received',
          number(files),
          `from ${plural(new Set(arrived.map(({ partner }) => partner)).size, 'partner')}`,
        ],
        ['Transactions published', number(sum(counts, 'transactions')), 'one event each'],
        [
          'Accepted whole',
          files > 0 ? `${Math.floor((100 * sound) / files)}%` : '–',
          `${number(sound)} of ${plural(files, 'file')}`,
        ],
        [
          'Need attention',
          number(attention.reduce((total, { count }) => total + count, 0)),
          `${number(late)} overdue or missing`,
        ],
      ]}
    />
  );
}

export function Overview(): JSX.Element {
  const overview = useApi<OverviewView>(withQuery('/overview', { days: query().days }), () => 5);
  const period = (
    <Choice name="days" label="Period" options={['7', '30', '90'].map((days) => [days, `${days} days`])} />
  );
  return (
    <Page title="Overview" actions={period}>
      <Loaded from={overview}>
        {(view) => (
          <>
            <Totals view={view} />
            <Card title="Needs attention">
              <Attention view={view} />
            </Card>
            <Traffic view={view} />
          </>
        )}
      </Loaded>
    </Page>
  );
}
