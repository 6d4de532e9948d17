import { linksOf } from '../tickets/reports.ts';
import { adopt } from './adopt.ts';
import { type Folder, readFolder } from './folders.ts';
import type { DocumentRef, Run } from './state.ts';

/** The folders of all numbers that refer to each other. They hold one ticket's account, or more if a number came again. */
export type Chain = Folder[];

async function openFolder(run: Run, document: DocumentRef): Promise<Folder> {
  const folder = await readFolder(run, document);
  await adopt(run, folder);
  return folder;
}

const neighboursOf = ({ report, link, firstRelease: { known } }: Folder): string[] => [
  ...[...report.values()].flatMap(linksOf),
  ...link.values(),
  ...(known ? [known.number] : []),
];

/** Reads each folder once, so that all who work on a number see the same one. */
export interface Shelf {
  /** Reads the number and all that it leads to. */
  load(document: DocumentRef): Promise<void>;
  /** Only after all loads are done: a number that is loaded later may join two chains. */
  chainOf(document: DocumentRef): Chain;
  /** Reads decisions again where there is something to decide: an operator may have done so since the load. */
  refresh(chains: readonly Chain[]): Promise<void>;
}

export function openShelf(run: Run): Shelf {
  const nameOf = ({ test, number }: DocumentRef): string => `${test} ${number}`;
  const chains = new Map<string, Chain>();

  function join(a: Chain, b: Chain): void {
    if (a === b) return;
    a.push(...b);
    for (const folder of b) chains.set(nameOf(folder), a);
  }

  const readings = new Map<string, Promise<Folder>>();
  function read(document: DocumentRef): Promise<Folder> {
    const name = nameOf(document);
    const reading =
      readings.get(name) ??
      openFolder(run, document).then((folder) => {
        chains.set(name, [folder]);
        return folder;
      });
    readings.set(name, reading);
    return reading;
  }

  const chainOf = (document: DocumentRef): Chain => chains.get(nameOf(document)) ?? [];
  return {
    chainOf,
    async refresh(wanted) {
      for (const folder of wanted.flat())
        if (folder.open.get('')?.exceptions.length) folder.decision = (await readFolder(run, folder)).decision;
    },
    async load(document) {
      const numbers = new Set([document.number]);
      for (const number of numbers) {
        const folder = await read({ number, test: document.test });
        join(chainOf(document), chainOf(folder));
        for (const other of neighboursOf(folder)) numbers.add(other);
      }
    },
  };
}
