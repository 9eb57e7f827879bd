import { randomUUID } from 'node:crypto';
import { bulkhead, type BulkheadPolicy } from 'cockatiel';
import { criterionName } from '../../../core/query/criterion-name.ts';
import { matcher } from '../../../core/query/matcher.ts';
import type { Criterion, Query } from '../../../core/query/query.ts';
import { withPeriodYears, type HeritageRecord } from '../../../core/record.ts';
import type { UserLevel } from '../../../core/user-level.ts';
import type { Vocabulary } from '../../../core/vocabulary/vocabulary.ts';
import type { OpenedProvider } from '../../../providers/protocol.ts';
import type { Capabilities, Page, PageRequest, Profile, Provider } from '../../../providers/provider.ts';
import type { CommonSettings } from '../../../providers/settings.ts';
import type { Copies } from '../../harvest/copies.ts';
import type { Copy } from '../../harvest/copy.ts';
import { heldCriteria, isKnownToLack, withholding } from '../plan/holdings.ts';
import { broadSearches } from '../plan/probes.ts';
import { accessKey, settingsDigest } from '../../config/provider-access.ts';
import { CallGuard, type CallKind } from './call-guard.ts';
import { Evidence } from './evidence.ts';
import type { Services } from './services.ts';

/** Goes up when the gateway would answer a search differently, so that an older release's answers are not reused. */
const RULES_VERSION = 2;
const DESCRIBE_EVERY_MS = 10 * 60_000;
const DEFAULT_PAGE_SIZE = 20;
const BULK_PAGE_SIZE = 500;
/** A call outside a search may queue, so in all it has this many times the provider's `timeoutMs`. */
const TIMEOUTS_FOR_OTHER_CALLS = 3;

/** A request for a page, with the filter that its records will then have to pass. */
interface FilteredRequest extends Omit<PageRequest, 'keeps'> {
  readonly filter?: Query;
}

/** A provider as the gateway uses it: its adapter, with the operator's settings laid over it and every call guarded. */
export class Source {
  readonly id: string;
  /** Changes with the configuration, so that results cached under an old one are not served. */
  readonly key: string;
  /** Changes only with the settings that bear on who may see what. A session is tied to it. */
  readonly accessKey: string;
  readonly settings: CommonSettings;
  readonly provider: Provider;
  readonly vocabulary: Vocabulary;
  readonly guard: CallGuard;
  readonly copies: Copies;
  /** Calls outside a search join the provider's queue a few at a time, so that a search never waits behind them all. */
  readonly #otherCalls: BulkheadPolicy;
  #evidence = [new Evidence(), new Evidence()] as const;
  #profile: Profile;
  readonly #copyProfiles = new WeakMap<Copy, Profile>();
  #capabilities: Capabilities | undefined;
  /** The last query that it answered for an anonymous user. */
  #lastAnswered: Query | undefined;
  #describedAt = 0;
  #describing: Promise<Capabilities> | undefined;

