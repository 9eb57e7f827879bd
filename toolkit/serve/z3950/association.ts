import { LRUCache } from 'lru-cache';
import type { Matches } from '../../../catalogue/matches.ts';
import type { Box } from '../../../core/geo/box.ts';
import { inSlices, type Steps } from '../../../core/steps.ts';
import type { UserLevel } from '../../../core/user-level.ts';
import { BerError, type BerElement } from '../../../providers/protocols/z3950/ber/element.ts';
import { APDU, referenceIdOf, writeClose } from '../../../providers/protocols/z3950/messages/apdu.ts';
import {
  readDeleteRequest,
  writeDeleteResponse,
} from '../../../providers/protocols/z3950/messages/delete.ts';
import { BIB1, Diagnostic } from '../../../providers/protocols/z3950/messages/diagnostic.ts';
import {
  readInitRequest,
  writeInitResponse,
  type InitRequest,
} from '../../../providers/protocols/z3950/messages/init.ts';
import {
  PRESENT_STATUS,
  readPresentRequest,
  writePresentResponse,
  type PresentRequest,
  type Retrieval,
} from '../../../providers/protocols/z3950/messages/present.ts';
import type { Rpn } from '../../../providers/protocols/z3950/messages/rpn.ts';
import {
  readSearchRequest,
  writeSearchResponse,
  type SearchResponse,
} from '../../../providers/protocols/z3950/messages/search.ts';
import type { Dataset } from '../../dataset.ts';
import { declarationFor } from '../declaration-for.ts';
import { inTurn } from '../large-pages.ts';
import type { ServeOptions } from '../publication.ts';
import { areCredentials } from '../serve-http.ts';
import { presentRecords } from './present-records.ts';
import { systemRequiredBy } from './reference-system.ts';
import { selectTerm } from './select-term.ts';
import { combine, type Selection } from './selection.ts';

const MAX_MESSAGE_BYTES = 4 * 1024 * 1024;
const MAX_RESULT_SETS = 32;
/** Counting those of the result sets that a query names. */
const MAX_TERMS = 500;

export interface Answer {
  readonly reply: Buffer;
  /** The connection ends with this reply. */
  readonly isLast?: boolean;
}

interface Search {
  readonly selection: Selection;
  readonly terms: number;
}

