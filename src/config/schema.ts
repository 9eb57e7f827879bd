import { z } from 'zod';
import { httpUrlSetting, textSetting } from '../../providers/settings.ts';

const count = z.int().positive();

const node = z
  .string()
  .regex(/^\S+:\d+$/, 'Write it as host:port.')
  .transform((address) => ({
    host: address.slice(0, address.lastIndexOf(':')).replace(/^\[|\]$/g, ''),
    port: Number(address.slice(address.lastIndexOf(':') + 1)),
  }));

const login = {
  username: textSetting.optional(),
  password: textSetting.optional(),
  tls: z.boolean().default(false),
};

const redis = z.union(
  [
    z.url({ protocol: /^rediss?$/, error: 'Expected an address that starts with redis:// or rediss://.' }),
    z.strictObject({
      sentinels: z.array(node).min(1),
      name: z.string(),
      sentinelPassword: textSetting.optional(),
      ...login,
    }),
    z.strictObject({ cluster: z.array(node).min(1), ...login }),
  ],
  'Give a redis:// address, or "sentinels" and "name", or "cluster", with each node as host:port.',
);

const cache = z.strictObject({
  freshSeconds: count.default(300),
  staleSeconds: z.int().nonnegative().default(3600),
  sessionSeconds: count.default(7200),
  memoryMb: count.default(64),
});

const limits = z.strictObject({
  bodyBytes: count.default(3 * 1024 * 1024),
  documentWords: count.default(2000),
  depth: count.default(15),
  aliases: count.default(50),
  cost: count.default(2_000_000),
  searches: count.default(10),
  criteria: count.default(100),
  textLength: count.default(1000),
  polygonVertices: count.default(10_000),
  areaVertices: count.default(100_000),
  pageSize: count.default(1000),
  subscriptions: count.default(2000),
  subscriptionsPerClient: count.default(100),
  requestsPerMinute: z.int().nonnegative().default(3000),
  mapRequestsPerMinute: z.int().nonnegative().default(30_000),
  mapSize: count.optional(),
  mapLayers: count.optional(),
});

const secret = textSetting.pipe(z.string().min(32, 'Use at least 32 characters.'));

const auth = z
  .strictObject({
    secret: secret.optional(),
    publicKey: z.string().optional(),
    jwksUrl: httpUrlSetting.optional(),
    issuer: z.string().optional(),
    audience: z.string().optional(),
    passportClaim: z.string().default('sub'),
    requireExpiry: z.boolean().default(false),
    urlSecret: secret.optional(),
    urlSeconds: count.default(3600),
  })
  .refine(
    (keys) => [keys.secret, keys.publicKey, keys.jwksUrl].filter(Boolean).length === 1,
    'Give exactly one of "secret", "publicKey" and "jwksUrl".',
  )
  .refine(
    (keys) => keys.secret ?? keys.urlSecret,
    'Add "urlSecret", which signs map and export addresses and must be the same on every instance.',
  );

/** Its origin goes into the portal's Content-Security-Policy, which can name only a plain host. */
const mapAddress = httpUrlSetting.regex(/^https?:\/\/[\w.-]+(:\d+)?([/?]|$)/i, 'Give one plain host name.');

const baseMap = z.union(
  [
    z.strictObject({
      xyz: mapAddress.regex(/^(?=.*{z})(?=.*{x})(?=.*{y})/, 'Put {z}, {x} and {y} in the address.'),
      maxZoom: z.int().min(0).max(20).default(13),
      attribution: z.string(),
    }),
    z.strictObject({ wms: mapAddress, layers: z.string(), attribution: z.string() }),
  ],
  'Give "attribution", and either "xyz" (an address with {z}, {x} and {y}) or "wms" and "layers".',
);

/** A browser sends no path and no capitals, and anything else would quietly never match. */
const origin = z.union(
  [z.literal('*'), httpUrlSetting.transform((url) => new URL(url).origin)],
  'Give "*", or an address such as https://example.org.',
);

const proxy = z
  .union([z.ipv4(), z.ipv6(), z.cidrv4(), z.cidrv6()], 'Give an IP address or a range such as 10.0.0.0/8.')
  .refine(
    (range) => !range.endsWith('/0'),
    'It would let any client choose its address. Name your own proxies.',
  );

const provider = z
  .looseObject({ protocol: z.string().optional(), register: z.string().optional() })
  .refine(({ protocol, register }) => protocol !== undefined || register !== undefined, {
    path: ['protocol'],
    error: 'This is missing. Add it, or name a built-in "register".',
  });

/** The configuration file. Each provider's entry is checked afterwards, by its own protocol. */
export const configSchema = z.strictObject({
  title: z.string().default('Lychgate'),
  publicUrl: httpUrlSetting.transform((url) => url.replace(/\/+$/, '')).optional(),
  baseMap: baseMap.optional(),
  redis: redis.optional(),
  redisPrefix: textSetting.default(''),
  redisCaFile: z.string().optional(),
  dataDir: z.string().min(1, 'Name a folder.').default('.lychgate'),
  vocabularies: z.array(z.string()).default([]),
  adapters: z.array(z.string()).default([]),
  countyBoundaries: z
    .union([z.boolean(), httpUrlSetting], "Write true for ONS's own, or give an http:// or https:// address.")
    .default(false),
  providers: z.array(provider).min(1, 'List at least one provider.'),
  forwardVisitor: z.boolean().default(false),
  cache: cache.prefault({}),
  limits: limits.prefault({}),
  auth: auth.optional(),
  corsOrigins: z.array(origin).default(['*']),
  trustedProxies: z.array(proxy).default([]),
  logLevel: z.enum(['debug', 'info', 'warn', 'error', 'silent']).default('info'),
  drainSeconds: z.number().nonnegative().max(86_400).default(15),
});

export type ConfigInput = z.input<typeof configSchema>;
export type Settings = z.output<typeof configSchema>;
export type RedisSettings = z.output<typeof redis>;
export type CacheSettings = Settings['cache'];
export type Limits = Settings['limits'];
export type AuthSettings = z.output<typeof auth>;
