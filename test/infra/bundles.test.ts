import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { PartnerSettings } from '../../events/partner.ts';
import { FUNCTION_NAMES } from '../../functions/wiring.ts';
import { pascalCase } from '../../infra/queues.ts';
import { toSqsEvent } from '../../local/runner.ts';
import { dummyAws, execute, hotdrop, jsonLines } from '../support/command.ts';
import { salesHot, zipOf } from '../support/files.ts';
import { pgpKeyPair, pgpOf } from '../support/pgp.ts';
import { usePipeline } from '../support/pipeline.ts';
import { HAS_SSHD, startSshd } from '../support/sshd.ts';
import { resolveTemplate, synthesized } from '../support/template.ts';

const open = usePipeline();
const ours = await pgpKeyPair('hotdrop');
const SSH_KEY = `ssh-ed25519 AAAA${'C'.repeat(64)}`;
const secrets = { pgp: ours.privateKey };
let pipeline;
let stack;
let environment;

/** Secrets Manager and CloudFormation, as far as we ask them. */
const mock = createServer(async (request, response) => {
  const body = await text(request);
  const SecretString = secrets[/"SecretId":"Hotdrop\/(\w+)"/.exec(body)?.[1]];
  if (SecretString) return response.end(JSON.stringify({ SecretString }));
  if (!body.includes('Action=DescribeStacks')) return response.writeHead(400).end();
  const members = Object.values(stack.outputs).map(
    ({ Description = '', Value }) =>
      `<member><Description>${Description}</Description><OutputValue>${Value}</OutputValue></member>`,
  );
  response.end(
    `<DescribeStacksResponse><DescribeStacksResult><Stacks><member><Outputs>${members.join('')}</Outputs></member></Stacks></DescribeStacksResult></DescribeStacksResponse>`,
  );
});

beforeAll(async () => {
  await once(mock.listen(0, '127.0.0.1'), 'listening');
  pipeline = await open({ partners: [{ id: 'acme', sshKeys: [SSH_KEY], formats: ['iata-hot'] }] });
  const { config, outputs, endpoints } = pipeline;
  const queues = Object.entries(config.queues).flatMap(([name, { url, deadLetterUrl }]) => [
    [`${pascalCase(name)}Queue`, url],
    [`${pascalCase(name)}DeadLetters`, deadLetterUrl],
  ]);
  stack = resolveTemplate(synthesized(), {
    DropBucket: config.dropBucket,
    ArchiveBucket: config.archiveBucket,
    Ledger: config.table,
    SearchTable: config.searchTable,
    TransactionsQueue: outputs.transactions,
    FilesQueue: outputs.files,
    ...Object.fromEntries(queues),
  });
  environment = {
    ...dummyAws(`http://127.0.0.1:${mock.address().port}`),
    AWS_ENDPOINT_URL_S3: endpoints.endpoint,
    AWS_ENDPOINT_URL_SQS: endpoints.endpoint,
    AWS_ENDPOINT_URL_DYNAMODB: endpoints.dynamodbEndpoint,
  };
});
afterAll(() => mock.close());

/** Runs a bundle of cdk.out in a process of its own, which may read nothing but that bundle. */
async function invoke(name, event) {
  const { Code, Handler, Environment } = stack.get(`${pascalCase(name)}Function`).Properties;
  const folder = resolve(`cdk.out/asset.${Code.S3Key.replace('.zip', '')}`);
  const [file, entry] = Handler.split('.');
  const script = `const { ${entry}: run } = await import(process.argv[1]);
    console.log(JSON.stringify({ answer: await run(JSON.parse(process.argv[2]), { getRemainingTimeInMillis: () => 60000 }) })); process.exit(0);`;
  const args = [
    '--permission',
    `--allow-fs-read=${folder}`,
    '--input-type=module',
    '-e',
    script,
    `${folder}/${file}.mjs`,
    JSON.stringify(event),
  ];
  const { stdout, stderr, code } = await execute(process.execPath, args, {
    env: { ...environment, ...Environment.Variables },
  });
  expect(code, stderr).toBe(0);
  const lines = jsonLines(stdout);
  return { answer: lines.at(-1).answer, lines: lines.slice(0, -1), stderr };
}

test('a file goes through the bundles, with the environment that the template gives them', async () => {
  await pipeline.drop('day.zip.pgp', await pgpOf(zipOf([['day.hot', salesHot(3)]]), { to: ours }));
  const lines = [];
  for (let isBusy = true; isBusy; ) {
    isBusy = false;
    for (const [name, { url }] of Object.entries(pipeline.config.queues)) {
      const messages = await pipeline.services.queues.receive(url);
      if (messages.length === 0) continue;
      const result = await invoke(name, toSqsEvent(messages));
      expect(result.answer, result.stderr).toEqual({ batchItemFailures: [] });
      await pipeline.services.queues.remove(url, messages);
      lines.push(...result.lines);
      isBusy = true;
    }
  }
  const { events, statuses } = await pipeline.take();
  expect([events.length, statuses.sort()]).toEqual([3, ['completed', 'unpacked']]);
  expect(lines).toContainEqual(
    expect.objectContaining({ message: 'Drop at rest', partner: 'acme', fileId: events[0].data.file.id }),
  );
  expect(lines).toContainEqual(
    expect.objectContaining({ service: 'Hotdrop', Transactions: 3, _aws: expect.anything() }),
  );
  expect(JSON.stringify(lines)).not.toMatch(/ACHTERBERG|day\.hot/);
});

test('the other bundles answer too', async () => {
  expect((await invoke('sweep', {})).answer).toEqual({ missed: 0, restarted: 0, failed: 0, overdue: 0, gaps: 0 });
  expect(
    (await invoke('sftp-auth', { username: 'acme', protocol: 'SFTP', sourceIp: '192.0.2.1' })).answer.PublicKeys,
  ).toEqual([SSH_KEY]);
  expect((await invoke('cut-off', {})).answer).toEqual({ queued: 0 });
  expect((await invoke('pull', {})).answer).toEqual({ visited: 0, fetched: 0, failed: 0 });
  expect(stack.all('Lambda::Function')).toHaveLength(FUNCTION_NAMES.length);
});

test.skipIf(!HAS_SSHD)('the pull bundle speaks SSH without native parts', async () => {
  const sshd = await startSshd();
  secrets.source = sshd.privateKey;
  await pipeline.services.partners.save(PartnerSettings.parse({ id: 'far', sources: [sshd.source()] }));
  const { answer } = await invoke('pull', {});
  await pipeline.services.partners.remove('far');
  sshd.stop();
  expect(answer).toEqual({ visited: 1, fetched: 0, failed: 0 });
});

test("an operator's command finds a deployed stack by its outputs", async () => {
  const { file } = await pipeline.process('other.hot', readFileSync('examples/files/daily.hot'));
  const { stdout, stderr } = await hotdrop(['replay', file.dropId, '--stack', 'Hotdrop', '--json'], {
    env: environment,
  });
  expect(jsonLines(stdout), stderr).toMatchObject([{ dropId: file.dropId, events: 10 }]);
  await pipeline.settle();
  expect((await pipeline.take()).events).toHaveLength(10);
});
