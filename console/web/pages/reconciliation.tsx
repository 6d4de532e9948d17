import type { JSX, TargetedSubmitEvent } from 'preact';
import { useContext } from 'preact/hooks';
import type { SideSummary } from '../../../shared/tickets/reconcile/index.ts';
import type { ReconciliationView } from '../../routes/finance.ts';
import { Stack, useApi, useNames } from '../api.ts';
import { BridgeChart } from '../parts/bridge.tsx';
import { Export } from '../parts/controls.tsx';
import { Card, Empty, Figures, Loaded, Page } from '../parts/layout.tsx';
import { changed, navigate, type Params, query, withQuery } from '../router.ts';
import { moment, number, plural } from '../words.ts';
import { Findings } from './reconciliation-findings.tsx';

const TICKET_FORMATS = [
  'amadeus-air',
  'galileo-mir',
  'sabre-iur',
  'gds-screen',
  'iata-ret',
  'iata-hot',
  'iata-csi',
  'layout',
];

function SideFields({ side, label, format }: { side: string; label: string; format: string }): JSX.Element {
  const [{ partners }, names, asked] = [useContext(Stack), useNames(), query()];
  const options = (ids: string[], nameOf: (id: string) => string, chosen: string | undefined): JSX.Element[] =>
    ids.map((id) => (
      <option key={id} value={id} selected={id === chosen}>
        {nameOf(id)}
      </option>
    ));
  return (
    <fieldset class="row">
      <legend>{label}</legend>
      <select name={side} aria-label={`Partner of the ${side} side`}>
        {options(
          partners.map(({ id }) => id),
          names.partner,
          asked[side],
        )}
      </select>
      <select name={`${side}Format`} aria-label={`Format of the ${side} side`}>
        <option value="">Every format</option>
        {options(TICKET_FORMATS, names.format, asked[side] ? asked[`${side}Format`] : format)}
      </select>
    </fieldset>
  );
}

function Sides(): JSX.Element {
  const { from, to, tolerance, days, tests } = query();
  function submit(event: TargetedSubmitEvent<HTMLFormElement>): void {
    event.preventDefault();
    navigate(
      withQuery(location.pathname, { ...(Object.fromEntries(new FormData(event.currentTarget)) as Params), tests }),
    );
  }
  return (
    <form key={location.search} class="card sides" onSubmit={submit}>
      <SideFields side="left" label="Left, such as what was sold" format="amadeus-air" />
      <SideFields side="right" label="Right, such as what is billed" format="iata-hot" />
      <fieldset class="row">
        <legend>Files that arrived (UTC)</legend>
        <input type="date" name="from" aria-label="From" defaultValue={from} />
        <input type="date" name="to" aria-label="To" defaultValue={to} />
      </fieldset>
      <fieldset class="row">
        <legend>Tolerance</legend>
        <input name="tolerance" aria-label="Amounts" placeholder="EUR=0.05" size={10} defaultValue={tolerance} />
        <input name="days" aria-label="Days" placeholder="Days" inputMode="numeric" size={4} defaultValue={days} />
      </fieldset>
      <button type="submit" class="primary">
        Compare
      </button>
    </form>
  );
}

/** What the sides lack, so that nobody takes it for missing. */
function LeftOut({ view: { unread, tests } }: { view: ReconciliationView }): JSX.Element | null {
  if (unread.length + tests === 0) return null;
  return (
    <Card title="Left out">
      <div class="body" role="status">
        {unread.map(({ side, dropId, name, status }) => (
          <p key={side + dropId}>
            <a href={`/files/${dropId}`}>{name}</a> is {status}, so the {side} side lacks some or all of it.
          </p>
        ))}
        {tests > 0 && (
          <p>
            {plural(tests, 'transaction')} marked as a test. <a href={changed({ tests: 'true' })}>Include them</a>
          </p>
        )}
      </div>
    </Card>
  );
}

const extentOf = ({ files, from, to }: SideSummary): string =>
  `in ${plural(files, 'file')}${from && to ? `, ${moment(from)} to ${moment(to)}` : ''}`;

function Result({ view, onChange }: { view: ReconciliationView; onChange(): void }): JSX.Element {
  const { left, right, counts, open, bridges, findings, compares } = view;
  if (left.files === 0 || right.files === 0)
    return (
      <Empty icon="reconcile" title={`The ${left.files === 0 ? 'left' : 'right'} side has no tickets`}>
        Choose another partner, format or range of days.
      </Empty>
    );
  const exports = ['csv', 'xlsx'].map((ending) => (
    <Export key={ending} path={withQuery(`/reconciliation.${ending}`, query())} />
  ));
  return (
    <>
      <Figures
        figures={[
          ['Left', plural(left.documents, 'document'), extentOf(left)],
          ['Right', plural(right.documents, 'document'), extentOf(right)],
          ['Matched', number(counts.matched), compares === 'card-payments' ? 'card payments' : 'transactions'],
          ['Open findings', number(open), `${number(counts['not-due'])} more not yet due`],
        ]}
      />
      {bridges.map((bridge) => (
        <Card
          key={bridge.currency}
          title={`Bridge in ${bridge.currency ?? 'no stated currency'}`}
          note="The left total and the steps add up to the right total"
        >
          <BridgeChart bridge={bridge} />
        </Card>
      ))}
      <Card
        title="Findings"
        note={`Largest first${open > findings.length ? '. The exports have all' : ''}`}
        actions={exports}
      >
        {findings.length > 0 ? (
          <Findings lines={findings} onChange={onChange} />
        ) : (
          <Empty icon="check" title="The two sides agree" />
        )}
      </Card>
    </>
  );
}

function Comparison(): JSX.Element {
  const result = useApi<ReconciliationView>(withQuery('/reconciliation', query()));
  return (
    <Loaded from={result}>
      {(view) => (
        <>
          <LeftOut view={view} />
          <Result view={view} onChange={result.reload} />
        </>
      )}
    </Loaded>
  );
}

export const Reconciliation = (): JSX.Element => (
  <Page title="Reconciliation">
    <Sides />
    {query().left && query().right ? (
      <Comparison />
    ) : (
      <Empty icon="reconcile" title="Does the bill match what was sold?">
        Choose two sets of tickets from the archive, such as an agency’s GDS records and its HOT.
      </Empty>
    )}
  </Page>
);
