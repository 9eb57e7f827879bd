import { readFileSync } from 'node:fs';
import { mapMatches, placesOf } from '../../../catalogue/matches.ts';
import { hexDigest } from '../../../core/digest.ts';
import { extentIn } from '../../../core/geo/shape.ts';
import { InputError, quote } from '../../../core/input-error.ts';
import { criteriaOf, type Query } from '../../../core/query/query.ts';
import { inSlices } from '../../../core/steps.ts';
import type { UserLevel } from '../../../core/user-level.ts';
import { rawText, select, textAt, type XmlElement } from '../../../core/xml/element.ts';
import { XmlError } from '../../../core/xml/parse-xml.ts';
import type { HeritageGatewayOperationName } from '../../../providers/protocols/heritage-gateway/messages/operations.ts';
import {
  readSearchMessage,
  wholeNumber,
} from '../../../providers/protocols/heritage-gateway/messages/read-search-message.ts';
import {
  writeErrorDocument,
  writeResult,
  writeResults,
  type ResultsMeta,
} from '../../../providers/protocols/heritage-gateway/messages/write-results.ts';
import type { Dataset } from '../../dataset.ts';
import { inTurn } from '../large-pages.ts';
import type { Presentation } from '../publication.ts';
import type { Sessions } from './sessions.ts';
import { logUser } from './user-log.ts';

const MAX_PAGE_SIZE = 5000;
const NO_MATCHES = writeErrorDocument('No records were found');

const USUAL_STYLESHEET = readFileSync(new URL('./results.xsl', import.meta.url), 'utf8');

/** The toolkit's four methods over a published table. */
export class WebMethods {
  readonly #dataset: Dataset;
  readonly #sessions: Sessions;
  readonly #stylesheet: string;
  /** Taken from the text, so that gateways fetch the stylesheet again whenever it changes. */
  readonly #stylesheetVersion: number;
  readonly #userLog: string | undefined;

  constructor(
    dataset: Dataset,
    sessions: Sessions,
    { stylesheet = USUAL_STYLESHEET, userLog }: Presentation,
  ) {
    this.#dataset = dataset;
    this.#sessions = sessions;
    this.#stylesheet = stylesheet;
    this.#stylesheetVersion = parseInt(hexDigest(stylesheet, 6), 16);
    this.#userLog = userLog;
  }

  /** The string that a method returns: an error document, if its arguments are bad. `proven` is by credentials. */
  async answer(
    name: HeritageGatewayOperationName,
    call: XmlElement,
    proven: UserLevel,
    signal: AbortSignal,
  ): Promise<string> {
    if (this.#userLog)
      await logUser(this.#userLog, name, textAt(call, 'sessionID') ?? '', searchMessage(call));
    try {
      switch (name) {
        case 'GetTopRecords':
          return await this.#page(call, proven, 'TopLevel', 1, number(call, 'numberOfRecords', 0), signal);
        case 'GetSummaryResults': {
          const first = number(call, 'firstRecord', 1);
          return await this.#page(
            call,
            proven,
            'Application',
            first,
            number(call, 'lastRecord', first),
            signal,
          );
        }
        case 'GetFullSingle':
          return this.#single(call, proven);
        case 'GetXsltTemplate':
          return this.#stylesheet;
      }
    } catch (error) {
      if (!(error instanceof InputError || error instanceof XmlError)) throw error;
      return writeErrorDocument(`Unable to read the request. ${error.message}`);
    }
  }

  async #page(
    call: XmlElement,
    proven: UserLevel,
    stylesheet: ResultsMeta['stylesheet'],
    first: number,
    last: number,
    signal: AbortSignal,
  ): Promise<string> {
    const meta = this.#meta(call, proven);
    const query = this.#query(searchMessage(call), meta.sessionId);
    const matches = await this.#dataset.searchInSlices(query, meta.userType, signal);
    const { total, available, bounds } = matches;
    this.#sessions.remember(meta.sessionId, query);
    if (total === 0) return NO_MATCHES;
    const places = placesOf(matches, first - 1, Math.min(last - first + 1, MAX_PAGE_SIZE));
    const records = await inTurn(places.length, signal, () =>
      inSlices(mapMatches(matches, places, writeResult), signal),
    );
    const limit = available < total ? available : undefined;
    return writeResults({ ...meta, stylesheet, bounds, total, limit, first }, records);
  }

  /** The original answers from its cache before it reads the message, so a client may leave it out of later pages. */
  #query(message: string, sessionId: string): Query {
    if (message.trim() !== '') return readSearchMessage(message, this.#dataset.vocabulary);
    const remembered = this.#sessions.queryOf(sessionId);
    if (remembered) return remembered;
    throw new InputError(
      'SESSION_EXPIRED',
      `The session ${quote(sessionId)} is not known. Send the search message.`,
    );
  }

  #single(call: XmlElement, proven: UserLevel): string {
    const meta = this.#meta(call, proven);
    const query = readSearchMessage(searchMessage(call), this.#dataset.vocabulary);
    const wanted = criteriaOf(query).find((criterion) => criterion.kind === 'uid');
    if (!wanted)
      throw new InputError('BAD_ARGUMENT', "Put the record's uid in request/query/other/uid_search.");
    const record = this.#dataset.record(wanted.uid, meta.userType);
    if (!record) return NO_MATCHES;
    const bounds = extentIn(record, 'BRITISH_GRID');
    return writeResults({ ...meta, stylesheet: 'SingleResult', bounds, total: 1, first: 1 }, [
      writeResult(record),
    ]);
  }

  /** Anyone can claim a user type, and a trusted gateway also asks for anonymous visitors: level 1 needs both. */
  #meta(
    call: XmlElement,
    proven: UserLevel,
  ): Pick<ResultsMeta, 'resourceId' | 'sessionId' | 'sourceSite' | 'version'> & { userType: UserLevel } {
    return {
      resourceId: number(call, 'resourceID', 0),
      sessionId: textAt(call, 'sessionID') ?? '',
      sourceSite: this.#dataset.about.title,
      version: this.#stylesheetVersion,
      userType: number(call, 'userType', 0) > 0 ? proven : 0,
    };
  }
}

function number(call: XmlElement, name: string, least: number): number {
  return wholeNumber(name, textAt(call, name), least, 2 ** 31 - 1);
}

function searchMessage(call: XmlElement): string {
  const [message] = [...select(call, 'searchString'), ...select(call, 'searchItem')];
  return message ? rawText(message) : '';
}
