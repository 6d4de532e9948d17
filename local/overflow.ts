import { DatabaseSync } from 'node:sqlite';
import type { Outgoing, Queues, Sender } from '../shared/aws/queues.ts';

export interface Overflow {
  /** The same queues, except that a full one sends to disk. */
  queues: Queues;
  /** Moves messages from the disk to each queue that has room again. */
  refill(): Promise<void>;
  close(): void;
}

const MOST_IN_MEMORY = 10_000;
const BATCH = 500;

/** A queue's address has a port, which may be another after a restart. */
const nameOf = (url: string): string => url.slice(url.lastIndexOf('/') + 1);

/**
 * The embedded SQS keeps every waiting message in memory, so a queue that nobody reads would grow without end.
 * Past a limit, the messages for the queues at `urls` wait in a file instead.
 */
export function openOverflow(inner: Queues, path: string, urls: readonly string[], most = MOST_IN_MEMORY): Overflow {
  const database = new DatabaseSync(path);
  database.exec(`
    CREATE TABLE IF NOT EXISTS waiting (id INTEGER PRIMARY KEY AUTOINCREMENT, queue TEXT, message TEXT);
    CREATE INDEX IF NOT EXISTS by_queue ON waiting (queue, id)`);
  const insert = database.prepare('INSERT INTO waiting (queue, message) VALUES (?, ?)');
  const oldest = database.prepare('SELECT id, message FROM waiting WHERE queue = ? ORDER BY id LIMIT ?');
  const remove = database.prepare('DELETE FROM waiting WHERE queue = ? AND id <= ?');
  /** How many more each queue takes. None while older messages wait on disk, which keeps a FIFO queue in order. */
  const room = new Map(urls.map((url) => [url, 0]));

  function sender(url: string): Sender {
    const direct = inner.sender(url);
    if (!room.has(url)) return direct;
    const spilled: Outgoing[] = [];
    function save(): void {
      if (spilled.length === 0) return;
      database.exec('BEGIN');
      try {
        for (const message of spilled) insert.run(nameOf(url), JSON.stringify(message));
      } finally {
        database.exec('COMMIT');
      }
      spilled.length = 0;
      room.set(url, 0);
    }
    return {
      async send(message) {
        const left = spilled.length === 0 ? (room.get(url) ?? 0) : 0;
        room.set(url, Math.max(0, left - 1));
        if (left > 0) await direct.send(message);
        else if (spilled.push(message) === BATCH) await direct.flush().then(save);
      },
      flush: () => direct.flush().then(save),
    };
  }

  async function refill(url: string): Promise<void> {
    if ((room.get(url) ?? 0) > most / 2) return;
    for (let free = most - (await inner.backlog(url)); free > 0; ) {
      const rows = oldest.all(nameOf(url), Math.min(BATCH, free));
      if (rows.length === 0) return void room.set(url, free);
      await inner.sendAll(
        url,
        rows.map(({ message }) => JSON.parse(String(message))),
      );
      // After a crash before this line they are sent again, as on any queue.
      remove.run(nameOf(url), Number(rows.at(-1)?.id));
      free -= rows.length;
    }
  }

  return {
    queues: { ...inner, sender },
    async refill() {
      for (const url of urls) await refill(url);
    },
    close: () => database.close(),
  };
}
