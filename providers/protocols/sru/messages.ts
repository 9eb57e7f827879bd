import { mapInSlices } from '../../../core/steps.ts';
import type { Periods } from '../../../core/time/periods.ts';
import {
  briefTextAt,
  elementsOf,
  rawText,
  select,
  selectOne,
  textAt,
  type XmlElement,
} from '../../../core/xml/element.ts';
import { isSmallXml, LARGE_XML, SMALL_XML } from '../../../core/xml/limits.ts';
import { parseXml, XmlError } from '../../../core/xml/parse-xml.ts';
import { writeXml } from '../../../core/xml/write-xml.ts';
import { readXmlRecord } from '../../formats/read-xml-record.ts';
import type { HttpReply, HttpRequest } from '../../transport/http/http-client.ts';
import { readXml } from '../../transport/read-xml.ts';
import { ProviderError, ReplyTooLarge } from '../../provider-error.ts';
import {
  ESTIMATED_COUNT,
  PARTIAL_RESULTS,
  received,
  type Batch,
  type ReceivedRecord,
} from '../../families/bibliographic/received-record.ts';
import { isDiagnostic, SRU, SruDiagnostic } from './diagnostic.ts';
import type { Version } from './settings.ts';

/** Web servers and proxies refuse longer addresses. */
const MAX_ADDRESS = 4000;

const MAX_DIAGNOSTICS = 1000;
/** A server that ignores `maximumRecords` has this many more than that read, and the rest asked for again. */
const MOST_UNASKED = 1000;

const PARAMETERS = /^(operation|version|query|startRecord|maximumRecords|recordPacking|recordXMLEscaping)$/i;

/** What a server says when asked for records past the last that it will send. */
const LIMITS = new Set<number>([SRU.tooManyRecords, SRU.outOfRange]);

/** The search was run, but not to its end. */
const PARTIAL = new Set<number>([SRU.unpredictablePartialResults, SRU.validPartialResults]);

/** Diagnostics should come under HTTP 200, but some servers send them under these. */
const readStatuses = [400, 413, 500];

/** The server turned a request down without a diagnostic. */
export class Refused extends ProviderError {}

export interface SearchRetrieve {
  readonly version: Version;
  readonly cql: string;
  /** From 0. */
  readonly offset: number;
  readonly count: number;
  readonly recordSchema?: string;
}

/** An address without the parameters of any request that was pasted along with it. A key, say, stays. */
export function baseAddress(url: string): URL {
  const base = new URL(url);
  for (const name of [...base.searchParams.keys()]) if (PARAMETERS.test(name)) base.searchParams.delete(name);
  return base;
}

export function writeSearchRetrieve(address: string, request: SearchRetrieve): HttpRequest {
  const { version, cql, offset, count, recordSchema } = request;
  const url = baseAddress(address);
  if (recordSchema !== undefined) url.searchParams.delete('recordSchema');
  // Version 2.0 did away with `operation` and `version`.
  const form = new URLSearchParams({
    ...(version === '2.0' ? {} : { operation: 'searchRetrieve', version }),
    query: cql,
    startRecord: String(offset + 1),
    maximumRecords: String(count),
    ...(recordSchema === undefined ? {} : { recordSchema }),
  })
    .toString()
    .replaceAll('+', '%20');
  if (form.length > MAX_ADDRESS) {
    return {
      url,
      readStatuses,
      body: form,
      headers: { 'content-type': 'application/x-www-form-urlencoded' },
    };
  }
  url.search += url.search ? `&${form}` : form;
  return { url, readStatuses };
}

/**
 * Versions differ in their namespaces, but not in the names that are read here.
 * @throws SruDiagnostic when the search failed, and ProviderError when this is no SRU response.
 */
