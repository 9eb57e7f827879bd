import type { Declaration } from '../../formats/declaration.ts';
import { ProviderError } from '../../provider-error.ts';
import type { BerElement } from './ber/element.ts';
import { Connection } from './connection.ts';
import { APDU } from './messages/apdu.ts';
import { readInitResponse, writeInitRequest, type InitResponse } from './messages/init.ts';
import { readRetrieval, writePresentRequest, type RecordForm, type Retrieval } from './messages/present.ts';
import type { Rpn } from './messages/rpn.ts';
import { readSearchResponse, writeSearchRequest, type SearchResponse } from './messages/search.ts';
import type { Z3950Settings } from './settings.ts';

/** The one name that every target must take. */
const RESULT_SET = 'default';
const MESSAGE_SIZE = 4 * 1024 * 1024;

/** The target turned the Init down without a diagnostic. */
export class Refused extends ProviderError {}

/** An initialised connection to a target, which keeps the results of its last search. */
export class Session {
  /** What the target calls its software. */
  readonly implementation: string;
  readonly declaration: Declaration | undefined;
  /** The search whose results the target holds. */
  held: (Omit<SearchResponse<BerElement>, 'retrieval'> & { readonly key: string }) | undefined;
  readonly #connection: Connection;
  readonly #databases: readonly string[];

  private constructor(connection: Connection, databases: readonly string[], response: InitResponse) {
    this.#connection = connection;
    this.#databases = databases;
    this.implementation = response.implementation;
    this.declaration = response.declaration;
  }

  /** @throws Diagnostic or Refused when the target refuses. */
  static async open(settings: Z3950Settings, signal: AbortSignal): Promise<Session> {
    const { url, maxReplyBytes, username, password, userGroup: group } = settings;
    // Targets count only the records against the size, so half is left for what wraps them.
    const recordSize = Math.min(Math.ceil(maxReplyBytes / 2), 2 ** 30);
    const request = writeInitRequest({
      messageSize: Math.min(MESSAGE_SIZE, recordSize),
      recordSize,
      credentials: username === undefined ? undefined : { username, password, group },
      openAuthentication: settings.authentication === 'open',
      // A target that agreed to UTF-8 would no longer use the character set that the operator named.
      proposesUtf8: settings.charset === undefined || /^utf-?8$/i.test(settings.charset),
    });
    const connection = new Connection(url, maxReplyBytes);
    try {
      const response = readInitResponse(await connection.exchange(request, APDU.initResponse, signal));
      if (!response.accepted) throw response.refusal ?? new Refused('The provider refused access.');
      return new Session(connection, url.databases, response);
    } catch (error) {
      connection.close();
      throw error;
    }
  }

  get isOpen(): boolean {
    return this.#connection.isOpen;
  }

  /** @param count how many of the first records to ask for with the total. */
  async search(
    { key, query }: { key: string; query: Rpn },
    count: number,
    form: RecordForm,
    signal: AbortSignal,
  ): Promise<SearchResponse<BerElement>> {
    this.held = undefined;
    const request = writeSearchRequest(
      { resultSet: RESULT_SET, databases: this.#databases, query },
      count,
      form,
    );
    const response = readSearchResponse(
      await this.#connection.exchange(request, APDU.searchResponse, signal),
    );
    this.held = { key, total: response.total, doubt: response.doubt };
    return response;
  }

  /** @param offset counts from 0. */
  async present(
    offset: number,
    count: number,
    form: RecordForm,
    signal: AbortSignal,
  ): Promise<Retrieval<BerElement>> {
    const request = writePresentRequest({ resultSet: RESULT_SET, start: offset + 1, count, ...form });
    return readRetrieval(await this.#connection.exchange(request, APDU.presentResponse, signal));
  }

  close(): void {
    this.#connection.close();
  }
}
