import { z } from 'zod';
import { TOLERABLE_CODES } from './issue-codes.ts';
import { FORMAT_IDS, GUIDES } from './names.ts';
import { Fingerprint, SshKey } from './ssh-keys.ts';

export const WEEKDAYS = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'] as const;

export const TimeOfDay = z.string().regex(/^(?:[01]\d|2[0-3]):[0-5]\d$/, 'Expected a time from 00:00 to 23:59');

function isTimeZone(timeZone: string): boolean {
  try {
    return Boolean(new Intl.DateTimeFormat('en', { timeZone }));
  } catch {
    return false;
  }
}

export const TimeZone = z.string().refine(isTimeZone, 'Expected an IANA time zone, such as Europe/Amsterdam or UTC');

export const SecretName = z.string().regex(/^[\w-]{1,64}$/, 'Expected up to 64 letters, digits, _ and -');

const NamePattern = z
  .string()
  .regex(/^[^/]{1,100}$/, 'Expected a file name, in which * stands for any text and ? for one character');

const PullSource = z
  .strictObject({
    name: z
      .string()
      .regex(/^[\w-]{1,40}$/, 'Expected up to 40 letters, digits, _ and -')
      .describe('What has been fetched is remembered under this name'),
    address: z
      .string()
      .refine(
        (address) => /^sftp:\/\/(?:[^\s:@/%]|%[0-7][\dA-F])+@[^\s@/]+\/?$/i.test(address) && URL.canParse(address),
        'Expected sftp://USER@HOST or sftp://USER@HOST:PORT, without a password or folder',
      ),
    hostKey: z.union(
      [Fingerprint, z.array(Fingerprint).min(1)],
      'Expected a fingerprint such as SHA256:..., or a list of them',
    ),
    secret: SecretName.describe('The secret that holds our private key or password'),
    folder: z.string().min(1).default('.'),
    pattern: NamePattern.default('*'),
    everyMinutes: z.int().min(1).max(1440).default(15),
    quietSeconds: z.int().min(1).max(86_400).default(60).describe('How long a file must keep its size and time'),
    afterwards: z.enum(['leave', 'move', 'delete']).default('leave'),
    moveTo: z.string().min(1).default('fetched').describe('A folder, absolute or within `folder`'),
  })
  .refine(
    ({ folder, moveTo }) => ![folder, '.'].some((same) => same.replace(/\/+$/, '') === moveTo.replace(/\/+$/, '')),
    {
      path: ['moveTo'],
      error: 'Expected another folder than the one that files are fetched from',
    },
  );
export type PullSource = z.infer<typeof PullSource>;

export const LayoutId = z.string().regex(/^[a-z0-9][a-z0-9_-]{0,62}$/, 'Expected the id of a layout');

const Expected = z.strictObject({
  format: z.enum(FORMAT_IDS),
  layout: LayoutId.optional().describe('With the format `layout`: only files of this layout count'),
  by: TimeOfDay,
  from: TimeOfDay.default('00:00').describe(
    'Files count from this time; on the day before, if it is not earlier than `by`',
  ),
  timeZone: TimeZone.default('UTC'),
  weekdays: z
    .array(z.enum(WEEKDAYS))
    .min(1)
    .default([...WEEKDAYS]),
});
export type Expected = z.infer<typeof Expected>;