  constructor(
    { settings, provider }: OpenedProvider,
    vocabulary: Vocabulary,
    copies: Copies,
    services: Services,
  ) {
    this.copies = copies;
    this.id = settings.id;
    this.key = settingsDigest([RULES_VERSION, settings, provider.profile, vocabulary.periods.all]);
    this.accessKey = accessKey(settings);
    this.settings = settings;
    this.provider = provider;
    this.vocabulary = vocabulary;
    this.guard = new CallGuard(settings, services, (signal) => this.#trialCall(signal));
    this.#otherCalls = bulkhead(settings.concurrency, Infinity);
    this.#profile = this.#configured(provider.profile);
  }

  /** The fullest account so far. Until the provider has described itself, its copy may say what it last said. */
  get profile(): Profile {
    const copy = this.#capabilities ? undefined : this.copy;
    return copy ? this.profileIn(copy) : this.#profile;
  }

  /** The version of its harvested copy that a new search would use, if it has one. */
  get copy(): Copy | undefined {
    return this.copies.current(this.id);
  }

  /** What the provider said of itself when a copy was made. */
  profileIn(copy: Copy): Profile {
    const profile =
      this.#copyProfiles.get(copy) ??
      this.#configured({ ...this.provider.profile, ...withoutGaps(copy.profile) }, copy.harvestedAt);
    this.#copyProfiles.set(copy, profile);
    return profile;
  }

  /** Undefined until the provider has first been reached. */
  get described(): Capabilities | undefined {
    return this.#capabilities;
  }

  get title(): string {
    return this.profile.title ?? this.id;
  }

  /** How many records make a page of its own results. */
  get pageSize(): number {
    return this.profile.pageSizes?.APPLICATION ?? DEFAULT_PAGE_SIZE;
  }

  /** What its answers to users of one level have shown since it last described itself. */
  evidence(level: UserLevel): Evidence {
    return this.#evidence[level];
  }

  /** Asks the provider the first time. Later it answers at once, and asks again in the background now and then. */
  capabilities(): Promise<Capabilities> {
    if (!this.#capabilities) return this.#describe();
    if (Date.now() - this.#describedAt > DESCRIBE_EVERY_MS) this.#describe().catch(() => undefined);
    return Promise.resolve(this.#capabilities);
  }

  /** How many records to ask for at once when many are wanted. */
  bulkPageSize({ maxPageSize = Infinity }: Capabilities): number {
    return Math.min(this.settings.pageSize ?? BULK_PAGE_SIZE, maxPageSize);
  }

  /** One page of matches, with each record that names only a period given that period's years. */
  async search(
    { filter, ...request }: FilteredRequest,
    deadline: number,
    abandoned?: AbortSignal,
  ): Promise<Page> {
    const dated = (record: HeritageRecord): HeritageRecord =>
      withPeriodYears(record, this.vocabulary.periods);
    const passes = filter && matcher(filter);
    const keeps = passes && ((record: HeritageRecord): boolean => passes(dated(record)));
    // A later page's deadline is already what is left of the search's whole time.
    const waitUntil = request.offset === 0 ? Date.now() + this.settings.fetchTimeoutMs : deadline;
    const call = (signal: AbortSignal): Promise<Page> => this.provider.search({ ...request, keeps }, signal);
    const page = await this.guard.run('search', call, { deadline, waitUntil, abandoned });
    if (request.visitor.level === 0) this.#lastAnswered = request.query;
    return { ...page, records: page.records.map(dated) };
  }

  /** For a call outside a search, which may queue behind others for a while. It stops once `abandoned` aborts. */
  async call<T>(
    kind: CallKind,
    call: (signal: AbortSignal) => Promise<T>,
    abandoned?: AbortSignal,
  ): Promise<T> {
    await this.capabilities();
    const deadline = Date.now() + TIMEOUTS_FOR_OTHER_CALLS * this.settings.timeoutMs;
    return this.#otherCalls.execute(() => this.guard.run(kind, call, { deadline, abandoned }));
  }

  /** A call that should work if the provider is well: a search that it has answered before, or else a plain one. */
  #trialCall(signal: AbortSignal): Promise<unknown> {
    const query = this.#lastAnswered ?? (this.#capabilities && broadSearches(this.#capabilities)[0]?.query);
    if (!query) return this.provider.describe(signal);
    return this.provider.search(
      { query, token: randomUUID(), offset: 0, count: 1, visitor: { level: 0 } },
      signal,
    );
  }

  /** Everyone who asks while the provider is describing itself shares that one call. */
  #describe(): Promise<Capabilities> {
    this.#describing ??= this.#askForDescription().finally(() => {
      this.#describedAt = Date.now();
      this.#describing = undefined;
    });
    return this.#describing;
  }

  async #askForDescription(): Promise<Capabilities> {
    const deadline = Date.now() + this.settings.timeoutMs;
    const waitUntil = Date.now() + this.settings.fetchTimeoutMs;
    const described = await this.guard.run('describe', (signal) => this.provider.describe(signal), {
      deadline,
      waitUntil,
    });
    this.#profile = this.#configured({ ...this.provider.profile, ...withoutGaps(described.profile) });
    this.#capabilities = this.#corrected(described);
    // Its columns may have changed too.
    this.#evidence = [new Evidence(), new Evidence()];
    return this.#capabilities;
  }

  /**
   * The operator's settings take precedence over what the provider says of itself.
   * @param receivedAt when the records were received, in ISO 8601, which some credits must state.
   */
  #configured(profile: Profile, receivedAt = new Date().toISOString()): Profile {
    const { title, description, group, country, publisher, licence, coverage } = this.settings;
    const [year, date] = [receivedAt.slice(0, 4), receivedAt.slice(0, 10)];
    const rights = this.settings.rights?.replaceAll('{year}', year).replaceAll('{date}', date);
    return {
      ...profile,
      ...withoutGaps({ title, description, group, country, publisher, licence, rights }),
      coverage: { ...profile.coverage, ...withoutGaps(coverage) },
    };
  }

  /** Applies the operator's `carries` and `ignores`, and withholds every criterion on a field that the provider lacks. */
  #corrected(described: Capabilities): Capabilities {
    const { carries, ignores } = this.settings;
    const holds = carries ?? described.holds ?? (described.carriesIsCertain ? described.carries : undefined);
    const isWithheld = (criterion: Criterion): boolean =>
      ignores.includes(criterionName(criterion)) || isKnownToLack(criterion, holds);
    const held = heldCriteria({ criteria: described.criteria, holds }, this.vocabulary);
    return {
      ...withholding(described, isWithheld),
      criteria: held.filter((name) => !ignores.includes(name)),
      holds,
      // What the provider holds but the protocol's records leave out is of no use to a filter.
      carries: described.carries.filter((aspect) => holds?.includes(aspect) ?? true),
      carriesIsCertain: holds !== undefined,
      inOrder: (by) => {
        const other = described.inOrder?.(by);
        return other && this.#corrected(other);
      },
    };
  }
}

/** Leaves out undefined values, which would otherwise overwrite others in a spread. */
function withoutGaps<T extends object>(values: T | undefined): Partial<T> {
  const present: Partial<T> = {};
  for (const key in values) if (values[key] !== undefined) present[key] = values[key];
  return present;
}
