// The formats in which records are taken in and presented.
import { fieldValues, ORIGINAL_FORMAT, type OriginalFormat } from '../../../core/original.ts';
import { anyOf, not } from '../../../core/query/combine.ts';
import type { Query } from '../../../core/query/query.ts';
import type { HeritageRecord } from '../../../core/record.ts';
import type { XmlElement } from '../../../core/xml/element.ts';
import { writeXml } from '../../../core/xml/write-xml.ts';
import { writeDif } from '../../../providers/formats/dif.ts';
import { writeDublinCore } from '../../../providers/formats/dublin-core.ts';
import { writeIso19139 } from '../../../providers/formats/iso19139/write-iso19139.ts';
import { chosen, FORMATS } from './served-lists.ts';

/** As in the specification, the MEDIN name is another for ISO 19115. */
type Family = Exclude<OriginalFormat, 'MEDIN_v2.3.1'>;

const WRITERS: Readonly<Record<Family, (record: HeritageRecord) => XmlElement>> = {
  ISO19115: writeIso19139,
  'DIF_v9.4': writeDif,
  DC: writeDublinCore,
};

/** Gives a record's original if that is in the format, and otherwise writes the record in it. */
export function presenterOf(format: string = FORMATS[0]): (record: HeritageRecord) => string {
  const wanted = familyOf('format', format);
  return (record) => {
    const [own] = fieldValues(record, ORIGINAL_FORMAT);
    const isOwn = record.original !== undefined && own !== undefined && familyOf('format', own) === wanted;
    return isOwn ? record.original : writeXml(WRITERS[wanted](record));
  };
}

/** The records that were taken in as a format. A table's rows count as ISO 19115, which holds the whole of them. */
export function originalFormatQuery(format: string): Query {
  const family = familyOf('OriginalFormat', format);
  const takenAs = (value: Family): Query => ({ kind: 'field', name: ORIGINAL_FORMAT, value });
  return family === 'ISO19115' ? not(anyOf([takenAs('DIF_v9.4'), takenAs('DC')])) : takenAs(family);
}

function familyOf(element: string, written: string): Family {
  const format = chosen(element, written, FORMATS);
  return format === 'MEDIN_v2.3.1' ? 'ISO19115' : format;
}
