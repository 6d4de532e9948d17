// The layout of the two buckets.

export const INBOX = 'inbox/';
export const OUTBOX = 'outbox/';
export const RAW = 'raw/';

/** Clients upload under names that end so, and rename the file when it is whole. */
export const TEMPORARY_ENDINGS = [
  'filepart',
  'part',
  'tmp',
  'partial',
  'writing',
  'temp',
  'uploading',
  'inprogress',
  'crdownload',
];

/** Where a file from a source waits for intake. Its name is hidden, and a partner cannot delete a version in a hidden folder. */
export const pulledKey = (partner: string, dropId: string): string => `${INBOX}${partner}/.pulled/.${dropId}`;

export const isPulled = (key: string): boolean => /^[^/]+\/[^/]+\/\.pulled\/\.\w+$/.test(key);

interface Arrival {
  dropId: string;
  partner: string;
  arrivedAt: string;
}

const partition = ({ partner, arrivedAt }: Arrival): string => `partner=${partner}/date=${arrivedAt.slice(0, 10)}`;

export const rawKey = (drop: Arrival, name: string): string => `${RAW}${partition(drop)}/${drop.dropId}/${name}`;

/** Beside the raw file and under its key, since an unwrapped copy holds card numbers too. */
export const unwrappedKey = (drop: Arrival, name: string): string =>
  `${RAW}${partition(drop)}/${drop.dropId}-unwrapped/${name}`;

/** Under the raw key too, since a plan holds the headers as they were sent. */
export const planKey = (drop: Arrival, digest: string): string =>
  `${RAW}plans/${partition(drop)}/${drop.dropId}-${digest}.ndjson`;

/** Beside the plans, since it holds the same headers. */
export const checkpointKey = (drop: Arrival, digest: string): string =>
  `${RAW}plans/${partition(drop)}/${drop.dropId}-${digest}.checkpoint.json`;

export const reportKey = (drop: Arrival, digest: string): string =>
  `reports/${partition(drop)}/${drop.dropId}-${digest}.json`;

/** What the keys of a drop's raw and unwrapped copies, of its plans and checkpoints, and of its reports begin with. */
export const prefixesOf = (drop: Arrival): Record<'raw' | 'plans' | 'reports', string> => ({
  raw: `${RAW}${partition(drop)}/${drop.dropId}`,
  plans: `${RAW}plans/${partition(drop)}/${drop.dropId}-`,
  reports: `reports/${partition(drop)}/${drop.dropId}-`,
});

export const normalizedPrefix = (drop: Arrival, file: { id: string; format: string }): string =>
  `normalized/format=${file.format}/${partition(drop)}/${file.id}/`;

export const normalizedKey = (drop: Arrival, file: { id: string; format: string }, part: number): string =>
  `${normalizedPrefix(drop, file)}part-${String(part).padStart(5, '0')}.ndjson.gz`;

export const manifestKey = (drop: Arrival, fileId: string): string => `manifests/${partition(drop)}/${fileId}.json`;

/** An event's id begins with that of its file, and a file event's with that of its drop. */
export const largeEventsPrefix = (id: string): string => `large/${id}-`;

export const largeEventKey = (eventId: string, omit?: string): string =>
  `large/${eventId}${omit ? `.omit-${omit}` : ''}.json`;

export const placesKey = (digest: string): string => `places/${digest}.json`;

export const outboxKey = (partner: string, name: string): string => `${OUTBOX}${partner}/${name}`;

export const settlementKey = (partner: string, batch: string): string => `settlement/partner=${partner}/${batch}.json`;

export const layoutKey = (digest: string): string => `layouts/${digest}.json`;
