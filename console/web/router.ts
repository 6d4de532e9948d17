import { useEffect, useState } from 'preact/hooks';

export type Params = Record<string, string | number | undefined>;

export function withQuery(path: string, params: Params): string {
  const given = Object.entries(params).flatMap(([name, value]) => (value ? [[name, String(value)]] : []));
  return given.length > 0 ? `${path}?${new URLSearchParams(given)}` : path;
}

export const query = (): Record<string, string | undefined> => Object.fromEntries(new URLSearchParams(location.search));

export function navigate(address: string): void {
  const isOtherPage = new URL(address, location.href).pathname !== location.pathname;
  history.pushState(null, '', address);
  dispatchEvent(new PopStateEvent('popstate'));
  if (!isOtherPage) return;
  scrollTo(0, 0);
  document.querySelector('main')?.focus({ preventScroll: true });
}

/** This page with some of its parameters changed. All of a page's state is in its address, so it can be shared. */
export const changed = (params: Params): string => withQuery(location.pathname, { ...query(), ...params });

function followLink(event: MouseEvent): void {
  const link = (event.target as Element).closest('a');
  if (!link?.getAttribute('href')?.startsWith('/') || event.metaKey || event.ctrlKey || event.shiftKey) return;
  event.preventDefault();
  navigate(link.href);
}

export function useAddress(): string {
  const [address, setAddress] = useState(location.href);
  useEffect(() => {
    const update = (): void => setAddress(location.href);
    addEventListener('popstate', update);
    addEventListener('click', followLink);
    return () => {
      removeEventListener('popstate', update);
      removeEventListener('click', followLink);
    };
  }, []);
  return address;
}
