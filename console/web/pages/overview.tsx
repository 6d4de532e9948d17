import type { JSX } from 'preact';
import type { OverviewView } from '../../views.ts';
import { useApi, useNames } from '../api.ts';
import { Bars, type Series } from '../parts/chart.tsx';
import { Choice } from '../parts/controls.tsx';
import { Card, Empty, Figures, Loaded, Page, toneOf } from '../parts/layout.tsx';
import { query, withQuery } from '../router.ts';
import { inWords, number, plural, shortDay } from '../words.ts';
import { useWorkList, WorkCard } from './attention.tsx';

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

function Totals({ view: { counts }, waiting }: { view: OverviewView; waiting?: number }): JSX.Element {
  const arrived = counts.filter(({ status }) => toneOf(status) !== 'late');
  const files = sum(arrived, 'files');
  const sound = sum(
    arrived.filter(({ status }) => ['completed', 'duplicate', 'unpacked'].includes(status)),
    'files',
  );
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
        ['Need attention', waiting === undefined ? '–' : number(waiting), 'now, of any age'],
      ]}
    />
  );
}

export function Overview(): JSX.Element {
  const overview = useApi<OverviewView>(withQuery('/overview', { days: query().days }), () => 5);
  const work = useWorkList(10);
  const period = (
    <Choice name="days" label="Period" options={['7', '30', '90'].map((days) => [days, `${days} days`])} />
  );
  return (
    <Page title="Overview" actions={period}>
      <Loaded from={overview}>
        {(view) => (
          <>
            <Totals view={view} waiting={work.data?.count} />
            <WorkCard from={work} />
            <Traffic view={view} />
          </>
        )}
      </Loaded>
    </Page>
  );
}
