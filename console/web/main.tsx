import { type JSX, render } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { StackView } from '../views.ts';
import { keepToken, Stack, useApi } from './api.ts';
import { Attention } from './pages/attention.tsx';
import { File } from './pages/file.tsx';
import { Files } from './pages/files.tsx';
import { Issue } from './pages/issue.tsx';
import { Overview } from './pages/overview.tsx';
import { NewPartner, Partner } from './pages/partner.tsx';
import { Partners } from './pages/partners.tsx';
import { Reconciliation } from './pages/reconciliation.tsx';
import { Search } from './pages/search.tsx';
import { Settlement } from './pages/settlement.tsx';
import { Transaction } from './pages/transaction.tsx';
import { Trial } from './pages/trial.tsx';
import { Icon, type IconName } from './parts/icon.tsx';
import { Empty, Loaded } from './parts/layout.tsx';
import { navigate, query, useAddress, withQuery } from './router.ts';

const SECTIONS: [path: string, label: string, icon: IconName, page: () => JSX.Element][] = [
  ['/', 'Overview', 'overview', Overview],
  ['/attention', 'Work list', 'list', Attention],
  ['/files', 'Files', 'files', Files],
  ['/search', 'Search', 'search', Search],
  ['/settlement', 'Settlement', 'settlement', Settlement],
  ['/reconciliation', 'Reconciliation', 'reconcile', Reconciliation],
  ['/partners', 'Partners', 'partners', Partners],
  ['/try', 'Try a file', 'upload', Trial],
];

function pageAt(path: string): JSX.Element {
  const [, drop, issue] = /^\/files\/([\w-]+)(?:\/issues\/(\d+))?$/.exec(path) ?? [];
  if (drop) return issue ? <Issue id={drop} position={Number(issue)} /> : <File key={drop} id={drop} />;
  const [, event] = /^\/transactions\/([\w-]+)$/.exec(path) ?? [];
  if (event) return <Transaction id={event} />;
  const [, partner] = /^\/partners\/([\w-]+)$/.exec(path) ?? [];
  if (partner) return <Partner key={partner + query().edit} id={partner} />;
  if (path === '/partners' && query().add) return <NewPartner />;
  const Section = SECTIONS.find(([other]) => other === path)?.[3];
  return Section ? <Section /> : <Empty icon="alert" title="There is no such page" />;
}

const prefersDark = matchMedia('(prefers-color-scheme: dark)');

/** The system's theme, unless one has been chosen here. */
function applyTheme(): void {
  document.documentElement.dataset.theme = localStorage.getItem('theme') ?? (prefersDark.matches ? 'dark' : 'light');
  dispatchEvent(new Event('themechange'));
}

function switchTheme(): void {
  const toDark = document.documentElement.dataset.theme !== 'dark';
  if (toDark === prefersDark.matches) localStorage.removeItem('theme');
  else localStorage.setItem('theme', toDark ? 'dark' : 'light');
  applyTheme();
}

function SearchBox({ q = '' }: { q?: string }): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => {
    if (input.current) input.current.value = q;
  }, [q]);
  useEffect(() => {
    function focus(event: KeyboardEvent): void {
      if (event.key !== '/' || (event.target as Element).closest('input, select, textarea')) return;
      event.preventDefault();
      input.current?.focus();
      input.current?.select();
    }
    addEventListener('keydown', focus);
    return () => removeEventListener('keydown', focus);
  }, []);
  return (
    <form
      class="search"
      onSubmit={(event) => {
        event.preventDefault();
        navigate(withQuery('/search', { q: input.current?.value.trim() }));
      }}
    >
      <Icon name="search" />
      <input
        ref={input}
        type="search"
        aria-label="Search"
        placeholder="Ticket, booking, container, reference or file name"
        spellcheck={false}
      />
      <kbd>/</kbd>
    </form>
  );
}

function App(): JSX.Element {
  const { pathname } = new URL(useAddress());
  const stack = useApi<StackView>('/stack', () => 30);
  const section = `/${pathname.split('/')[1]}`.replace('/transactions', '/files');
  return (
    <div class="shell">
      <button type="button" class="skip" onClick={() => document.querySelector('main')?.focus()}>
        Skip to the content
      </button>
      <aside>
        <a class="brand" href="/">
          hotdrop
        </a>
        <nav aria-label="Sections">
          {SECTIONS.map(([path, label, icon]) => (
            <a key={path} href={path} aria-current={path === section ? 'page' : undefined}>
              <Icon name={icon} />
              {label}
            </a>
          ))}
        </nav>
      </aside>
      <div class="content">
        <header class="top-bar">
          <SearchBox q={query().q} />
          <span class="muted grow right nowrap">{stack.data?.stackName}</span>
          <button type="button" aria-label="Switch between light and dark" onClick={switchTheme}>
            <Icon name="theme" />
          </button>
        </header>
        <main tabIndex={-1}>
          <Loaded from={stack}>
            {(view) => <Stack.Provider value={{ ...view, reload: stack.reload }}>{pageAt(pathname)}</Stack.Provider>}
          </Loaded>
        </main>
      </div>
    </div>
  );
}

keepToken();
applyTheme();
prefersDark.addEventListener('change', applyTheme);
render(<App />, document.getElementById('app') as HTMLElement);