const isGatewayUrl = (url: string): boolean =>
  /^(?:https:\/\/[^\s/@]+|http:\/\/(?:127\.0\.0\.1|localhost)(?::\d+)?)(?:\/[^\s?#]*)?$/.test(url);

const Merchant = z
  .strictObject({
    country: z
      .string()
      .regex(/^[A-Z]{2}$/, 'Expected the two-letter country of a BSP')
      .optional(),
    currency: z
      .string()
      .regex(/^[A-Z]{3}$/, 'Expected a three-letter currency')
      .optional(),
    merchantId: z.string().min(1),
    creditMerchantId: z.string().min(1).describe('For refunds of sales that we did not capture'),
  })
  .refine(({ merchantId, creditMerchantId }) => merchantId !== creditMerchantId, {
    path: ['creditMerchantId'],
    error: 'Expected another id than merchantId',
  });

const Settlement = z.strictObject({
  cutOff: TimeOfDay,
  timeZone: TimeZone.default('UTC'),
  cash: z.boolean().default(true),
  cards: z
    .enum(['csi', 'hot', 'none'])
    .default('csi')
    .describe('The one kind of file that card payments are taken from'),
  merchants: z.array(Merchant).min(1).describe('The first whose country and currency fit is used'),
  gateway: z.strictObject({
    url: z.string().refine(isGatewayUrl, 'Expected an https address without credentials, or http on loopback'),
    live: z.boolean().describe('Whether it moves real money. A file marked TEST never goes to a live gateway.'),
    secret: SecretName.describe('The secret that holds the API key'),
  }),
  funding: z
    .strictObject({
      of: z.enum(['amount', 'remittance']).default('amount'),
      firstPercent: z.number().min(0).max(100).multipleOf(0.01).default(90),
      firstDays: z.int().min(0).max(366).default(2),
      restDays: z.int().min(0).max(366).default(30),
    })
    .prefault({}),
  passengerDays: z
    .int()
    .min(1)
    .max(36_500)
    .optional()
    .describe('For how many days passenger names and itineraries are kept. Absent, they stay.'),
});
export type SettlementSettings = z.infer<typeof Settlement>;

export const PartnerSettings = z.strictObject({
  id: z
    .string()
    .regex(
      /^[a-z0-9][a-z0-9_-]{0,62}$/,
      'Expected up to 63 lower-case letters, digits, _ and -, starting with a letter or digit',
    ),
  name: z.string().max(200).optional(),
  sshKeys: z.array(SshKey).max(10).default([]),
  passwordLogin: z
    .boolean()
    .optional()
    .describe('It may log in with the password that `hotdrop partner password` made'),
  allowedAddresses: z
    .array(z.union([z.cidrv4(), z.cidrv6()], 'Expected an address range, such as 192.0.2.0/24'))
    .default([])
    .describe('Empty allows every address'),
  formats: z.array(z.enum(FORMAT_IDS)).default([]).describe('Empty allows every format'),
  layouts: z.array(LayoutId).max(50).optional().describe('The layouts that are tried on a file of no built-in format'),
  guide: z.enum(GUIDES).optional(),
  validate: z.boolean().optional().describe("A break of an EDI message's structure rejects it, instead of a warning"),
  map: z.literal('all').optional().describe('More EDI message types get a record of their own'),
  encoding: z.string().max(40).optional().describe('The code page of text that does not name its own'),
  tolerate: z.array(z.enum(TOLERABLE_CODES)).default([]),
  clockChecks: z.boolean().default(false).describe("Compare the file's dates with its arrival"),
  acknowledgements: z
    .strictObject({
      when: z.enum(['requested', 'always', 'never']).default('requested'),
      x12: z.enum(['auto', '997', '999']).default('auto'),
    })
    .prefault({}),
  pgp: z
    .strictObject({
      secret: SecretName.default('pgp').describe('The secret that holds our private key'),
      signers: z
        .array(z.string().includes('-----BEGIN PGP PUBLIC KEY BLOCK-----', 'Expected an armoured PGP public key'))
        .default([]),
      requireSignature: z.boolean().default(false),
    })
    .refine((pgp) => !pgp.requireSignature || pgp.signers.length > 0, {
      path: ['signers'],
      error: 'Expected at least one key, since a signature is required',
    })
    .prefault({}),
  ignore: z.array(NamePattern).max(20).optional().describe('Further names that are no drops, such as *.ctl'),
  sources: z
    .array(PullSource)
    .max(20)
    .refine((sources) => new Set(sources.map(({ name }) => name)).size === sources.length, 'Expected each name once')
    .optional()
    .describe('SFTP servers that files are fetched from'),
  expected: z.array(Expected).default([]),
  settlement: Settlement.optional().describe('Off unless given'),
});
export type PartnerSettings = z.infer<typeof PartnerSettings>;
