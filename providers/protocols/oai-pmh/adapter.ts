// Harvests a repository over OAI-PMH 2.0, which has no search. `describe` finds the repository's time and chooses the
// lists to read, and `changes` then gives their pages, one list after another.
import { digest } from '../../../core/digest.ts';
import type { Periods } from '../../../core/time/periods.ts';
import { CursorExpired } from '../../cursor-expired.ts';
import { ProviderBusy, ProviderError } from '../../provider-error.ts';
import type { Capabilities, ChangePage, ChangeRequest, Provider } from '../../provider.ts';
import { readCursor, readMark, writeBookmark, type Cursor, type Mark } from './bookmarks.ts';
import { checkSetExists, chooseLists, type Ask, type List } from './choose-lists.ts';
import { Connection, type Answer } from './connection.ts';
import { LoopGuard } from './loop-guard.ts';
import { readIdentity, readItems, readResumption, type Identity, type Item } from './messages.ts';
import type { OaiSettings } from './settings.ts';

/**
 * No list of changes shows a record that has left a set, a deletion that has been forgotten, or a change that was given
 * an earlier date. So everything is fetched again after this long.
 */
const WHOLE_EVERY_MS = 30 * 86_400_000;

interface Repository extends Identity {
  readonly lists: readonly List[];
  /** Names `lists`. */
  readonly plan: string;
}

export class OaiProvider implements Provider {
  readonly profile = {};
  readonly needsCopy = true;
  readonly treatsUsersAlike = true;
  readonly #settings: OaiSettings;
  readonly #periods: Periods;
  readonly #connection: Connection;
  /** What a study had learnt when the repository asked for a pause. One that asks after each request needs this. */
  #answersBeforePause = new Map<string, Answer>();
  #repository: Repository | undefined;
  #guard = new LoopGuard();

  constructor(settings: OaiSettings, periods: Periods) {
    this.#settings = settings;
    this.#periods = periods;
    this.#connection = new Connection(settings);
  }

  async describe(signal: AbortSignal): Promise<Capabilities> {
    const repository = await this.#study(signal);
    return {
      profile: repository.profile,
      criteria: [],
      carries: [],
      offer: () => undefined,
      accepts: () => false,
      acceptsMark: (text) => changesSuffice(readMark(text), repository),
    };
  }

  search(): Promise<never> {
    return Promise.reject(onlyFromCopy());
  }

  details(): Promise<never> {
    return Promise.reject(onlyFromCopy());
  }

  async changes({ since, cursor }: ChangeRequest, signal: AbortSignal): Promise<ChangePage> {
    const { lists, plan, now } = this.#repository ?? (await this.#study(signal));
    const last = since === undefined ? undefined : readMark(since);
    const at = cursor === undefined ? startOfList(plan, 0) : readCursor(cursor);
    const list = at?.plan === plan ? lists[at.list] : undefined;
    if (!at || !list) throw new CursorExpired('The provider has changed the formats that it offers.');

    const answer = await this.#listRecords(list, last?.from, at.token, signal);
    const items = await readItems(answer, this.#periods, signal);
    const { token, size: stated } = readResumption(answer);
    // The first size is kept. Records that are added meanwhile can wait for the next harvest.
    const size = at.size ?? stated;
    if (at.page === 0) this.#guard = new LoopGuard();
    if (token !== undefined) this.#guard.check(at.page, token, items);

    const received = at.received + items.length;
    const nextList = at.list + 1 < lists.length ? startOfList(plan, at.list + 1) : undefined;
    const next = token === undefined ? nextList : { ...at, page: at.page + 1, received, size, token };
    // Lists may share records, so several have no total. Each is then held to its own size.
    const shortfall = token === undefined ? Math.max(0, (size ?? 0) - received) : 0;
    return {
      ...sortOut(items),
      ...(lists.length === 1 ? { total: size } : { unreadable: shortfall }),
      cursor: next && writeBookmark(next),
      mark: now && writeBookmark({ plan, from: now, wholeAt: last?.wholeAt ?? Date.now() }),
    };
  }

  close(): Promise<void> {
    return this.#connection.close();
  }

  async #listRecords(
    list: List,
    from: string | undefined,
    resumptionToken: string | undefined,
    signal: AbortSignal,
  ): Promise<Answer> {
    const ask: Ask = (request, meaningNone) => this.#connection.ask(request, signal, meaningNone);
    const verb = 'ListRecords';
    if (resumptionToken !== undefined) return ask({ verb, resumptionToken }, ['noRecordsMatch']);
    const answer = await ask({ verb, ...list, from }, ['noRecordsMatch']);
    if (!answer.body && from === undefined && list.set !== undefined) await checkSetExists(list.set, ask);
    return answer;
  }

  async #study(signal: AbortSignal): Promise<Repository> {
    const answers = this.#answersBeforePause;
    this.#answersBeforePause = new Map();
    const ask: Ask = async (request, meaningNone) => {
      const key = JSON.stringify(request);
      const answer = answers.get(key) ?? (await this.#connection.ask(request, signal, meaningNone));
      answers.set(key, answer);
      return answer;
    };
    try {
      const identity = readIdentity(await ask({ verb: 'Identify' }));
      const lists = await chooseLists(this.#settings, ask);
      this.#repository = { ...identity, lists, plan: digest(JSON.stringify(lists)) };
      return this.#repository;
    } catch (error) {
      if (error instanceof ProviderBusy) this.#answersBeforePause = answers;
      throw error;
    }
  }
}

/** Whether the changes since a mark would bring its copy up to date. */
function changesSuffice(mark: Mark | undefined, { plan, now, reportsDeletions }: Repository): boolean {
  if (mark?.plan !== plan || now === undefined || !reportsDeletions) return false;
  // The repository's clock may have been put back, or its granularity changed.
  const isEarlierTime = mark.from.length === now.length && mark.from <= now;
  return isEarlierTime && Date.now() - mark.wholeAt < WHOLE_EVERY_MS;
}

function startOfList(plan: string, list: number): Cursor {
  return { plan, list, page: 0, received: 0 };
}

/** A record that comes twice in a page counts as it came last. */
function sortOut(items: readonly Item[]): Pick<ChangePage, 'records' | 'deleted' | 'damaged'> {
  const latest = [...new Map(items.map((item) => [item.uid, item])).values()];
  return {
    records: latest.flatMap(({ record }) => record ?? []),
    deleted: latest.filter(({ isDeleted }) => isDeleted).map(({ uid }) => uid),
    damaged: latest.filter(({ isDeleted, record }) => !isDeleted && !record).map(({ uid }) => uid),
  };
}

function onlyFromCopy(): ProviderError {
  return new ProviderError('The provider can be searched only from a harvested copy, and has none yet.', {
    unsupported: true,
  });
}
