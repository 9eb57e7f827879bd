// Where a search begins. The engine gives it a session, and joins that session to one result set for each provider.
// Identical searches share their result sets, within this process and through the store.
import { randomUUID } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { InputError, quote } from '../../core/input-error.ts';
import { queryKey } from '../../core/query/query-key.ts';
import { criteriaOf } from '../../core/query/query.ts';
import { didYouMean } from '../../core/text/did-you-mean.ts';
import type { Visitor } from '../../providers/provider.ts';
import { visitorAt } from '../access/visitor-at.ts';
import type { CacheSettings } from '../config/schema.ts';
import { digest } from '../../core/digest.ts';
import { getJson, storeKey, StoreUnavailable } from '../store/store.ts';
import { isRestricted } from '../config/provider-access.ts';
import type { Services } from './call/services.ts';
import { CopySet } from './copy/copy-set.ts';
import { CopySets, copyToSearch } from './copy/copy-sets.ts';
import { PageStore } from './fetch/page-store.ts';
import { ResultSet, type ResultServices } from './fetch/result-set.ts';
import { hasFailed } from './fetch/result-state.ts';
import type { Question } from './plan/question.ts';
import { Search, type Member, type Session } from './search.ts';
import type { Source } from './call/source.ts';
import { isSessionId, mayBeUnshared, unsharedSessionId } from './session-id.ts';

/** Recent sessions and result sets stay in memory, up to this size. Each counts as its query plus a flat amount. */
const LIVE_BYTES = 8 * 1024 * 1024;
const BYTES_EACH = 4096;

export interface SearchOptions {
  /** By default, all of them. */
  readonly providerIds?: readonly string[];
  /** Asks the providers themselves, and not their harvested copies. */
  readonly live?: boolean;
  /** Names who asked, such as by their address, so that a full cache can be shared out fairly. */
  readonly client?: string;
}

/** Starts searches and reopens them by id. */
export class Engine {
  readonly sources: readonly Source[];
  readonly #cache: CacheSettings;
  readonly #services: ResultServices;
  readonly #sets = new LRUCache<string, ResultSet>({ maxSize: LIVE_BYTES });
  readonly #copySets: CopySets;
  readonly #sessions = new LRUCache<string, Session>({ maxSize: LIVE_BYTES });

  constructor(sources: readonly Source[], cache: CacheSettings, services: Services) {
    const staleMs = cache.staleSeconds > 0 ? (cache.freshSeconds + cache.staleSeconds) * 1000 : 0;
    // A session may begin at any time while a result is fresh or standing in, and the result must outlive it.
    const keepMs = (cache.freshSeconds + cache.staleSeconds + cache.sessionSeconds) * 1000;
    this.sources = sources;
    this.#cache = cache;
    this.#copySets = new CopySets(services);
    this.#services = { ...services, keepMs, staleMs, pages: new PageStore(services.store, keepMs) };
  }

  /** @throws InputError for an id that is not configured. */
  source(id: string): Source {
    const source = this.sources.find((each) => each.id === id);
    if (source) return source;
    const ids = this.sources.map((each) => each.id);
    const hint = didYouMean(id, ids) || ' The `providers` query lists them.';
    throw new InputError('UNKNOWN_PROVIDER', `There is no provider ${quote(id)}.${hint}`);
  }

