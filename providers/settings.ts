import { z } from 'zod';
import { ASPECTS } from '../core/query/aspects.ts';
import { CRITERION_NAMES } from '../core/query/criterion-name.ts';
import { isCharset } from '../core/text/decode.ts';
import { PROVIDER_GROUPS } from './provider.ts';

const count = z.int().positive();

/** YAML reads a password or id made of digits as a number. */
export const textSetting = z.union([z.string(), z.number().transform(String)], 'Expected text.');

export const httpUrlSetting = z.url({
  protocol: /^https?$/,
  error: 'Expected an address that starts with http:// or https://.',
});

/** A regular expression, which ignores case. */
export const patternSetting = z.string().transform((source, context) => {
  try {
    return new RegExp(source, 'i');
  } catch {
    context.addIssue('Expected a regular expression.');
    return z.NEVER;
  }
});

const coverage = z.strictObject({
  counties: z.array(z.string()).optional(),
  bounds: z
    .strictObject({
      minX: z.number(),
      minY: z.number(),
      maxX: z.number(),
      maxY: z.number(),
      crs: z.enum(['BRITISH_GRID', 'IRISH_GRID', 'WGS84']).default('BRITISH_GRID'),
    })
    .refine((box) => box.minX <= box.maxX && box.minY <= box.maxY, 'Put each minimum below its maximum.')
    .optional(),
  years: z
    .strictObject({ from: z.int().optional(), to: z.int().optional() })
    .refine(({ from = -Infinity, to = Infinity }) => from <= to, 'Put the earlier year in "from".')
    .optional(),
});

const MS_IN = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000, w: 604_800_000 };
const INTERVAL_HELP = 'Give a number and s, m, h, d or w, such as 12h or 7d.';

/** A length of time such as "7d", in milliseconds. */
const interval = z.string(INTERVAL_HELP).transform((text, context) => {
  const [, amount, unit] = /^(\d+(?:\.\d+)?) ?([a-z])$/.exec(text) ?? [];
  const [, unitMs = 0] = Object.entries(MS_IN).find(([name]) => name === unit) ?? [];
  const ms = Number(amount) * unitMs;
  if (ms >= MS_IN.s) return ms;
  context.addIssue(INTERVAL_HELP);
  return z.NEVER;
});

const SHARE_HELP = 'Give a share from 0 to 1, such as 0.2 for a fifth.';

const harvest = z.strictObject(
  {
    /** How old a copy may grow before a running gateway refreshes it. Without this, it never does. */
    every: interval.optional(),
    /** The share of its records that a provider may lose between one copy and the next. */
    maxShrink: z.number(SHARE_HELP).min(0, SHARE_HELP).max(1, SHARE_HELP).default(0.2),
    /** How many of the records that a provider counts a copy may lack. Searches then say so. */
    maxMissing: z.int().nonnegative().default(0),
    /** Anyone may search the copy, although the provider's entry holds credentials. */
    public: z.boolean().default(false),
  },
  {
    error: ({ code }) =>
      code === 'invalid_type' ? 'Write true, or settings such as { every: 7d }.' : undefined,
  },
);

export type HarvestSettings = z.output<typeof harvest>;

/** `true` stands for the usual settings. */
const harvestSetting = z.preprocess(
  (given: boolean | z.input<typeof harvest> | undefined) =>
    given === true ? {} : given === false ? undefined : given,
  harvest.optional(),
);

/** The same, for a protocol that cannot be searched live. */
export const alwaysHarvested = z.preprocess(
  (given: true | z.input<typeof harvest> | undefined) => (given === true || given === undefined ? {} : given),
  harvest,
);

/** The communities that some records are for, such as MEDIN or NERC_DDC: one name, or a list. */
const scopeSetting = z.preprocess(
  (given: string | string[]) => (Array.isArray(given) ? given : [given]),
  z.array(
    textSetting.pipe(z.string().regex(/^[\p{L}\p{N}][\p{L}\p{N} _-]*$/u, 'Give a name such as MEDIN.')),
  ),
);

/** What every provider's entry may hold. A protocol adds its own keys with `.extend`. */
export const commonSettings = z.strictObject({
  id: textSetting.pipe(
    z.string().regex(/^[\p{L}\p{N}][\p{L}\p{N}_-]*$/u, 'Use only letters, digits, - and _.'),
  ),
  protocol: z.string(),
  title: textSetting.optional(),
  description: z.string().optional(),
  group: z.enum(PROVIDER_GROUPS).optional(),
  /** The portal groups providers by this. */
  country: z.string().optional(),
  publisher: z.string().optional(),
  licence: z.strictObject({ name: z.string(), url: httpUrlSetting.optional() }).optional(),
  /** Its credit and terms. `{year}` and `{date}` stand for when the records were received. */
  rights: z.string().optional(),
  scope: scopeSetting.optional(),
  coverage: coverage.optional(),
  /** The deadline for a count or for any one call. */
  timeoutMs: count.default(10_000),
  /** The deadline for all of a search's records. */
  fetchTimeoutMs: count.default(180_000),
  fetchLimit: count.default(10_000),
  pageSize: count.optional(),
  concurrency: count.default(8),
  maxReplyBytes: count.default(32 * 1024 * 1024),
  charset: z.string().refine(isCharset, 'Name a character set, such as windows-1252.').optional(),
  username: textSetting.optional(),
  password: textSetting.optional(),
  /** False to connect directly, whatever the proxy environment variables say. */
  proxy: z.boolean().default(true),
  registeredOnly: z.boolean().default(false),
  /** Exactly what its records hold, for an operator who knows. */
  carries: z.array(z.enum(ASPECTS)).optional(),
  /** Criteria that it takes but pays no heed to. The gateway filters for them instead. */
  ignores: z.array(z.enum(CRITERION_NAMES)).default([]),
  /** Search a copy of its records, and not the provider itself. */
  harvest: harvestSetting.optional(),
});

export type CommonSettings = z.output<typeof commonSettings>;

/** A provider's entry as a configuration file holds it. */
export type ProviderEntry = z.input<typeof commonSettings> & Readonly<Record<string, unknown>>;