/** One client's conversation with the target: what they agreed at Init, and the client's result sets. */
export class Association {
  readonly #dataset: Dataset;
  readonly #credentials: ServeOptions['credentials'];
  readonly #signal: AbortSignal;
  readonly #resultSets = new LRUCache<string, Search & { readonly matches: Matches }>({
    max: MAX_RESULT_SETS,
  });
  #agreed: InitRequest | undefined;
  #level: UserLevel = 0;

  /** @param signal aborts when the client has gone. */
  constructor(dataset: Dataset, credentials: ServeOptions['credentials'], signal: AbortSignal) {
    this.#signal = signal;
    this.#dataset = dataset;
    this.#credentials = credentials;
  }

  /** @throws BerError for a request that is malformed, out of turn or for a service that was not agreed. */
  async answer(request: BerElement): Promise<Answer> {
    const referenceId = referenceIdOf(request);
    if (request.tag === APDU.close) return { reply: writeClose('finished'), isLast: true };
    if (request.tag === APDU.initRequest) return this.#init(readInitRequest(request), referenceId);
    const agreed = this.#agreed;
    if (!agreed) throw new BerError('Send an Init request first.');
    switch (request.tag) {
      case APDU.searchRequest:
        return {
          reply: writeSearchResponse(await orDiagnostic(() => this.#search(request, agreed)), referenceId),
        };
      case APDU.presentRequest:
        return { reply: await this.#present(request, agreed, referenceId) };
      case APDU.deleteRequest: {
        const names = readDeleteRequest(request) ?? [...this.#resultSets.keys()];
        const outcomes = names.map((name) => ({ name, existed: this.#resultSets.delete(name) }));
        return { reply: writeDeleteResponse(outcomes, referenceId) };
      }
      default:
        throw new BerError('This target offers only Search, Present and Delete.');
    }
  }

  #init(request: InitRequest, referenceId?: Buffer): Answer {
    const bounded = (size: number): number =>
      size > 0 ? Math.min(size, MAX_MESSAGE_BYTES) : MAX_MESSAGE_BYTES;
    const agreed = {
      ...request,
      messageSize: bounded(request.messageSize),
      recordSize: bounded(request.recordSize),
    };
    const { username = '', password = '' } = request.credentials ?? {};
    const isSigningIn = username !== '' && this.#credentials !== undefined;
    // To take wrong credentials for none would pass off the public records as all there are.
    if (isSigningIn && !areCredentials({ username, password }, this.#credentials)) {
      return {
        reply: writeInitResponse(agreed, new Diagnostic(BIB1.badCredentials), referenceId),
        isLast: true,
      };
    }
    this.#agreed = agreed;
    this.#level = isSigningIn ? 1 : 0;
    this.#resultSets.clear();
    return {
      reply: writeInitResponse(agreed, declarationFor(this.#dataset.about, this.#level), referenceId),
    };
  }

  async #search(message: BerElement, agreed: InitRequest): Promise<SearchResponse<Buffer>> {
    const request = readSearchRequest(message);
    const { resultSet, databases } = request;
    const names = [this.#dataset.about.id.toLowerCase(), 'default'];
    const unknown = databases.find((name) => !names.includes(name.toLowerCase()));
    if (unknown !== undefined) throw new Diagnostic(BIB1.noSuchDatabase, unknown);
    if (!request.replace && this.#resultSets.has(resultSet))
      throw new Diagnostic(BIB1.resultSetExists, resultSet);

    const search = await orDiagnostic(() => inSlices(this.#read(request.query), this.#signal));
    // Even a failed search ends the result set whose name it took, or a present would give stale records.
    this.#resultSets.delete(resultSet);
    if (search instanceof Diagnostic) throw search;
    const matches = await this.#dataset.searchInSlices(
      search.selection.query,
      this.#level,
      this.#signal,
      search.selection.keep,
    );
    this.#resultSets.set(resultSet, { ...search, matches });

    const wanted = request.wanted(matches.total);
    const retrieval =
      wanted.count > 0
        ? await orFailure(() => this.#records(matches, { ...wanted, start: 1 }, agreed))
        : { records: [] };
    return { total: matches.total, retrieval };
  }

  async #present(message: BerElement, agreed: InitRequest, referenceId?: Buffer): Promise<Buffer> {
    let next = 0;
    const retrieval = await orFailure(async () => {
      const request = readPresentRequest(message);
      const { matches } = this.#resultSet(request.resultSet);
      const presented = await this.#records(matches, request, agreed);
      const following = request.start + presented.records.length;
      if (following <= matches.total) next = following;
      return presented;
    });
    return writePresentResponse(retrieval, next, referenceId);
  }

  #records(
    matches: Matches,
    request: Omit<PresentRequest, 'resultSet'>,
    agreed: InitRequest,
  ): Promise<Retrieval<Buffer>> {
    return inTurn(Math.min(request.count, matches.available), this.#signal, () =>
      inSlices(presentRecords(matches, request, agreed), this.#signal),
    );
  }

  /** @param outer the reference system that a query around this one has named. */
  *#read(rpn: Rpn, outer?: Box['crs']): Steps<Search> {
    if (rpn.kind === 'term') return { selection: selectTerm(rpn, outer), terms: 1 };
    if (rpn.kind === 'resultSet') return this.#resultSet(rpn.name);
    const crs = systemRequiredBy(rpn) ?? outer;
    const [left, right] = [yield* this.#read(rpn.left, crs), yield* this.#read(rpn.right, crs)];
    yield;
    const terms = left.terms + right.terms;
    if (terms > MAX_TERMS) throw new Diagnostic(BIB1.tooManyOperators, MAX_TERMS - 1);
    return { selection: combine(rpn.kind, left.selection, right.selection), terms };
  }

  #resultSet(name: string): Search & { readonly matches: Matches } {
    const resultSet = this.#resultSets.get(name);
    if (!resultSet) throw new Diagnostic(BIB1.noSuchResultSet, name);
    return resultSet;
  }
}

async function orDiagnostic<T>(work: () => Promise<T>): Promise<T | Diagnostic> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Diagnostic) return error;
    throw error;
  }
}

async function orFailure(present: () => Promise<Retrieval<Buffer>>): Promise<Retrieval<Buffer>> {
  const outcome = await orDiagnostic(present);
  return outcome instanceof Diagnostic
    ? { status: PRESENT_STATUS.failure, records: [], failure: outcome }
    : outcome;
}
