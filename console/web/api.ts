import { createContext } from 'preact';
import { useContext, useEffect, useState } from 'preact/hooks';
import type { StackView } from '../views.ts';
import { changed, query } from './router.ts';

/** Moves the token out of the address, so that what is copied from there can be shared. */
export function keepToken(): void {
  const { token } = query();
  if (!token) return;
  localStorage.setItem('token', token);
  history.replaceState(null, '', changed({ token: undefined }));
}

export class ApiError extends Error {
  readonly status: number;

  constructor(message: string, status: number) {
    super(message);
    this.status = status;
  }
}

async function request(path: string, init?: RequestInit): Promise<Response> {
  const headers = { Authorization: `Bearer ${localStorage.getItem('token')}` };
  const response = await fetch(`/api${path}`, { ...init, headers }).catch(() => {
    throw new ApiError('The console does not answer. Is hotdrop still running?', 0);
  });
  if (!response.ok) throw new ApiError((await response.json()).error, response.status);
  return response;
}

export const post = async <T>(path: string, body?: BodyInit): Promise<T> =>
  (await request(path, { method: 'POST', body })).json();

export async function download(path: string): Promise<void> {
  const href = URL.createObjectURL(await (await request(path)).blob());
  Object.assign(document.createElement('a'), { href, download: /\w+\.(?:csv|xlsx)/.exec(path)?.[0] }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export async function saveOriginal({ dropId, name }: { dropId: string; name: string }, note?: string): Promise<void> {
  const response = await request(`/files/${dropId}/original`, { method: 'POST', body: JSON.stringify({ note }) });
  const href = URL.createObjectURL(await response.blob());
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export interface Loading<T> {
  data?: T;
  error?: ApiError;
  reload(): void;
}

/** `refresh` gives the seconds until the data is fetched again, if ever. A hidden tab asks for nothing, and nor does a missing path. */
export function useApi<T>(path: string | undefined, refresh?: (data?: T) => number | undefined): Loading<T> {
  const [result, setResult] = useState<{ path: string; data?: T; error?: ApiError }>();
  const [turn, setTurn] = useState(0);
  useEffect(() => {
    let [isWanted, timer] = [true, 0];
    function later(seconds: number | undefined): void {
      if (seconds) timer = window.setTimeout(() => (document.hidden ? later(seconds) : load()), seconds * 1000);
    }
    async function load(): Promise<void> {
      if (!path) return;
      const outcome: { data?: T; error?: ApiError } = await request(path)
        .then(async (response) => ({ data: await response.json() }))
        .catch((error) => ({ error }));
      if (!isWanted) return;
      setResult({ path, ...outcome });
      later(refresh?.(outcome.data));
    }
    void load();
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [path, turn]);
  return { ...(result?.path === path && result), reload: () => setTurn((last) => last + 1) };
}

export const Stack = createContext<StackView & { reload?(): void }>({
  stackName: '',
  operator: '',
  search: true,
  partners: [],
  formats: {},
});

export function useNames(): { partner(id: string): string; format(id?: string): string } {
  const { partners, formats } = useContext(Stack);
  return {
    partner: (id) => partners.find((partner) => partner.id === id)?.name ?? id,
    format: (id) => (id ? (formats[id] ?? id) : 'Unknown'),
  };
}
