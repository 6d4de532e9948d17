// The real settlement code on a ledger, an archive and a gateway that live in memory.
import { gzipSync } from 'node:zlib';
import { PartnerSettings } from '../../events/partner.ts';
import { parse } from '../../shared/library/index.ts';
import { putInLine } from '../../shared/settlement/collect.ts';
import { cutOff } from '../../shared/settlement/cut-off.ts';
import { decide, listExceptions } from '../../shared/settlement/exceptions.ts';
import { NoAnswer } from '../../shared/settlement/gateway.ts';
import { listBatches, summaryOf } from '../../shared/settlement/queries.ts';
import { cutOffStateOf } from '../../shared/settlement/schedule.ts';
import { manifestKey } from '../../shared/store/keys.ts';

export const centsOf = ({ amount }) => Math.round(Number(amount) * 100);

const SIGNS = { cash: 1, capture: 1, refund: -1, credit: -1, authorize: 0 };
export const movedBy = (call) => SIGNS[call.type] * centsOf(call.amount);

/** `around(write)` sees every write, and may fail before or after it. `calls` counts requests as DynamoDB would get them. */
function openTable(around) {
  const partitions = new Map();
  const read = ({ pk, sk }) => {
    const text = partitions.get(pk)?.get(sk);
    return text && JSON.parse(text);
  };
  const set = ({ pk, sk }, item) => partitions.set(pk, (partitions.get(pk) ?? new Map()).set(sk, JSON.stringify(item)));
  function write(work) {
    table.calls++;
    around(work);
  }
  function list({ partition, from = '', to = '\uffff', descending }) {
    table.calls++;
    const found = [...(partitions.get(partition) ?? [])].filter(([sk]) => sk >= from && sk <= to);
    return found.sort(([a], [b]) => (a < b === !descending ? -1 : 1)).map(([, text]) => JSON.parse(text));
  }
  const table = {
    partitions,
    calls: 0,
    async get(key) {
      table.calls++;
      return read(key);
    },
    put: async (key, item) => write(() => set(key, item)),
    putMany: async (items) => write(() => items.map(({ pk, sk, ...item }) => set({ pk, sk }, item))),
    remove: async ({ pk, sk }) => write(() => partitions.get(pk)?.delete(sk)),
    async change(key, next) {
      table.calls++;
      const changed = next(read(key));
      if (changed) write(() => set(key, changed));
      return read(key);
    },
    async claim(key, item) {
      const known = read(key);
      write(() => known || set(key, item));
      return known ? table.get(key) : item;
    },
    page: async (query) => ({ items: list(query).slice(0, query.limit) }),
    async *all(query) {
      yield* list(query);
    },
  };
  return table;
}

function openBucket() {
  const objects = new Map();
  const bucket = {
    objects,
    async get(key, range) {
      if (!objects.has(key)) throw Object.assign(new Error(`There is no object ${key}`), { name: 'NoSuchKey' });
      return objects.get(key).subarray(range?.start, range?.end);
    },
    getJson: async (key) => JSON.parse(String(await bucket.get(key))),
    putJson: async (key, value) => void objects.set(key, Buffer.from(JSON.stringify(value))),
    putStream: async (key, bytes) => void objects.set(key, Buffer.concat(await Array.fromAsync(bytes))),
  };
  return bucket;
}

/** `answer(request)` gives `declined`, `silent` (it has no effect), `lost` (it has, but the answer is lost) or nothing. */
function openGateway(answer) {
  const [seen, accepted] = [new Map(), []];
  return {
    accepted,
    seen,
    async call(request) {
      const [body, earlier] = [JSON.stringify(request), seen.get(request.idempotencyKey)];
      if (earlier && earlier.body !== body)
        throw new Error(`The key ${request.idempotencyKey} was used for another call`);
      const told = answer(request, Boolean(earlier));
      if (told === 'silent') throw new NoAnswer('HTTP 500', 60_000);
      const status = earlier?.status ?? (told === 'declined' ? told : 'accepted');
      if (!earlier && status === 'accepted') accepted.push(request);
      seen.set(request.idempotencyKey, { body, status, request });
      if (told === 'lost') throw new NoAnswer('No response', 60_000);
      return { status };
    },
    funding: async () => ({ updates: [] }),
  };
}

