import type { Key } from '../aws/table.ts';
import type { Adoption, FirstPayment } from './first-release.ts';
import {
  type Decision,
  type DocumentRef,
  type Known,
  keys,
  type OpenItems,
  type PassengerDetails,
  type Payment,
  type Run,
  type TakenReport,
} from './state.ts';

/** The kinds of item under a document's number. */
interface Contents {
  report: TakenReport;
  /** A correction and the report that it replaces may come in either order, so each has an item of its own. */
  replaced: { report: string; by: string };
  passenger: PassengerDetails;
  /** A number whose report refers to this one. */
  link: string;
  paid: Payment;
  decision: Decision;
  open: OpenItems;
  adopted: Adoption;
}

/** All that is known under one document number. */
export type Folder = DocumentRef & { [Kind in keyof Contents]: Map<string, Contents[Kind]> } & {
  firstRelease: { payments: FirstPayment[]; known?: Known };
};

type Store = Pick<Run, 'table' | 'partner'>;

export interface FolderItem<Kind extends keyof Contents = keyof Contents> {
  /** The sort key: the kind, and a name that is unique within it. */
  id: string;
  value: Contents[Kind];
}

export function itemOf<Kind extends keyof Contents>(
  partner: string,
  document: DocumentRef,
  kind: Kind,
  name: string,
  value: Contents[Kind],
): [Key, FolderItem<Kind>] {
  const id = `${kind}#${name}`;
  return [
    { pk: keys.folder(partner, document), sk: id },
    { id, value },
  ];
}

/** Writes an item, and keeps the folder in step. */
export async function save<Kind extends keyof Contents>(
  { table, partner }: Store,
  folder: Folder,
  kind: Kind,
  name: string,
  value: Contents[Kind],
): Promise<void> {
  await table.put(...itemOf(partner, folder, kind, name, value));
  (folder[kind] as Map<string, Contents[Kind]>).set(name, value);
}

export async function readFolder({ table, partner }: Store, { number, test }: DocumentRef): Promise<Folder> {
  const folder: Folder = {
    number,
    test,
    report: new Map(),
    replaced: new Map(),
    passenger: new Map(),
    link: new Map(),
    paid: new Map(),
    decision: new Map(),
    open: new Map(),
    adopted: new Map(),
    firstRelease: { payments: [] },
  };
  for await (const item of table.all<FolderItem | FirstPayment | Known>({ partition: keys.folder(partner, folder) })) {
    if ('value' in item) {
      const kind = item.id.slice(0, item.id.indexOf('#')) as keyof Contents;
      (folder[kind] as Map<string, unknown>).set(item.id.slice(kind.length + 1), item.value);
    } else if ('key' in item) folder.firstRelease.payments.push(item);
    else folder.firstRelease.known = item;
  }
  return folder;
}

export function reportsIn({ report: reports, replaced }: Folder): TakenReport[] {
  const correctionOf = ({ id, confirmedBy }: TakenReport) =>
    confirmedBy ? [...replaced.values()].find(({ report }) => report.startsWith(`${confirmedBy}-`)) : replaced.get(id);
  return [...reports.values()].map((report) => ({ ...report, replacedBy: correctionOf(report)?.by }));
}
