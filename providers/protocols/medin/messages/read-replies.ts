import { makeRecord, type HeritageRecord } from '../../../../core/record.ts';
import {
  briefTextAt,
  rawText,
  select,
  selectOne,
  textAt,
  textsAt,
  type XmlElement,
} from '../../../../core/xml/element.ts';
import { isSmallXml, SMALL_XML } from '../../../../core/xml/limits.ts';
import { parseXml } from '../../../../core/xml/parse-xml.ts';
import {
  anyDates,
  coverageOf,
  degreesBoxes,
  firstDayOf,
  footprintOf,
  spansOf,
  type WrittenPeriod,
} from '../../../formats/dataset-extent.ts';
import { readXmlRecord } from '../../../formats/read-xml-record.ts';
import { fitToShow, ProviderError } from '../../../provider-error.ts';
import type { RecordDetail } from '../../../provider.ts';
import { DATE_TARGETS, memberKey, TEMPORAL_COVERAGE } from '../lists.ts';
import { documentId, readSpatial, readTemporal, type TemporalSearch } from './requests.ts';

export interface DocumentsReply {
  readonly hits?: number;
  /** One element for each document, at whatever level of detail. */
  readonly documents: readonly XmlElement[];
}

/** What an index holds beside a document, by the term targets that search it. */
const INDEXED_FIELDS = {
  ResourceType: 'ResourceType',
  TopicCategory: 'TopicCategory',
  Lineage: 'Lineage',
  PublicAccessLimits: 'LimitationsPublicAccess',
  DataOriginator: 'DataOriginator',
  OriginalFormat: 'OriginalFormatName',
};

/** A message without the 2013 service's wrapper. */
export function unwrapped(message: XmlElement): XmlElement {
  return selectOne(message, 'return') ?? selectOne(message, 'request') ?? message;
}

/**
 * Reads the reply to doSearch or doPresent. A false Status means either a failure or that nothing was
 * found, and only the message tells which.
 */
export function readDocuments(message: XmlElement, noMatches: RegExp): DocumentsReply {
  const reply = unwrapped(message);
  const [status = '', hits] = [briefTextAt(reply, 'Status'), briefTextAt(reply, 'Hits')];
  if (!/^(true|false|1|0)$/i.test(status) || !/^\d{1,10}$/.test(hits ?? '0')) {
    throw new ProviderError("The provider's reply was not a Discovery service's.");
  }
  if (/^(true|1)$/i.test(status)) {
    return { hits: hits === undefined ? undefined : Number(hits), documents: select(reply, 'Documents/*') };
  }
  const reason = briefTextAt(reply, 'StatusMessage') ?? '';
  if (Number(hits ?? 0) === 0 && noMatches.test(reason)) return { hits: 0, documents: [] };
  throw new ProviderError(`The provider reported an error: ${fitToShow(reason) || 'it gave no reason.'}`, {
    cause: reason,
  });
}

export function idOf(document: XmlElement): string {
  const id = document.name === 'documentid' ? document : selectOne(document, 'DocumentId');
  return id && isSmallXml(id) ? documentId(id) : '';
}

/** What a brief or summary result says. Undefined without an id, or when it is too large. */
export function readSummary(document: XmlElement): HeritageRecord | undefined {
  const uid = idOf(document);
  if (!uid || !isSmallXml(document)) return undefined;
  const indexed = selectOne(document, 'AdditionalInformation');
  const listAt = (path: string): string[] => textAt(indexed, path)?.split(/ ?; ?/).filter(Boolean) ?? [];
  const periods = timesOf(document, TEMPORAL_COVERAGE).map(periodOf);
  const boxes = select(document, 'Spatial')
    .map(readSpatial)
    .flatMap(({ box }) => degreesBoxes(box.minX, box.minY, box.maxX, box.maxY));
  const fields = Object.entries(INDEXED_FIELDS).flatMap(([name, path]) =>
    textsAt(indexed, path).map((value) => ({ name, value })),
  );
  return makeRecord({
    uid,
    entity: textAt(indexed, 'ResourceType') ?? 'dataset',
    title: textAt(document, 'Title'),
    summary: textAt(document, 'Abstract'),
    types: listAt('Parameters'),
    people: [...listAt('Authors'), ...listAt('DataOriginator')],
    spans: spansOf(periods),
    dates: anyDates({
      ...coverageOf(periods),
      lastRevision: dayOf(document, DATE_TARGETS.LAST_REVISION),
      ingest: dayOf(document, DATE_TARGETS.INGEST),
      metadataUpdate:
        dayOf(document, DATE_TARGETS.METADATA_UPDATE) ?? firstDayOf(textAt(indexed, 'DatasetUpdateDate')),
    }),
    ...footprintOf(boxes),
    fields: fields.length > 0 ? fields : undefined,
  });
}

/** A full result. Null when the service had no document to put in it, and an error when that is unreadable. */
export function readFull(document: XmlElement): RecordDetail | null | Error {
  const uid = idOf(document);
  const source = select(document, 'Document').map(rawText).join('').trim();
  if (!uid || !source) return null;
  try {
    if (!isSmallXml(document)) throw new RangeError('It is larger than one record may be.');
    const record = parseXml(source, SMALL_XML);
    const found = isSmallXml(record) ? readXmlRecord(record) : undefined;
    if (!found) throw new RangeError('Not ISO 19139, DIF, Dublin Core or MIDAS.');
    // Only the service knows when it took a document in.
    const dates = anyDates({ ...found.dates, ingest: dayOf(document, DATE_TARGETS.INGEST) });
    return { record: makeRecord({ ...found, uid, dates }), source };
  } catch (cause) {
    return new ProviderError("The provider's record could not be read.", { cause });
  }
}

function timesOf(document: XmlElement, wanted: string): TemporalSearch[] {
  return select(document, 'Temporal')
    .map(readTemporal)
    .filter(({ target = TEMPORAL_COVERAGE }) => memberKey(target) === memberKey(wanted));
}

function dayOf(document: XmlElement, target: string): string | undefined {
  return firstDayOf(timesOf(document, target)[0]?.dates[0]?.value);
}

/** A lone date is that one day, unless its operator leaves an end open. */
function periodOf({ dates: [first, second] }: TemporalSearch): WrittenPeriod {
  if (second) return [first?.value, second.value];
  const { value, operator = '' } = first ?? {};
  return [/before/i.test(operator) ? undefined : value, /after/i.test(operator) ? undefined : value];
}