export async function readSearchRetrieve(
  reply: HttpReply,
  address: string,
  { offset, count: asked }: Pick<SearchRetrieve, 'offset' | 'count'>,
  periods: Periods,
  signal: AbortSignal,
): Promise<Batch> {
  const keys = [...baseAddress(address).searchParams.values()];
  const response = await parseResponse(reply, keys, signal);
  const reported = select(response, 'diagnostics/diagnostic');
  if (reported.length > MAX_DIAGNOSTICS) throw ReplyTooLarge.having('more than 1,000 diagnostics');
  const diagnostics = await mapInSlices(reported, (each) => new SruDiagnostic(each, keys), signal);
  const count = briefTextAt(response, 'numberOfRecords') ?? '';
  const total = /^\d{1,15}$/.test(count) ? Number(count) : undefined;
  const sent = select(response, 'records/record').slice(0, asked + MOST_UNASKED);
  const records = await mapInSlices(sent, (record) => readRecord(record, periods), signal);

  const limiting = records.length === 0 ? diagnostics.find(({ code }) => LIMITS.has(code)) : undefined;
  // A server that has run some other query than it was sent says so in a diagnostic, and may send records too.
  const fatal = diagnostics.find(
    ({ code, unsupported }) =>
      !LIMITS.has(code) && !PARTIAL.has(code) && (unsupported || records.length === 0),
  );
  if (fatal) throw fatal;
  // Some servers say that the first record is out of range when there are none.
  const isEmpty = total === 0 && limiting?.code === SRU.outOfRange;
  if (limiting && !isEmpty && (offset === 0 || total === undefined)) throw limiting;
  const precision = briefTextAt(response, 'resultCountPrecision') ?? 'exact';
  const caveats = [
    ...(diagnostics.some(({ code }) => PARTIAL.has(code)) ? [PARTIAL_RESULTS] : []),
    ...(/\bexact$/i.test(precision) ? [] : [ESTIMATED_COUNT]),
  ];
  if ((total === undefined && caveats.length === 0) || (reply.status >= 400 && !limiting))
    throw notSru(reply);

  const [first] = records;
  if (
    isDiagnostic(first, SRU.unknownSchema, SRU.notInSchema) &&
    records.every((each) => each instanceof Error)
  ) {
    throw first;
  }
  return {
    total,
    records: records.map((record) => (record instanceof Error ? undefined : record)),
    limit: limiting && offset < (total ?? 0) ? offset : undefined,
    caveats,
  };
}

async function parseResponse(
  reply: HttpReply,
  keys: readonly string[],
  signal: AbortSignal,
): Promise<XmlElement> {
  try {
    const response = await readXml(await reply.readText(), LARGE_XML, signal);
    if (response.name === 'diagnostics') throw new SruDiagnostic(elementsOf(response)[0] ?? response, keys);
    if (response.name === 'searchretrieveresponse' || response.name === 'explainresponse') return response;
  } catch (error) {
    throw error instanceof XmlError ? notSru(reply, error) : error;
  }
  throw notSru(reply);
}

/** A record comes as XML, or as a string that holds XML. A diagnostic may stand in for it. */
function readRecord(record: XmlElement, periods: Periods): ReceivedRecord | SruDiagnostic | undefined {
  const data = selectOne(record, 'recordData');
  if (!data || !isSmallXml(record)) return undefined;
  try {
    const children = elementsOf(data);
    const root = children.length > 1 ? data : (children[0] ?? parseXml(rawText(data), SMALL_XML));
    if (children.length === 0 && !isSmallXml(root)) return undefined;
    if (root.name === 'diagnostic') return new SruDiagnostic(root);
    const found = readXmlRecord(root, periods);
    return (
      found &&
      received({ ...found, uid: found.uid ?? textAt(record, 'recordIdentifier') }, () => writeXml(root))
    );
  } catch (error) {
    if (error instanceof XmlError) return undefined;
    throw error;
  }
}

function notSru({ status }: HttpReply, cause?: Error): ProviderError {
  if (status >= 400) return new Refused(`The provider answered with an error (HTTP ${status}).`);
  return new ProviderError("The provider's reply was not valid SRU.", { cause });
}
