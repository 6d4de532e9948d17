import { existsSync, globSync, mkdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { inspect, parse, RefusedError, sniff } from '../../dist/index.js';
import { BIN, execute, hotdrop, jsonLines, scratch, scratchFile } from '../support/command.ts';
import { miscounted, salesHot, withoutTrailer, zipOf } from '../support/files.ts';
import { pgpKeyPair, pgpOf } from '../support/pgp.ts';

const DAILY = 'examples/files/daily.hot';

describe('parse and inspect', () => {
  test('print results to standard output and issues to standard error', async () => {
    const { code, stdout, stderr } = await hotdrop([
      'parse',
      DAILY,
      scratchFile('cut.hot', withoutTrailer(salesHot(1))),
    ]);
    expect([code, jsonLines(stdout).length, jsonLines(stdout)[0].time]).toEqual([1, 10, undefined]);
    expect(stderr).toMatch(
      /^cut\.hot: quarantined.*\n {2}error missing-trailer: Expected the file to end with a BFT99/,
    );
  });

  test('read standard input, packed too, and tolerate on request', async () => {
    const input = gzipSync(miscounted(salesHot(2)));
    const outcomes = await Promise.all(
      [[], ['--lenient'], ['--tolerate', 'record-count']].map((flags) => hotdrop(['parse', '-', ...flags], { input })),
    );
    expect(outcomes.map(({ code, stdout }) => [code, jsonLines(stdout).length])).toEqual([
      [1, 1],
      [0, 2],
      [0, 2],
    ]);
  });

  test('decrypt with a key file', async () => {
    const keys = await pgpKeyPair('hotdrop', 'open sesame');
    const args = [
      'parse',
      scratchFile('a.pgp', await pgpOf(salesHot(2), { to: keys })),
      '--pgp-key',
      scratchFile('key.asc', keys.privateKey),
    ];
    expect(jsonLines((await hotdrop(args, { env: { HOTDROP_PGP_PASSPHRASE: 'open sesame' } })).stdout)).toHaveLength(2);
  });

  test('inspect gives counts and totals', async () => {
    const path = scratchFile('a.hot', salesHot(3));
    expect((await hotdrop(['inspect', path])).stdout).toBe(
      'a.hot: completed, iata-hot (test), 3 transactions\n  totals: EUR 300.00\n',
    );
    expect(jsonLines((await hotdrop(['inspect', '--json', path])).stdout)).toMatchObject([
      { format: 'iata-hot', status: 'completed', transactions: 3 },
    ]);
  });

  test.each([
    [['parse']],
    [['parse', 'nowhere.hot']],
    [['parse', 'examples']],
    [['parse', DAILY, '--tolerate', 'unknown-format']],
    [['parse', DAILY, '--guide', 'x']],
    [['serve', '--port', '70000']],
    [['frobnicate']],
  ])('%j is wrong usage', async (args) =>
    expect(await hotdrop(args)).toMatchObject({
      code: 2,
      stdout: '',
      stderr: expect.stringMatching(/^(error|hotdrop): /),
    }),
  );

  test.each([
    ['the command', ['bin/hotdrop.js', 'parse', DAILY]],
    ['the library', ['dist/index.js']],
  ])('%s loads no AWS code', async (_what, args) => {
    const hook =
      "data:text/javascript,import{registerHooks as r}from'node:module';r({load:(u,c,n)=>(console.error(u),n(u,c))})";
    const { stderr } = await hotdrop(args.slice(1), {
      node: ['--import', hook, args[0]].slice(0, args.length > 1 ? 2 : 3),
    });
    // A bundle names each package that it holds in a comment.
    const loaded = stderr.match(/^file:.*\/dist\/.*/gm).map((url) => readFileSync(new URL(url), 'utf8'));
    const modules = [stderr, ...loaded.join('').match(/^\/\/ \S+$/gm)].join('\n');
    expect(modules).toContain('shared/formats/');
    expect(modules).not.toMatch(/aws|smithy|fauxqs|zod/);
  });
});

describe('past a limit, a file is refused within a small heap and a minute', () => {
  const MIB = 2 ** 20;
  const [header, cycle, office, start, document] = salesHot(1).split('\n');
  const ISA =
    'ISA*00*          *00*          *ZZ*A              *ZZ*B              *260115*0830*U*00401*000000001*0*T*>~GS*SO*A*B*20260115*0830*1*X*004010~ST*322*1~';
  test.each([
    ['a bomb', () => Buffer.concat(Array(200).fill(gzipSync(Buffer.alloc(16 * MIB)))), /500 times its size/],
    ['a bomb in a bomb', () => gzipSync(zipOf([['a', Buffer.alloc(64 * MIB)]])), /500 times its size/],
    ['four layers', () => gzipSync(gzipSync(gzipSync(gzipSync(salesHot(1))))), /3 layers/],
    ['10,001 members', () => zipOf(Array.from({ length: 10_001 }, (_, i) => [`${i}`, ''])), /10000 members/],
    ['an endless segment', () => `${ISA}N9*${'A'.repeat(60 * MIB)}`, /limit of 1 MiB/],
    [
      'an endless transaction',
      () => [header, cycle, office, start, `${document}\n`.repeat(400_000)].join('\n'),
      /limit of 16 MiB/,
    ],
  ])('%s', async (_what, make, message) => {
    const { code, stdout } = await hotdrop(['inspect', '--json', scratchFile('file', make())], {
      node: ['--max-old-space-size=96'],
      timeout: 60_000,
    });
    expect(code).toBe(1);
    expect(jsonLines(stdout)[0].issues).toContainEqual(
      expect.objectContaining({ code: 'limit-exceeded', message: expect.stringMatching(message) }),
    );
  });

  test('and of its issues, a thousand are kept and all are counted', async () => {
    const [report] = await inspect(Buffer.from(salesHot(1500).replace(/^(BKT\d{16} {2})006/gm, '$1009')));
    expect([report.issues.length, report.issueCount, report.rejected]).toEqual([1000, 1500, 1500]);
  });
});

describe('run', () => {
  test('takes every example through the queues and into the archive', async () => {
    const [out, examples] = [scratch(), globSync('examples/files/*').sort()];
    // The user's own AWS settings must play no part.
    const env = {
      AWS_PROFILE: 'missing',
      AWS_REGION: 'eu-west-1',
      AWS_ENDPOINT_URL: 'not a URL',
      AWS_USE_FIPS_ENDPOINT: 'true',
      AWS_EC2_METADATA_DISABLED: 'true',
    };
    const { code, stdout, stderr } = await hotdrop(['run', ...examples, '--out', out], { env });
    expect([code, stderr]).toEqual([0, '']);
    expect(stdout).toContain(
      'daily.hot: completed, iata-hot (test), 10 transactions\n  totals: EUR 2728.50, JPY 100460, KWD 189.250',
    );

    const sorted = (lines) => lines.split('\n').filter(Boolean).sort();
    const delivered = sorted(readFileSync(join(out, 'events.ndjson'), 'utf8'));
    expect(delivered.map((line) => JSON.parse(line).id).sort()).toEqual(
      jsonLines((await hotdrop(['parse', ...examples])).stdout)
        .map(({ id }) => id)
        .sort(),
    );
    expect(
      sorted(
        globSync(`${out}/archive/normalized/**/*.gz`)
          .map((path) => gunzipSync(readFileSync(path)))
          .join(''),
      ),
    ).toEqual(delivered);
    const files = jsonLines(readFileSync(join(out, 'files.ndjson'))).map(({ data }) => data);
    expect(files.map(({ status }) => status)).toEqual(examples.map(() => 'completed'));
    for (const { file, archive } of files)
      expect(readFileSync(join(out, 'archive', archive.raw))).toEqual(readFileSync(`examples/files/${file.name}`));
    expect(globSync(`${out}/outbox/local/*.receipt.txt`)).toHaveLength(examples.length);
  });

  test('ends with the fault when its events do not fit on the disk', async () => {
    const limited = ['-c', 'trap "" XFSZ; ulimit -f 100; exec "$@"', 'sh', process.execPath, BIN];
    const sales = scratchFile('sales.hot', salesHot(200));
    const { code, stderr } = await execute('sh', [...limited, 'run', sales, '--out', scratch()]);
    expect([code, stderr]).toEqual([3, expect.stringContaining('EFBIG')]);
  });

  test("exits with 1 for a refusal, replaces its own earlier output, and nobody else's", async () => {
    const out = scratch();
    const cut = scratchFile('cut.tmp', withoutTrailer(salesHot(2)));
    expect((await hotdrop(['run', cut, '--out', out])).code).toBe(1);
    expect((await hotdrop(['run', cut, '--out', out, '--lenient'])).code).toBe(0);
    expect(globSync(`${out}/outbox/local/*`)).toHaveLength(2);

    const taken = scratch();
    mkdirSync(join(taken, 'archive'));
    writeFileSync(join(taken, 'archive/mine'), '');
    expect([(await hotdrop(['run', DAILY, '--out', taken])).code, existsSync(join(taken, 'archive/mine'))]).toEqual([
      2,
      true,
    ]);
  });
});

describe('the library', () => {
  test('sniffs, and parses a path, bytes or a stream alike', async () => {
    const bytes = readFileSync(DAILY);
    expect([sniff(bytes), sniff('Dear all')]).toEqual(['iata-hot', undefined]);
    const results = await Promise.all(
      [DAILY, bytes, new Blob([bytes]).stream()].map((input) => Array.fromAsync(parse(input), ({ id }) => id)),
    );
    expect(results).toEqual([results[0], results[0], results[0]]);
    expect(results[0]).toHaveLength(10);
  });

  test('throws after the accepted events, so that no rejection goes unseen', async () => {
    const events = parse(Buffer.from(miscounted(salesHot(2))));
    expect((await events.next()).value.data.index).toBe(1);
    await expect(events.next()).rejects.toThrow(RefusedError);
  });
});

test('run quarantines a file past its limit without reading it', async () => {
  const folder = scratch();
  const path = join(folder, 'huge.hot');
  writeFileSync(path, '');
  truncateSync(path, 256 * 2 ** 20 + 1);
  const { code, stdout } = await hotdrop(['run', path, '--out', join(folder, 'out')]);
  expect([code, stdout]).toEqual([1, expect.stringMatching(/quarantined.*\n.*limit of 256 MiB/)]);
  expect(jsonLines(readFileSync(join(folder, 'out/files.ndjson')))[0].data.archive.raw).toBeUndefined();
});
