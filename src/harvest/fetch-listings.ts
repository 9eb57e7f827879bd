// Fetches all of a provider's records into spools, one for each level of user, taking up any earlier work.
import { quote } from '../../core/input-error.ts';
import { withPeriodYears } from '../../core/record.ts';
import { counted } from '../../core/text/counted.ts';
import type { UserLevel } from '../../core/user-level.ts';
import { CursorExpired } from '../../providers/cursor-expired.ts';
import { ProviderBusy, ProviderError } from '../../providers/provider-error.ts';
import type { Capabilities } from '../../providers/provider.ts';
import { contentsFor } from './copy.ts';
import { HarvestRefused } from './harvest-error.ts';
import { SearchLister } from './list/list-by-searching.ts';
import { listChanges } from './list/list-changes.ts';
import { ListShifted, type Lister } from './list/listing.ts';
import { PatientCalls, type Patience } from './list/patient-calls.ts';
import type { ProviderCopies } from './provider-copies.ts';
import { Spool } from './spool.ts';
import type { Listed, ListingJob } from './write-listings.ts';

/** How many times a provider is listed from the start, if its records keep changing or its cursor expires. */
const MOST_PASSES = 3;
const MOST_NAMED = 20;

export interface Progress {
  readonly stage: 'fetching' | 'indexing';
  readonly done: number;
  readonly total?: number;
}

export interface FetchOptions extends Patience {
  /** Makes no use of earlier work, or of the last copy. */
  readonly fresh?: boolean;
  readonly onProgress?: (progress: Progress) => void;
  /** Told of whatever an operator would want to know, in a sentence. */
  readonly onNote?: (note: string) => void;
}

export async function fetchListings(copies: ProviderCopies, options: FetchOptions): Promise<ListingJob> {
  const { provider, settings, levels } = copies;
  const calls = new PatientCalls(settings, options);
  const capabilities = await calls.ask((signal) => provider.describe(signal));
  for (const change of capabilities.drift ?? []) options.onNote?.(change);
  const listings: Listed[] = [];
  let startedAt = Date.now();
  for (const level of levels) {
    const { lister, changes } = chooseLister(copies, level, capabilities, calls, options);
    const spool = await Spool.open(copies.folder.workPath, level, `${copies.recipe} ${changes?.base ?? ''}`);
    if (options.fresh) await spool.clear();
    const total = await fillSpool(spool, lister, copies, options);
    const { unreadable, reach, caveats, mark, damaged } = spool.place;
    const { maxMissing } = settings.harvest;
    const expected = { total, unreadable, reach, maxMissing };
    listings.push({ level, spool: spool.path, ...expected, caveats, mark, damaged, changes });
    if (damaged?.length) options.onNote?.(`These records could not be read: ${someOf(damaged)}.`);
    startedAt = Math.min(startedAt, spool.startedAt);
  }
  const described = Object.entries(capabilities.profile ?? {}).filter(([, value]) => value !== undefined);
  const profile = { ...provider.profile, ...Object.fromEntries(described) };
  return {
    harvestedAt: new Date(startedAt).toISOString(),
    profile,
    listings,
    lostPlaces: capabilities.lostPlaces,
  };
}

function someOf(uids: readonly string[]): string {
  const named = uids.slice(0, MOST_NAMED).map((uid) => quote(uid));
  return [...named, ...(uids.length > MOST_NAMED ? ['…'] : [])].join(', ');
}

function chooseLister(
  { provider, current, settings }: ProviderCopies,
  level: UserLevel,
  capabilities: Capabilities,
  calls: PatientCalls,
  { fresh }: FetchOptions,
): { lister: Lister } & Pick<Listed, 'changes'> {
  const visitor = { level };
  if (!provider.changes) return { lister: new SearchLister(provider, capabilities, visitor, calls) };
  const last = current && !fresh ? contentsFor(current, level) : undefined;
  const mayTakeUp = last?.mark !== undefined && (capabilities.acceptsMark?.(last.mark) ?? true);
  const base = mayTakeUp ? last : undefined;
  const damage = { earlier: base?.damaged, maxMissing: settings.harvest.maxMissing };
  return {
    lister: listChanges(provider.changes.bind(provider), { since: base?.mark, visitor }, calls, damage),
    changes: { last: current?.path, base: base && current?.path },
  };
}

/** Lists the provider to its end, and gives the count that the listing must meet. */
async function fillSpool(
  spool: Spool,
  lister: Lister,
  copies: ProviderCopies,
  options: FetchOptions,
): Promise<number | undefined> {
  if (spool.place.received > 0) await resume(spool, lister, copies, options);
  for (let pass = 1; pass <= MOST_PASSES; pass++) {
    let cause = 'Its records changed while they were being fetched.';
    try {
      while (spool.place.pieces.length > 0) await step(spool, lister, copies, options);
      const { total } = spool.place;
      const now = total === undefined ? undefined : await lister.count();
      if (total === undefined || now === undefined) return total;
      // Records that have been added since it was counted can wait for the next harvest. Deletions move the rest up.
      if (now >= total) return total;
    } catch (error) {
      if (error instanceof CursorExpired && pass < MOST_PASSES) cause = error.message;
      else if (!(error instanceof ListShifted)) throw error;
    }
    await spool.clear();
    if (pass < MOST_PASSES) options.onNote?.(`${cause} Starting again.`);
  }
  throw new HarvestRefused(
    "The provider's records, or their order, kept changing while they were being fetched.",
  );
}

/** Carries on from earlier work, unless the provider has changed since or has forgotten its cursor. */
async function resume(
  spool: Spool,
  lister: Lister,
  copies: ProviderCopies,
  options: FetchOptions,
): Promise<void> {
  const { total, received, pieces } = spool.place;
  const now = total === undefined ? undefined : await lister.count();
  if (now !== undefined && now !== total) return spool.clear();
  options.onNote?.(`Resuming after ${counted(received, 'record')}.`);
  if (pieces[0]?.cursor === undefined) return;
  try {
    await step(spool, lister, copies, options);
  } catch (error) {
    if (!(error instanceof ProviderError) || error instanceof ProviderBusy || error.transient) throw error;
    options.onNote?.('The provider will not carry on from there. Starting again.');
    await spool.clear();
  }
}

async function step(
  spool: Spool,
  lister: Lister,
  { vocabulary }: ProviderCopies,
  options: FetchOptions,
): Promise<void> {
  const batch = await lister.next(spool.place);
  await spool.add({
    ...batch,
    records: batch.records.map((record) => withPeriodYears(record, vocabulary.periods)),
  });
  const { received, total, reach } = batch.place;
  // Pieces of an area overlap, so what they have brought says little of how much is left.
  options.onProgress?.({ stage: 'fetching', done: received, total: reach === undefined ? total : undefined });
}
