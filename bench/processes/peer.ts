// node peer PACKAGE FILE [ssim]: tokenises the file with an npm parser, and prints JSON lines.
import { createReadStream } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';

const [name = '', path = '', kind] = process.argv.slice(2);
const peer = createRequire(resolve('package.json'))(name);

let output = '';
function flush(): void {
  process.stdout.write(output);
  output = '';
}
function print(value: unknown): void {
  output += `${JSON.stringify(value)}\n`;
  if (output.length >= 65_536) flush();
}

/** The reader takes one layout for a whole file, so it cuts every record into the fields of a BKS24, or of a flight leg. */
async function printRecords(): Promise<void> {
  const widths =
    kind === 'ssim'
      ? [2, 3, 4, 2, 2, 1, 7, 7, 8, 3, 8, 7, 7, 4, 7, 3, 119, 6]
      : [3, 8, 2, 6, 6, 14, 1, 4, 3, 8, 1, 15, 4, 10, 13, 4, 5, 29];
  const parser = new peer.Parser({ eol: '\r\n', fields: widths.map((width, i) => ({ width, property: `f${i}` })) });
  for await (const bytes of createReadStream(path)) for (const record of parser.write(bytes)) print(record);
  for (const record of parser.end()) print(record);
}

function printRows(): Promise<void> {
  return new Promise((done, fail) => {
    createReadStream(path)
      .pipe(peer.parse({ columns: true }))
      .on('data', print)
      .on('end', done)
      .on('error', fail);
  });
}

function printSets(): Promise<void> {
  let segments: object[] = [];
  return new Promise((done, fail) => {
    const parser = new peer.X12parser().on('end', done).on('error', fail);
    parser.on('data', (segment: { name: string }) => {
      if (segment.name === 'ST') segments = [segment];
      else segments.push(segment);
      if (segment.name === 'SE') print(segments);
    });
    createReadStream(path).pipe(parser);
  });
}

async function printMessages(): Promise<void> {
  const parser = new peer.Parser();
  let segments: object[] = [];
  let [tag, elements, components] = ['', [] as string[][], [] as string[]];
  parser.onopensegment = (opened: string) => {
    tag = opened;
    elements = [];
    if (tag === 'UNH') segments = [];
    segments.push({ name: tag, elements });
  };
  parser.onelement = () => {
    components = [];
    elements.push(components);
  };
  parser.oncomponent = (value: string) => components.push(value);
  parser.onclosesegment = () => tag === 'UNT' && print(segments);
  // The parser loses a release character that ends a chunk, so that waits for the next.
  let held = '';
  for await (const chunk of createReadStream(path, 'latin1')) {
    const text = held + chunk;
    let end = text.length;
    while (text[end - 1] === '?') end--;
    parser.write(text.slice(0, end));
    held = text.slice(end);
  }
  parser.end();
}

const READERS: Record<string, () => Promise<void>> = {
  '@evologi/fixed-width': printRecords,
  'csv-parse': printRows,
  'x12-parser': printSets,
  edifact: printMessages,
};
await READERS[name]?.();
flush();
