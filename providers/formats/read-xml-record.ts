import {
  DATA_CENTRE,
  fieldValues,
  ORIGINAL_FORMAT,
  withField,
  type OriginalFormat,
} from '../../core/original.ts';
import type { HeritageRecord } from '../../core/record.ts';
import type { Periods } from '../../core/time/periods.ts';
import { elementsOf, textAt, textsAt, type XmlElement } from '../../core/xml/element.ts';
import { writeXml } from '../../core/xml/write-xml.ts';
import { readDif } from './dif.ts';
import { isDublinCore, readDublinCore } from './dublin-core.ts';
import { readIso19139 } from './iso19139/read-iso19139.ts';
import { readMarcXml } from './marc/read-marc.ts';
import { midasRecordsIn, readMidas } from './midas/read-midas.ts';

type Kind = 'iso' | 'dif' | 'marc' | 'midas' | 'dc';

const READERS: Readonly<
  Record<Kind, (element: XmlElement, periods?: Periods) => Partial<HeritageRecord> | undefined>
> = {
  iso: readIso19139,
  dif: readDif,
  marc: (element) => readMarcXml(element),
  midas: (element) => readMidas(element),
  dc: readDublinCore,
};

/** A record in MIDAS, ISO 19139, DIF, MARCXML or Dublin Core, perhaps wrapped. Undefined for any other XML. */
export function readXmlRecord(element: XmlElement, periods?: Periods): Partial<HeritageRecord> | undefined {
  const found = recordIn(element);
  return found && READERS[found.kind](found.root, periods);
}

/**
 * A record with the document that it was read from and the name of that format, for a catalogue to keep. MIDAS and
 * MARC are never served as they came, so a record in either is left as it is.
 * @param text the element exactly as it was written, where that is known.
 */
export function withOriginal<T extends Partial<HeritageRecord>>(
  record: T,
  element: XmlElement,
  text?: string,
): T {
  const found = recordIn(element);
  const format = found && formatOf(found.kind, found.root);
  if (!found || !format) return record;
  const { kind, root } = found;
  const original = (root === element ? text : undefined) ?? writeXml(root);
  const kept = withField({ ...record, original }, ORIGINAL_FORMAT, [format]);
  return kind === 'dc' ? withTermTargets(kept, root) : kept;
}

/** Gives the fields that MEDIN searches and sorts by the nearest things that Dublin Core has to them. */
function withTermTargets<T extends Partial<HeritageRecord>>(record: T, root: XmlElement): T {
  const nearest = {
    [DATA_CENTRE]: textsAt(root, '//publisher').slice(0, 1),
    DataFormat: textsAt(root, '//format'),
    PublicAccessLimits: textsAt(root, '//accessRights'),
    Lineage: textsAt(root, '//provenance'),
  };
  return Object.entries(nearest)
    .filter(([name]) => fieldValues(record, name).length === 0)
    .reduce((result, [name, values]) => withField(result, name, values), record);
}

function recordIn(root: XmlElement): { kind: Kind; root: XmlElement } | undefined {
  const { name } = root;
  const children = elementsOf(root);
  if (name === 'md_metadata' || name === 'mi_metadata') return { kind: 'iso', root };
  if (name === 'dif') return { kind: 'dif', root };
  if (children.some((child) => child.name === 'datafield')) return { kind: 'marc', root };
  if (midasRecordsIn(root).length > 0) return { kind: 'midas', root };
  const [only] = children;
  if (only && children.length === 1 && elementsOf(only).length > 0) return recordIn(only);
  return isDublinCore(root) ? { kind: 'dc', root } : undefined;
}

function formatOf(kind: Kind, root: XmlElement): OriginalFormat | undefined {
  if (kind === 'iso')
    return /medin/i.test(textAt(root, 'metadataStandardName') ?? '') ? 'MEDIN_v2.3.1' : 'ISO19115';
  if (kind === 'dif') return 'DIF_v9.4';
  return kind === 'dc' ? 'DC' : undefined;
}
