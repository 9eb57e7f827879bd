// Turns the `redis` setting into an ioredis client for one server, a Sentinel group or a Cluster.
import { isIP } from 'node:net';
import { checkServerIdentity, connect, type ConnectionOptions } from 'node:tls';
import { Cluster, Redis, type RedisOptions } from 'ioredis';
import { usesTls } from '../config/redis-tls.ts';
import type { RedisSettings } from '../config/schema.ts';

const CONNECT_MS = 2000;
/** How long a sentinel has to answer before the next is asked. ioredis would wait for ever. */
const SENTINEL_MS = 750;

const retry = (attempt: number): number => Math.min(attempt * 100, 1000);

const CONNECTION = {
  // A command that cannot be sent now is of no use later.
  enableOfflineQueue: false,
  maxRetriesPerRequest: 0,
  autoResendUnfulfilledCommands: false,
  enableAutoPipelining: true,
  connectTimeout: CONNECT_MS,
  socketTimeout: 5000,
  disconnectTimeout: 100,
  retryStrategy: retry,
  // After a failover the old master is a replica, and refuses writes.
  reconnectOnError: (error: Error) => error.message.startsWith('READONLY'),
} satisfies RedisOptions;

export function createClient(settings: RedisSettings, ca: string | undefined): Redis | Cluster {
  const tls = tlsOptions(settings, ca);
  if (typeof settings === 'string') return new Redis(settings, { ...CONNECTION, tls });

  const { username, password } = settings;
  const node = { ...CONNECTION, username, password, tls };
  if ('cluster' in settings) {
    return new Cluster(settings.cluster, {
      enableOfflineQueue: false,
      clusterRetryStrategy: retry,
      slotsRefreshInterval: 5000,
      // Each name is left for its own connection to look up. ioredis would turn them all into IP addresses first,
      // which no certificate names, and would give up on all of them if one were missing.
      dnsLookup: (name, found) => found(null, name),
      redisOptions: node,
    });
  }
  const { sentinels, name, sentinelPassword } = settings;
  return new Redis({
    ...node,
    sentinels,
    name,
    sentinelPassword,
    // Without these two, ioredis ignores `tls`, and speaks plain text to the master and to the sentinels.
    enableTLSForSentinelMode: settings.tls,
    sentinelTLS: tls,
    sentinelCommandTimeout: SENTINEL_MS,
    sentinelRetryStrategy: retry,
    failoverDetector: true,
  });
}

/**
 * Tries a handshake with each sentinel or seed, and reports those that fail. Of a certificate that it refuses there,
 * ioredis says only that the connection closed.
 */
export function reportTlsFaults(
  settings: RedisSettings,
  ca: string | undefined,
  report: (error: Error) => void,
): void {
  const tls = tlsOptions(settings, ca);
  if (!tls) return;
  for (const { host, port } of listedNodes(settings)) {
    const socket = connect({ ...tls, host, port, timeout: CONNECT_MS }).unref();
    socket.on('secureConnect', () => socket.destroy());
    socket.on('timeout', () => socket.destroy());
    socket.on('error', ({ message }: Error) => report(new Error(`${host}:${port}: ${message}`)));
  }
}

function listedNodes(settings: RedisSettings): readonly { host: string; port: number }[] {
  if (typeof settings === 'string') return [];
  return 'cluster' in settings ? settings.cluster : settings.sentinels;
}

/**
 * Sentinels and seeds give other nodes' IP addresses, unless they are set to announce names. Such a node may show a
 * certificate for any host that the operator listed, since that host is already trusted to say where the data is.
 */
function tlsOptions(settings: RedisSettings, ca: string | undefined): ConnectionOptions | undefined {
  if (!usesTls(settings)) return undefined;
  const listed = listedNodes(settings).map(({ host }) => host);
  return {
    ca,
    checkServerIdentity(host, certificate) {
      const isFor = (name: string): boolean => checkServerIdentity(name, certificate) === undefined;
      return isIP(host) !== 0 && listed.some(isFor) ? undefined : checkServerIdentity(host, certificate);
    },
  };
}
