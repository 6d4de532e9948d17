// A sample of each event type, read from invented files.
import type { FileEvent, TransactionEvent } from '../events/event.ts';
import { exampleFiles } from '../examples/generate.ts';
import { edifactFile, edifactMessage } from '../examples/sources/edi/edi-writer.ts';
import { inspect, parse } from '../shared/library/index.ts';
import { fileEventOf } from '../shared/pipeline/file-event.ts';
import type { Drop } from '../shared/store/drop.ts';
import { rawKey } from '../shared/store/keys.ts';

const PARTNER = 'acme';

/** No example file has a voyage, or a message without a record of its own. */
const OTHER_TYPES = edifactFile([
  edifactMessage('IFTSAI:D:99B:UN', 1, [
    'BGM+340+SCHEDULE14+9',
    'TDT+20+014W+1++BGUL:172:20+++9074729:146:11:BLUE GULL',
    'LOC+9+NLRTM:139:6',
    'DTM+133:202601161800:203',
    'LOC+11+USTIW:139:6',
    'DTM+132:202602090600:203',
  ]),
  edifactMessage('GENRAL:D:99B:UN', 2, ['BGM+719+NOTICE7+9', 'DTM+137:202601141200:203', 'FTX+AAI+++GATE 2 IS CLOSED']),
]);

async function fileSample({ file }: TransactionEvent['data'], content: Buffer): Promise<FileEvent> {
  const [report] = await inspect(content, { name: file.name });
  if (!report) throw new Error(`${file.name} gave no report`);
  const arrival = {
    dropId: '5c0e8d1b7a2f4c39b6d04e71a98f3c25',
    partner: PARTNER,
    arrivedAt: '2026-01-15T02:14:07.000Z',
  };
  const { transactions, rejected, totals, issues } = report;
  const drop = {
    ...arrival,
    name: file.name,
    status: 'completed',
    attempt: 1,
    restedAt: '2026-01-15T02:14:09.000Z',
    raw: { key: rawKey(arrival, file.name) },
    file,
    publication: { file },
    transactions,
    rejected,
    totals,
  };
  return fileEventOf(drop as Drop, { issues, issueCount: issues.length }, 'hotdrop-archive');
}

/** By event type. */
export async function samples(): Promise<Map<string, object>> {
  const found = new Map<string, object>();
  for (const [name, content] of (await exampleFiles()).set('notices.edi', Buffer.from(OTHER_TYPES))) {
    for await (const event of parse(content, { name, partner: PARTNER })) {
      if (!found.has(event.type)) found.set(event.type, event);
      if (name === 'daily.hot' && event.data.index === 0)
        found.set('hotdrop.file.v1', await fileSample(event.data, content));
    }
  }
  return found;
}
