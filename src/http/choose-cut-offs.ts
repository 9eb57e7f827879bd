// Decides which connections to close, so that clients who do not read, or do not finish sending, cannot fill
// the gateway's memory. connections.ts measures them.

const MIB = 2 ** 20;
const BYTES_PER_CLIENT = 64 * MIB;
const BYTES_IN_ALL = 256 * MIB;
/** A client that is over its share loses the connections that have not moved for this long. */
const STALLED_MS = 2000;

/** What one connection is holding. */
export interface Holding {
  readonly client: string;
  readonly bytes: number;
  /** How long the gateway has been waiting for the client to take or send anything. */
  readonly idleMs: number;
  /** How long it is prepared to. */
  readonly patienceMs: number;
}

interface Account<T> {
  bytes: number;
  /** The one that has been idle longest is last. */
  readonly holdings: T[];
}

export function chooseCutOffs<T extends Holding>(holdings: readonly T[]): T[] {
  const cutOffs = holdings.filter(({ idleMs, patienceMs }) => idleMs >= patienceMs);
  const accounts = accountsOf(holdings.filter(({ idleMs, patienceMs }) => idleMs < patienceMs));
  const cutIdlest = (account: Account<T>): void => {
    const idlest = account.holdings.splice(-1);
    account.bytes -= bytesOf(idlest);
    cutOffs.push(...idlest);
  };

  // A client keeps one connection, since a single reply may be larger than its share.
  for (const account of accounts) {
    const hasStalled = (): boolean => (account.holdings.at(-1)?.idleMs ?? 0) >= STALLED_MS;
    while (account.bytes > BYTES_PER_CLIENT && account.holdings.length > 1 && hasStalled())
      cutIdlest(account);
  }

  // For the same reason the largest reply is left out of the total. The client that holds most loses first.
  const left = accounts.flatMap((account) => account.holdings);
  const largest = left.reduce((most, { bytes }) => Math.max(most, bytes), 0);
  while (bytesOf(accounts) - largest > BYTES_IN_ALL) {
    cutIdlest(accounts.reduce((heaviest, account) => (account.bytes > heaviest.bytes ? account : heaviest)));
  }
  return cutOffs;
}

function accountsOf<T extends Holding>(holdings: readonly T[]): Account<T>[] {
  const accounts = new Map<string, Account<T>>();
  for (const holding of holdings.toSorted((a, b) => a.idleMs - b.idleMs || a.bytes - b.bytes)) {
    const account = accounts.get(holding.client) ?? { bytes: 0, holdings: [] };
    account.bytes += holding.bytes;
    account.holdings.push(holding);
    accounts.set(holding.client, account);
  }
  return [...accounts.values()];
}

function bytesOf(items: readonly { readonly bytes: number }[]): number {
  return items.reduce((sum, { bytes }) => sum + bytes, 0);
}
