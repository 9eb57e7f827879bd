// Writes the requests of CSW 2.0.2, and reads its replies.
import { mapInSlices } from '../../../core/steps.ts';
import type { Periods } from '../../../core/time/periods.ts';
import {
  attribute,
  elementsOf,
  select,
  selectOne,
  textAt,
  textsAt,
  type XmlElement,
} from '../../../core/xml/element.ts';
import { isSmallXml } from '../../../core/xml/limits.ts';
import { writeXml, writeXmlDocument, xml } from '../../../core/xml/write-xml.ts';
import { received, type ReceivedRecord } from '../../families/bibliographic/received-record.ts';
import { FilterSyntax } from '../../families/ogc/filter.ts';
import { countIn, readProfile } from '../../families/ogc/ows.ts';
import { readXmlRecord, withOriginal } from '../../formats/read-xml-record.ts';
import { ProviderError, ReplyTooLarge } from '../../provider-error.ts';
import type { Profile } from '../../provider.ts';
import type { RecordSchema } from './settings.ts';

export const FILTER = new FilterSyntax('1.1');
export const VERSION = '2.0.2';
export const IDENTIFIER = 'dc:identifier';

const CSW = 'http://www.opengis.net/cat/csw/2.0.2';
const OUTPUT_SCHEMAS: Readonly<Record<RecordSchema, string>> = {
  iso: 'http://www.isotc211.org/2005/gmd',
  dc: CSW,
};
/** A filter names properties by these prefixes, so every request declares them. */
const ROOT_ATTRIBUTES = {
  'xmlns:csw': CSW,
  'xmlns:ogc': 'http://www.opengis.net/ogc',
  'xmlns:ows': 'http://www.opengis.net/ows',
  'xmlns:dc': 'http://purl.org/dc/elements/1.1/',
  'xmlns:dct': 'http://purl.org/dc/terms/',
  'xmlns:apiso': 'http://www.opengis.net/cat/csw/apiso/1.0',
  service: 'CSW',
  version: VERSION,
};
/** In one reply, however many were asked for. */
const MAX_RECORDS = 10_000;

export interface Service {
  readonly profile: Profile;
  readonly offersIso: boolean;
}

export interface GetRecords {
  readonly schema: RecordSchema;
  readonly isSorted: boolean;
  readonly condition?: string;
  readonly offset: number;
  readonly count: number;
  readonly wantsOriginals?: boolean;
}

export interface Results {
  readonly matched: number | undefined;
  /** With a gap for each that could not be read, or that the catalogue passed over. */
  readonly records: readonly (ReceivedRecord | undefined)[];
}

export function readCapabilities(root: XmlElement): Service {
  const getRecords = select(root, 'OperationsMetadata/Operation').find(
    (operation) => attribute(operation, 'name') === 'GetRecords',
  );
  if (!getRecords || !isSmallXml(getRecords) || !attribute(root, 'version')?.startsWith('2.0'))
    throw new ProviderError('The provider does not speak CSW 2.0.2.');
  return {
    profile: readProfile(root),
    offersIso: textsAt(getRecords, 'Parameter/Value').includes(OUTPUT_SCHEMAS.iso),
  };
}

/** Every record is a `csw:Record`, whatever it is stored as, so that type lists them all. */
export function writeGetRecords({ schema, isSorted, condition, offset, count }: GetRecords): string {
  const order = [xml('ogc:PropertyName', {}, IDENTIFIER), xml('ogc:SortOrder', {}, 'ASC')];
  const query = xml(
    'csw:Query',
    { typeNames: 'csw:Record' },
    xml('csw:ElementSetName', {}, 'full'),
    condition !== undefined && xml('csw:Constraint', { version: '1.1.0' }, FILTER.filter(condition)),
    isSorted && xml('ogc:SortBy', {}, xml('ogc:SortProperty', {}, order)),
  );
  const paging = { resultType: 'results', startPosition: offset + 1, maxRecords: count };
  return writeXmlDocument(
    xml('csw:GetRecords', { ...ROOT_ATTRIBUTES, ...paging, outputSchema: OUTPUT_SCHEMAS[schema] }, query),
  );
}

export function writeGetRecordById(uid: string, schema: RecordSchema): string {
  return writeXmlDocument(
    xml(
      'csw:GetRecordById',
      { ...ROOT_ATTRIBUTES, outputSchema: OUTPUT_SCHEMAS[schema] },
      xml('csw:Id', {}, uid),
      xml('csw:ElementSetName', {}, 'full'),
    ),
  );
}

export async function readResults(
  root: XmlElement,
  { offset, count, wantsOriginals }: GetRecords,
  periods: Periods,
  signal: AbortSignal,
): Promise<Results> {
  const results = selectOne(root, 'SearchResults');
  if (!results) throw new ProviderError("The provider's reply holds no search results.");
  const records = await readRecords(results, periods, signal, wantsOriginals);
  // GeoNetwork leaves out a record that it cannot convert, but counts it among those returned.
  const returned = Math.min(countIn(attribute(results, 'numberOfRecordsReturned')) ?? 0, count);
  const next = countIn(attribute(results, 'nextRecord')) ?? 0;
  const hasMovedPast = next === 0 || next > offset + records.length + 1;
  const passedOver = hasMovedPast ? Math.max(0, returned - records.length) : 0;
  return {
    matched: countIn(attribute(results, 'numberOfRecordsMatched')),
    records: [...records, ...Array.from({ length: passedOver }, () => undefined)],
  };
}

export function readRecords(
  holder: XmlElement,
  periods: Periods,
  signal: AbortSignal,
  wantsOriginals = false,
): Promise<(ReceivedRecord | undefined)[]> {
  const elements = elementsOf(holder);
  if (elements.length > MAX_RECORDS)
    throw ReplyTooLarge.having(`more than ${MAX_RECORDS.toLocaleString('en-GB')} records`);
  return mapInSlices(elements, (element) => readRecord(element, periods, wantsOriginals), signal);
}

/** The uid is the identifier by which GetRecordById finds the record, even if that is a web address. */
function readRecord(
  element: XmlElement,
  periods: Periods,
  wantsOriginal: boolean,
): ReceivedRecord | undefined {
  const found = isSmallXml(element) ? readXmlRecord(element, periods) : undefined;
  if (!found) return undefined;
  const record = { ...found, uid: textAt(element, 'identifier') ?? found.uid };
  return received(wantsOriginal ? withOriginal(record, element) : record, () => writeXml(element));
}
