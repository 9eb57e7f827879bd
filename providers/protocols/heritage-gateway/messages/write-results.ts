import type { Box } from '../../../../core/geo/box.ts';
import type { HeritageRecord } from '../../../../core/record.ts';
import type { XmlElement } from '../../../../core/xml/element.ts';
import { optionalXml, prewritten, writeXml, xml } from '../../../../core/xml/write-xml.ts';
import { writeMidas } from '../../../formats/midas/write-midas.ts';

/** The fields of section 5.2 that do not follow from the records. */
export interface ResultsMeta {
  readonly resourceId: number;
  readonly sessionId: string;
  readonly bounds: Box | undefined;
  readonly total: number;
  /** The most records that will be handed over, when that is fewer than `total`. Not in the toolkit. */
  readonly limit?: number;
  readonly sourceSite: string;
  readonly stylesheet: 'TopLevel' | 'Application' | 'SingleResult';
  readonly version: number;
  readonly userType: number;
  /** The place of the first record among the matches, from 1. */
  readonly first: number;
}

/** One record, for `writeResults`. One tree for a whole page would keep the garbage collector busy. */
export function writeResult(record: HeritageRecord): XmlElement {
  return prewritten(xml('Result', {}, writeMidas(record)));
}

export function writeResults(meta: ResultsMeta, records: readonly XmlElement[]): string {
  const { bounds: box, first } = meta;
  const fields = {
    ResourceID: meta.resourceId,
    SessionID: meta.sessionId,
    BBOX:
      box && [Math.floor(box.minX), Math.floor(box.minY), Math.ceil(box.maxX), Math.ceil(box.maxY)].join(),
    TotalRecords: meta.total,
    NumberOfRecordsReturned: records.length,
    SourceSite: meta.sourceSite,
    Stylesheet: meta.stylesheet,
    Version: meta.version,
    UserType: meta.userType,
    FirstRec: first,
    LastRec: first + records.length - 1,
  };
  const stated = Object.entries(fields).map(([name, value]) => xml(name, {}, value));
  const head = xml('Meta', {}, stated, optionalXml('RecordLimit', meta.limit));
  return writeXml(xml('SearchResults', {}, head, xml('Results', {}, records)));
}

/** The toolkit's one way to report both a failure and a search without matches. */
export function writeErrorDocument(message: string): string {
  return writeXml(xml('SearchResults', {}, xml('Error', {}, message)));
}
