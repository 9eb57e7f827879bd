// The document that a dataset's record was read from, and what a catalogue notes as it takes one in.
import type { Field, HeritageRecord } from './record.ts';
import type { IsoDate } from './time/iso-date.ts';
import { attribute, type XmlElement } from './xml/element.ts';
import { parseXml, XmlError } from './xml/parse-xml.ts';

/** The names of the `fields` that hold these facts, so that they are shown, exported and searched like any other. */
export const SCOPE = 'Scope';
export const ORIGINAL_FORMAT = 'OriginalFormat';
export const DATA_CENTRE = 'DataCentre';

/** As the MEDIN Discovery service names them. MEDIN's format is a profile of ISO 19115. */
export type OriginalFormat = 'ISO19115' | 'MEDIN_v2.3.1' | 'DIF_v9.4' | 'DC';

type Fielded = Pick<HeritageRecord, 'fields'>;

export function fieldValues({ fields = [] }: Fielded, name: string): string[] {
  return fields.filter((field) => field.name === name).map(({ value }) => value);
}

/** The record with these values for one field, in place of any that it had. */
export function withField<T extends Fielded>(record: T, name: string, values: readonly string[]): T {
  const others = (record.fields ?? []).filter((field) => field.name !== name);
  return { ...record, fields: [...others, ...values.map((value): Field => ({ name, value }))] };
}

/** Dates a record that has its original document, unless it says when another catalogue took it in. */
export function takenIn(record: HeritageRecord, day: IsoDate): HeritageRecord {
  if (record.original === undefined || record.dates?.ingest) return record;
  return { ...record, dates: { ...record.dates, ingest: day } };
}

/** All that a record's original document says: its texts, and the codes that ISO 19139 puts in attributes. */
export function originalTexts({ original }: HeritageRecord): string[] {
  if (original === undefined) return [];
  try {
    return textsIn(parseXml(original));
  } catch (error) {
    if (error instanceof XmlError) return [original];
    throw error;
  }
}

function textsIn(element: XmlElement): string[] {
  const texts = element.children.flatMap((node) => (typeof node === 'string' ? node : textsIn(node)));
  const code = attribute(element, 'codeListValue');
  return code === undefined ? texts : [code, ...texts];
}