  /** Opens a session. Nothing is fetched until the search is told what is wanted. */
  async start(
    question: Question,
    { providerIds, live = false, client = '' }: SearchOptions,
  ): Promise<Search> {
    const sources = providerIds ? [...new Set(providerIds)].map((id) => this.source(id)) : this.sources;
    if (providerIds?.length === 0) {
      throw new InputError(
        'BAD_ARGUMENT',
        '`providers` is empty. Name at least one, or leave it out to search them all.',
      );
    }
    const byUid = criteriaOf(question.query).find((criterion) => criterion.kind === 'uid');
    if (byUid && sources.length !== 1) {
      const message = `The reference ${quote(byUid.uid)} means something at one provider only. Name that one in \`providers\`.`;
      throw new InputError('BAD_ARGUMENT', message);
    }

    const questionKey = keyOf(question);
    const members = await Promise.all(
      sources.map(async (source) => {
        const copy = copyToSearch(source, question, live);
        if (!copy) return this.#join(source, question, questionKey);
        const set = this.#copySets.get(source, copy, question, questionKey);
        return { set, cached: set.state.status === 'OK', position: this.sources.indexOf(source) };
      }),
    );
    const session: Session = {
      id: randomUUID(),
      query: question.query,
      order: question.order,
      level: question.visitor.level,
      passportUid: question.visitor.passportUid,
      expiresAt: Date.now() + this.#cache.sessionSeconds * 1000,
      results: members.map(({ set, cached }) => ({
        provider: set.source.id,
        set: set.id,
        cached,
        access: set.source.accessKey,
        copy: set instanceof CopySet ? set.copy.version : undefined,
      })),
    };
    return new Search(await this.#save(session, client), members, question.visitor);
  }

  /**
   * An earlier search. Undefined once it has expired, if it is a registered user's and this visitor is not one,
   * if access to one of its providers has changed, or if its version of a copy is gone.
   * Every read, tile and export opens its search here.
   * @throws StoreUnavailable when there is no telling.
   */
  async open(id: string, visitor: Visitor): Promise<Search | undefined> {
    const session = await this.#session(id);
    if (!session || session.expiresAt <= Date.now() || session.level > visitor.level) return undefined;

    // A signed map or export address names no user, so providers are told of the one who made the search.
    const passportUid = visitor.passportUid ?? session.passportUid;
    const question = {
      query: session.query,
      order: session.order,
      visitor: visitorAt(session.level, { ...visitor, passportUid }),
    };
    const questionKey = keyOf(question);
    const members: Member[] = [];
    for (const { provider, set, cached, access, copy: version } of session.results) {
      const position = this.sources.findIndex((source) => source.id === provider);
      const source = this.sources[position];
      // With a provider no longer configured, the search cannot be shown whole.
      if (!source) return undefined;
      // A session from version 0.1 has no access key, so it is trusted only where nothing is restricted.
      if (access === undefined ? isRestricted(source.settings) : access !== source.accessKey)
        return undefined;
      if (version === undefined) {
        members.push({ set: this.#set(set, source, question, questionKey), cached, position });
        continue;
      }
      const copy = await source.copies.named(provider, version);
      if (!copy) return undefined;
      members.push({ set: this.#copySets.get(source, copy, question, questionKey), cached, position });
    }
    await Promise.all(members.map(({ set }) => set.refresh()));
    return new Search(session, members, question.visitor);
  }

  /** Resolves when no search is being fetched, and lets go of the copies. */
  async close(): Promise<void> {
    await this.#copySets.close();
    await Promise.all([...this.#sets.values()].map((set) => set.idle()));
  }

  /** Stores a session. If Redis is out of reach, it is stored under an id that tells other instances so. */
  async #save(session: Session, client: string): Promise<Session> {
    const { store } = this.#services;
    const write = (each: Session): Promise<void> =>
      store.set(
        storeKey('session', each.id),
        JSON.stringify(each),
        this.#cache.sessionSeconds * 1000,
        `client ${client}`,
      );
    if (store.healthy) {
      await write(session);
      // That write may have been the one that found Redis gone.
      if (this.#services.store.healthy) return session;
    }
    const unshared = { ...session, id: unsharedSessionId(session.expiresAt) };
    await write(unshared);
    return unshared;
  }

  async #session(id: string): Promise<Session | undefined> {
    if (!isSessionId(id)) return undefined;
    const held = this.#sessions.get(id);
    if (held) return held;
    const { store } = this.#services;
    const session = await getJson<Session>(store, storeKey('session', id));
    if (!session && store.shared && mayBeUnshared(id)) throw new StoreUnavailable();
    if (session) this.#sessions.set(id, session, { size: BYTES_EACH + queryKey(session.query).length });
    return session;
  }

  /** The fresh result set for a question, which identical searches share from the moment that it is first asked. */
  async #join(source: Source, question: Question, questionKey: string): Promise<Member> {
    const { store, metrics } = this.#services;
    const key = storeKey('fresh', `${source.key}:${questionKey}`);
    const position = this.sources.indexOf(source);
    // The first search to claim the key names the result set. Later ones are given that name by the claim.
    const mine = randomUUID();
    let replacing: string | undefined;
    while (true) {
      const id = await store.claim(key, mine, this.#cache.freshSeconds * 1000, replacing);
      const set = this.#set(id, source, question, questionKey);
      if (id !== mine) await set.refreshIfDue();
      // If the shared result has failed, put a new one in its place, so that the provider is asked again.
      // Do that only once: if the new one has failed too, it failed just now, and is this search's answer.
      const isFailure = hasFailed(set.state) || set.state.stale;
      if (isFailure && replacing === undefined) {
        replacing = id;
        continue;
      }
      const cached = set.state.status === 'OK';
      metrics.cacheEvents.inc({ cache: 'results', event: id === mine ? 'miss' : cached ? 'hit' : 'shared' });
      return { set, cached, position };
    }
  }

  /** The one object in this process for a result set, so that all who wait on it hear of its changes. */
  #set(id: string, source: Source, question: Question, questionKey: string): ResultSet {
    let set = this.#sets.get(id);
    if (!set) {
      set = new ResultSet({ id, key: `${source.key}:${questionKey}` }, source, question, this.#services);
      this.#sets.set(id, set, { size: BYTES_EACH + queryKey(question.query).length });
    }
    return set;
  }
}

/** Equal for questions that may share an answer. Registered and anonymous users never do. */
function keyOf({ query, order, visitor }: Question): string {
  return digest(`${visitor.level} ${JSON.stringify(order ?? null)} ${queryKey(query)}`);
}
