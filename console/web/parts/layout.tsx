import type { ComponentChildren, JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import type { Loading } from '../api.ts';
import { inWords } from '../words.ts';
import { Icon, type IconName } from './icon.tsx';

interface Titled {
  title: string;
  note?: ComponentChildren;
  actions?: ComponentChildren;
  children?: ComponentChildren;
}

type Crumb = [label: string, href: string];

export function Page(props: Titled & { badge?: ComponentChildren; trail?: Crumb[] }): JSX.Element {
  useEffect(() => {
    document.title = `${props.title} · hotdrop`;
  }, [props.title]);
  return (
    <>
      <header class="page-head">
        <div>
          {props.trail && (
            <nav class="trail" aria-label="Breadcrumb">
              {props.trail.map(([label, href]) => (
                <a key={href} href={href}>
                  {label}
                </a>
              ))}
            </nav>
          )}
          <div class="row">
            <h1>{props.title}</h1>
            {props.badge}
          </div>
          {props.note && <p class="muted">{props.note}</p>}
        </div>
        <div class="row">{props.actions}</div>
      </header>
      {props.children}
    </>
  );
}

export const Card = ({ title, note, actions, children }: Titled): JSX.Element => (
  <section class="card" aria-label={title}>
    <header>
      <h2>{title}</h2>
      <span class="muted grow">{note}</span>
      {actions}
    </header>
    {children}
  </section>
);

export const Empty = ({ icon, title, children }: Titled & { icon: IconName }): JSX.Element => (
  <div class="empty">
    <Icon name={icon} />
    <strong>{title}</strong>
    {children && <p>{children}</p>}
  </div>
);

const Waiting = (): JSX.Element => (
  <div class="skeleton" role="status" aria-label="Loading">
    <i />
    <i />
    <i />
  </div>
);

export function Loaded<T>({
  from,
  children,
}: {
  from: Loading<T>;
  children: (data: T) => ComponentChildren;
}): JSX.Element {
  if (from.data !== undefined) return <>{children(from.data)}</>;
  if (!from.error) return <Waiting />;
  if (from.error.status === 401)
    return (
      <Empty icon="lock" title="This browser has not been let in">
        Open the address that <code>hotdrop serve</code> or <code>hotdrop console</code> printed, and then this link
        again. That address changes with every start.
      </Empty>
    );
  return (
    <div class="empty" role="alert">
      <Icon name="alert" />
      <strong>{from.error.status === 404 ? 'Not found' : 'That did not work'}</strong>
      <p>{from.error.message}</p>
      <button type="button" onClick={from.reload}>
        Try again
      </button>
    </div>
  );
}

const TONES: Record<string, string[]> = {
  good: ['completed', 'accepted'],
  busy: ['received', 'publishing', 'waiting'],
  warn: ['partial', 'held', 'warning'],
  bad: ['quarantined', 'failed', 'vanished', 'error', 'declined'],
  late: ['overdue', 'missing'],
};
export const toneOf = (status: string): string =>
  Object.keys(TONES).find((tone) => TONES[tone]?.includes(status)) ?? 'plain';

export const Badge = ({ status }: { status: string }): JSX.Element => (
  <span class={`badge ${toneOf(status)}`}>{inWords(status)}</span>
);

/** Names and values. One without a value is left out. */
export const Facts = ({ facts }: { facts: Record<string, ComponentChildren> }): JSX.Element => (
  <dl class="facts">
    {Object.entries(facts).map(
      ([name, value]) =>
        value && (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ),
    )}
  </dl>
);

export const Figures = ({
  figures,
}: {
  figures: [name: string, value: ComponentChildren, note?: string][];
}): JSX.Element => (
  <dl class="figures">
    {figures.map(([name, value, note]) => (
      <div key={name}>
        <dt>{name}</dt>
        <dd>{value}</dd>
        {note && <dd class="muted note">{note}</dd>}
      </div>
    ))}
  </dl>
);
