import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import type { Endpoints } from '../shared/aws/clients.ts';
import type { StackConfig } from '../shared/store/config.ts';

export interface RunningStack extends Endpoints {
  config: StackConfig;
}

/** SQLite's lock is the operating system's, so it ends with its process however that dies. */
function tryLock(dataDir: string, waitMs: number): DatabaseSync | undefined {
  const database = new DatabaseSync(join(dataDir, 'lock'), { timeout: waitMs });
  try {
    database.exec('BEGIN EXCLUSIVE');
    return database;
  } catch (fault) {
    database.close();
    if (String(fault).includes('locked')) return undefined;
    throw fault;
  }
}

/** Makes the folder ours until the result is called. It holds raw files, so only its owner may enter. */
export function lockDataFolder(dataDir: string): () => void {
  mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  const lock = tryLock(dataDir, 3000);
  if (!lock) throw new Error(`Another hotdrop serve is using ${dataDir}`);
  return () => lock.close();
}

export function noteRunningStack(dataDir: string, { endpoint, dynamodbEndpoint, config }: RunningStack): void {
  writeFileSync(join(dataDir, 'stack.json'), JSON.stringify({ endpoint, dynamodbEndpoint, config }));
}

/** Once `serve` has ended, its ports may be anyone's, so the note counts only while the folder is locked. */
export function findRunningStack(dataDir: string): RunningStack {
  const path = join(dataDir, 'stack.json');
  const lock = existsSync(path) && tryLock(dataDir, 0);
  if (lock === undefined) return JSON.parse(readFileSync(path, 'utf8'));
  if (lock) lock.close();
  throw new Error(`No stack is running on ${dataDir}. Start one with: hotdrop serve --data ${dataDir}`);
}
