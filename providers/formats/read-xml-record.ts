import type { HeritageRecord } from '../../core/record.ts';
import type { Periods } from '../../core/time/periods.ts';
import { elementsOf, type XmlElement } from '../../core/xml/element.ts';
import { readDif } from './dif.ts';
import { isDublinCore, readDublinCore } from './dublin-core.ts';
import { readIso19139 } from './iso19139/read-iso19139.ts';
import { readMarcXml } from './marc/read-marc.ts';
import { midasRecordsIn, readMidas } from './midas/read-midas.ts';

/** A record in MIDAS, ISO 19139, DIF, MARCXML or Dublin Core, perhaps wrapped. Undefined for any other XML. */
export function readXmlRecord(element: XmlElement, periods?: Periods): Partial<HeritageRecord> | undefined {
  const { name } = element;
  const children = elementsOf(element);
  if (name === 'md_metadata' || name === 'mi_metadata') return readIso19139(element);
  if (name === 'dif') return readDif(element);
  if (children.some((child) => child.name === 'datafield')) return readMarcXml(element);
  if (midasRecordsIn(element).length > 0) return readMidas(element);
  const [only] = children;
  if (only && children.length === 1 && elementsOf(only).length > 0) return readXmlRecord(only, periods);
  return isDublinCore(element) ? readDublinCore(element, periods) : undefined;
}