/** A file as the pipeline would publish it. `id` stands in for its checksum where the same content comes twice. */
export async function readFile(content, { id, lenient } = {}) {
  const raw = Buffer.from(content);
  const reports = [];
  const events = await Array.fromAsync(parse(raw, { onReport: (report) => reports.push(report) }));
  const [{ status, file, rejected, issues }] = reports;
  if (status !== 'completed' && !lenient) throw new Error(`The file is ${status}: ${issues[0]?.message}`);
  const fileId = id ?? file.id;
  const lines = events.map(({ data: { fields, ...data } }) =>
    JSON.stringify({
      id: `${fileId}-${data.index}`,
      data: { ...data, file: { ...data.file, id: fileId }, fields: fields.slice(0, 1) },
    }),
  );
  return { raw, rejected, file: { ...file, id: fileId }, part: gzipSync(lines.join('\n'), { level: 1 }) };
}

export function openWorld({ answer = () => {}, around = (write) => write(), ...choices } = {}) {
  const [table, archive, dropBucket, drops, errors] = [openTable(around), openBucket(), openBucket(), new Map(), []];
  const gateways = { live: openGateway(answer), trial: openGateway(answer) };
  let time = Date.parse('2026-02-01T03:00:00Z');
  let settlement;
  const services = {
    table,
    archive,
    dropBucket,
    now: () => new Date(time),
    partners: { get: async () => ({ settlement }) },
    drops: { ownerOf: async (id) => id, get: async (id) => drops.get(id), listAll: () => drops.values() },
    log: { info() {}, warn() {}, metric() {}, error: (message) => errors.push(message) },
  };
  const world = {
    services,
    gateways,
    errors,
    wait: (minutes) => (time += minutes * 60_000),
    configure(changes) {
      const { live = true, merchantId = 'sales', ...more } = Object.assign(choices, changes);
      const gateway = { url: 'http://127.0.0.1:1', live, secret: 'gateway' };
      const merchants = [{ merchantId, creditMerchantId: 'credits' }];
      ({ settlement } = PartnerSettings.parse({
        id: 'acme',
        settlement: { cutOff: '03:00', merchants, gateway, ...more },
      }));
      return settlement;
    },
    /** `corrects` holds `supersedes` or `replaces`. With `isOff`, the file finishes while settlement is off. */
    async publish(given, { isOff, ...corrects } = {}) {
      const { raw, part, file, rejected } = given.part ? given : await readFile(given);
      const drop = {
        dropId: file.id,
        partner: 'acme',
        arrivedAt: new Date(time++).toISOString(),
        status: 'completed',
        publication: { file },
      };
      const [rawKey, partKey, key] = [`raw/${file.id}`, `normalized/${file.id}`, manifestKey(drop, file.id)];
      drops.set(file.id, drop);
      archive.objects.set(rawKey, raw).set(partKey, part);
      await archive.putJson(key, {
        file: { ...file, ...corrects },
        rejected,
        raw: { key: rawKey },
        parts: [{ key: partKey, firstIndex: 0 }],
      });
      if (!isOff) await putInLine(services, 'acme', drop.arrivedAt, file.id, key);
      return file.id;
    },
    /** One run of the settle function. Without `at` it is that of a new cut-off. */
    run: (at = new Date(++time).toISOString()) =>
      cutOff(
        services,
        'acme',
        at,
        'holder',
        () => true,
        async (_, { gateway }) => gateways[gateway.live ? 'live' : 'trial'],
      ),
    /** Publishes the files and runs a cut-off. Gives the calls that the live gateway accepted in it. */
    async cutOff(...files) {
      for (const content of files) await world.publish(content);
      const before = gateways.live.accepted.length;
      await world.run();
      return gateways.live.accepted.slice(before);
    },
    state: () => cutOffStateOf(services, 'acme'),
    exceptions: () => Array.fromAsync(listExceptions(services, 'acme')),
    codes: async () => (await world.exceptions()).map(({ code }) => code).sort(),
    /** Decides every open exception, or those with one code. Gives the refusals. */
    async decide(action, code, note) {
      const refusals = [];
      for (const exception of await world.exceptions())
        if (!code || exception.code === code) refusals.push(await decide(services, exception, action, 'sam', note));
      return refusals.filter(Boolean);
    },
    net: () => gateways.live.accepted.reduce((sum, call) => sum + movedBy(call), 0) / 100,
    async summary() {
      const [batch] = (await listBatches(services, 'acme', 1)).items;
      return batch && summaryOf(services, batch);
    },
    report: () => String([...dropBucket.objects.values()].at(-1)),
  };
  world.configure({});
  return world;
}
