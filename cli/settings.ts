import { z } from 'zod';
import { eventType, FILE_EVENT_TYPE, FORMAT_IDS, OMISSIONS, RECORD_TYPES } from '../events/names.ts';
import { LayoutId, PartnerSettings } from '../events/partner.ts';
import type { LocalRoute } from '../local/provision.ts';
import { sshKeysIn } from '../shared/operator/partner-checks.ts';
import { readTextFile } from './inputs.ts';
import { UsageError } from './terminal.ts';

/** The settings that an object at `path` may have, for the message about one that it may not. */
function namesAt(schema: z.ZodType, path: readonly PropertyKey[]): string[] {
  type Node = { properties?: Record<string, Node>; items?: Node };
  const root = z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' }) as Node;
  const node = path.reduce<Node | undefined>(
    (at, step) => (typeof step === 'number' ? at?.items : at?.properties?.[String(step)]),
    root,
  );
  return Object.keys(node?.properties ?? {});
}

/** Refuses wrong settings, each with its path and what is allowed there. */
export function validate<T>(schema: z.ZodType<T>, value: unknown, source: string): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const lines = result.error.issues.flatMap((issue) =>
    issue.code === 'unrecognized_keys'
      ? issue.keys.map(
          (key) =>
            `${z.core.toDotPath([...issue.path, key])}: No such setting. Expected one of ${namesAt(schema, issue.path).join(', ')}`,
        )
      : [`${z.core.toDotPath(issue.path) || '(top)'}: ${issue.message}`],
  );
  throw new UsageError(`Wrong settings in ${source}\n${lines.map((line) => `  ${line}`).join('\n')}`);
}

export async function readJsonFile(path: string): Promise<unknown> {
  const text = await readTextFile(path);
  try {
    return JSON.parse(text);
  } catch (fault) {
    throw new UsageError(`${path} is not JSON: ${(fault as Error).message}`);
  }
}

/** Each key in a file of public keys, such as `id_ed25519.pub`, `authorized_keys` or an export of PuTTY. */
export async function readSshKeys(path: string): Promise<string[]> {
  const text = await readTextFile(path);
  if (text.includes('PRIVATE KEY'))
    throw new UsageError(`${path} is a private key. Give the public one, which usually ends in .pub`);
  return sshKeysIn(text);
}

const Route = z
  .strictObject({
    name: z
      .string()
      .regex(/^(?!hotdrop-)[\w-]{1,75}$/, 'Expected up to 75 letters, digits, _ and - that do not begin with hotdrop-')
      .optional(),
    fifo: z.boolean().optional(),
    queue: z
      .string()
      .regex(
        /^(?!hotdrop-)[\w-]{1,75}(?:\.fifo)?$/,
        'Expected a queue name that does not begin with hotdrop-; one that ends in .fifo is FIFO',
      )
      .optional(),
    types: z
      .array(z.enum([...RECORD_TYPES.map(eventType), FILE_EVENT_TYPE]))
      .min(1)
      .optional(),
    formats: z.array(z.enum(FORMAT_IDS)).min(1).optional(),
    layouts: z.array(LayoutId).min(1).optional(),
    partners: z.array(PartnerSettings.shape.id).min(1).optional(),
    omit: z.enum(OMISSIONS).optional(),
  })
  .refine(({ name, queue }) => name ?? queue, 'Expected a name or a queue')
  // The stack lists its queues by name, so these would hide its own two.
  .refine(
    ({ name, queue }) => queue !== undefined || (name !== 'transactions' && name !== 'files'),
    'The names transactions and files are taken',
  )
  .refine(
    ({ queue, fifo }) => queue === undefined || fifo === undefined || fifo === queue.endsWith('.fifo'),
    'Expected fifo to be true exactly when the queue ends in .fifo. Leave fifo out',
  )
  .transform(({ name, fifo, queue = `${name}${fifo ? '.fifo' : ''}`, ...filter }) => ({ queue, ...filter }));

const Routes = z
  .array(Route)
  .refine(
    (routes) => new Set(routes.map(({ queue }) => queue)).size === routes.length,
    'Expected each queue once, or it would get events twice',
  );

export const readRoutes = async (path: string): Promise<LocalRoute[]> =>
  validate(Routes, await readJsonFile(path), path);
