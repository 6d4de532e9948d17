import { describeTotals } from '../../shared/formats/kit/money.ts';
import { catchUp } from '../../shared/operator/catch-up.ts';
import { findFiles, reindex } from '../../shared/operator/lookup.ts';
import type { Hit } from '../../shared/search/entries.ts';
import { findAll, isSearchOn } from '../../shared/search/find.ts';
import { toKey } from '../../shared/search/keys.ts';
import type { Drop } from '../../shared/store/drop.ts';
import type { Services } from '../../shared/store/services.ts';
import { connect, type TargetFlags } from '../connect.ts';
import { EXIT, plural, printJson, printLine, Refused, table, tell } from '../terminal.ts';
import { type FilterFlags, printFiles } from './files.ts';
import { chosen } from './recover.ts';

const MOST_FILES = 1000;
/** A ticket or container that is not there must not cost a pass over every name. */
const IS_NUMBER = /^(?:\d{13}|[A-Z]{3}U\d{6,7})$/;

function noteOn({ replacedBy, rejected, isCorrection }: Hit): string {
  if (rejected) return `rejected: ${rejected}`;
  return replacedBy
    ? `replaced by ${replacedBy.name} (${replacedBy.dropId.slice(0, 8)})`
    : isCorrection
      ? 'correction'
      : '';
}

async function printHistory(services: Services, text: string, json: boolean | undefined): Promise<number> {
  const rows: string[][] = [];
  let count = 0;
  for await (const hit of findAll(services, text)) {
    const { date, arrivedAt, kind, subject = '', detail = '', amount, partner, fileName, id } = hit;
    const when = (date ?? arrivedAt).slice(0, 16).replace('T', ' ');
    count++;
    if (json) await printJson(hit);
    else
      rows.push([
        when,
        kind,
        subject,
        amount ? describeTotals([amount]) : '',
        detail,
        partner,
        fileName,
        id,
        noteOn(hit),
      ]);
  }
  if (rows.length > 0)
    await printLine(
      table([['DATE', 'WHAT', 'SUBJECT', 'AMOUNT', 'DETAIL', 'PARTNER', 'FILE', 'EVENT', 'NOTE'], ...rows]),
    );
  return count;
}

/** The words are joined, so that a number with blanks in it needs no quotes. */
export async function findCommand(words: string[], flags: TargetFlags): Promise<number> {
  const [services, text] = [await connect(flags), words.join(' ')];
  await catchUp(services);
  if (isSearchOn(services) && (await printHistory(services, text, flags.json)) > 0) return EXIT.accepted;

  const files: Drop[] = [];
  let cursor: string | undefined;
  do {
    const page = await findFiles(services, text, { limit: MOST_FILES - files.length, cursor });
    files.push(...page.items);
    cursor = page.cursor;
  } while (cursor && files.length < MOST_FILES && !IS_NUMBER.test(toKey(text)));
  if (files.length > 0) await printFiles(services, files, flags.json);
  else if (!isSearchOn(services)) throw new Refused('Search is switched off on this stack');
  else tell(`Nothing was found for ${text}.`);
  if (cursor) tell('The names of older files have not been searched. hotdrop files --name does that.');
  return EXIT.accepted;
}

export async function reindexCommand(ids: string[], flags: TargetFlags & FilterFlags): Promise<number> {
  const services = await connect(flags);
  const queued = await reindex(services, chosen(services, ids, flags));
  await (flags.json
    ? printJson(queued)
    : printLine(`${plural(queued.transactions, 'transaction')} of ${plural(queued.files, 'file')} will be indexed.`));
  return EXIT.accepted;
}
