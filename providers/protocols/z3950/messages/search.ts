import { BerError, type BerElement } from '../ber/element.ts';
import { boolean, constructed, integer, octets, oid } from '../ber/encode.ts';
import { APDU } from './apdu.ts';
import { BIB1, Diagnostic } from './diagnostic.ts';
import {
  readElementSet,
  readRetrieval,
  writeElementSet,
  writeRetrieval,
  type RecordForm,
  type Retrieval,
} from './present.ts';
import { readQuery, writeQuery, type Rpn } from './rpn.ts';

/** The values of resultSetStatus. YAZ added the last, and sends any but `none` with a search that succeeded. */
const RESULT_SET_STATUS = { subset: 1, interim: 2, none: 3, estimate: 4 } as const;

export interface SearchRequest {
  readonly resultSet: string;
  readonly databases: readonly string[];
  readonly query: Rpn;
}

/** A search as a target sees it. */
export interface ReceivedSearch extends SearchRequest {
  /** Whether it may take the name of an earlier result set. */
  readonly replace: boolean;
  /** The records to send with the count, which depend on how large the count is. */
  wanted(total: number): RecordForm & { readonly count: number };
}

export interface SearchResponse<External> {
  readonly total: number;
  readonly retrieval: Retrieval<External>;
  /** Why the count may not be that of all the matches. */
  readonly doubt?: 'partial' | 'estimate';
}

/** Asks for the first `count` records to come with the total, however many there are, to spare a round trip. */
export function writeSearchRequest(request: SearchRequest, count: number, form: RecordForm): Buffer {
  return constructed(
    APDU.searchRequest,
    integer(13, count),
    integer(14, count === 0 ? 1 : 2 ** 31 - 1),
    integer(15, count),
    boolean(16, true),
    octets(17, request.resultSet),
    constructed(18, ...request.databases.map((name) => octets(105, name))),
    writeElementSet(100, form.elementSet),
    writeElementSet(101, form.elementSet),
    oid(104, form.syntax),
    constructed(21, writeQuery(request.query)),
  );
}

/** @throws Diagnostic for a query that `Rpn` cannot hold. */
export function readSearchRequest(request: BerElement): ReceivedSearch {
  const syntax = request.find(104)?.oid();
  return {
    resultSet: request.get(17).text(),
    replace: request.get(16).boolean(),
    databases: request.get(18).children.map((name) => name.text()),
    query: readQuery(request.get(21).inner()),
    wanted(total) {
      if (total <= request.get(13).integer()) {
        return { count: total, syntax, elementSet: readElementSet(request.find(100)) };
      }
      const count = total < request.get(14).integer() ? Math.min(total, request.get(15).integer()) : 0;
      return { count, syntax, elementSet: readElementSet(request.find(101)) };
    },
  };
}

export function writeSearchResponse(
  outcome: SearchResponse<Buffer> | Diagnostic,
  referenceId?: Buffer,
): Buffer {
  const failed = outcome instanceof Diagnostic;
  const { total, retrieval } = failed ? { total: 0, retrieval: { records: [], failure: outcome } } : outcome;
  const sent = retrieval.records.length;
  return constructed(
    APDU.searchResponse,
    octets(2, referenceId),
    integer(23, total),
    integer(24, sent),
    integer(25, sent < total ? sent + 1 : 0),
    boolean(22, !failed),
    integer(26, failed ? RESULT_SET_STATUS.none : undefined),
    ...writeRetrieval(retrieval),
  );
}

/** @throws Diagnostic when the search failed. */
export function readSearchResponse(response: BerElement): SearchResponse<BerElement> {
  const total = response.get(23).integer();
  const retrieval = readRetrieval(response);
  // With no hits there was nothing to present, so a diagnostic is about the search, whatever its status says.
  if (!response.get(22).boolean() || (total === 0 && retrieval.failure)) {
    throw retrieval.failure ?? new Diagnostic(BIB1.unspecified);
  }
  if (total < 0) throw new BerError('The count of matches is negative.');
  const status = response.find(26)?.integer();
  const isPartial = status === RESULT_SET_STATUS.subset || status === RESULT_SET_STATUS.interim;
  if (isPartial) return { total, retrieval, doubt: 'partial' };
  return { total, retrieval, doubt: status === RESULT_SET_STATUS.estimate ? 'estimate' : undefined };
}
