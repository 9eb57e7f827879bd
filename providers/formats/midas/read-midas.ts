import { withBoxOnly } from '../../../core/box-only.ts';
import { parseGrade, type Field, type HeritageRecord, type RecordDates } from '../../../core/record.ts';
import { isoDate, parseIsoDate, type IsoDate } from '../../../core/time/iso-date.ts';
import { parseYear, spanOf, type YearSpan } from '../../../core/time/years.ts';
import {
  attribute,
  outermost,
  rawText,
  select,
  selectOne,
  textAt,
  textsAt,
  type XmlElement,
} from '../../../core/xml/element.ts';
import { readSpatial } from './read-spatial.ts';

/** Identifier types that name a provider's own key, most certain first. Failing these, the first is taken. */
const KEY_TYPES = [/^uid$/i, /^import.?rcn$/i, /^(primary|prn|mon.?uid|(her|smr).?(no|number|ref))\b/i];

/** The MIDAS `monument` and `object` elements at or below an element, in any of MIDAS's namespaces or none. */
export function midasRecordsIn(element: XmlElement): XmlElement[] {
  return outermost(element, isRecord);
}

function isRecord({ name, children }: XmlElement): boolean {
  if (name !== 'monument' && name !== 'object') return false;
  return children.some(
    (part) =>
      typeof part !== 'string' && /^(appellation|characters?)$/.test(part.name) && selectOne(part, '*'),
  );
}

/** The first monument or find at or below an element. Empty when there is none. */
export function readMidas(element: XmlElement): Partial<HeritageRecord> {
  const [record] = midasRecordsIn(element);
  if (!record) return {};
  const characters = [...select(record, 'characters/character'), ...select(record, 'character')];
  const designations = select(record, 'designations/designation');
  const { uid, identifiers } = identity(record);
  const { summary, description } = prose(
    preferred([...select(record, 'description'), ...select(characters, 'descriptions/description')]),
  );
  const { periods, spans } = dating(select(characters, '*/temporal/span'));
  const { places, location, bounds, geometry, fault } = readSpatial([
    ...select(characters, 'spatial'),
    ...select(record, 'discovery/spatial'),
  ]);
  const found = {
    uid,
    identifiers,
    entity: record.attributes['lg:entity'] ?? (record.name === 'object' ? 'Find' : undefined),
    title: textAt(preferred(select(record, 'appellation/name'))),
    summary,
    description,
    types: textsAt(characters, record.name === 'object' ? 'objecttype' : 'type/monumenttype'),
    periods,
    spans,
    places,
    location,
    bounds,
    geometry,
    people: textsAt(record, '//actor/appellation/name'),
    grade: designations.map((part) => parseGrade(textAt(part, 'grade') ?? '')).find(Boolean),
    listed: listingDate(designations),
    dates: recordDates(selectOne(record, 'dates')),
    url: textAt(record, 'url'),
    images: unlessEmpty(
      select(record, 'image').map((image) => ({ url: textAt(image) ?? '', alt: attribute(image, 'alt') })),
    ),
    rights: textAt(record, 'rights/copyright/statement') ?? textAt(record, 'rights'),
    sources: unlessEmpty(textsAt(record, 'references/reference/description/full')),
    fields: unlessEmpty([
      ...textsAt(designations, 'status').map((value) => ({ name: 'Status', value })),
      ...namedValues(select(record, 'field'), 'name'),
    ]),
  };
  return withBoxOnly(found, fault);
}

function identity(record: XmlElement): Partial<HeritageRecord> {
  const all = namedValues(select(record, 'appellation/identifier'), 'type');
  const keyType = KEY_TYPES.find((type) => all.some(({ name }) => type.test(name)));
  const key = all.find(({ name }) => keyType?.test(name) ?? true);
  return { uid: key?.value, identifiers: unlessEmpty(all.filter((identifier) => identifier !== key)) };
}

function namedValues(elements: readonly XmlElement[], nameAttribute: string): Field[] {
  return elements
    .map((element) => ({
      name: attribute(element, nameAttribute) ?? attribute(element, 'namespace') ?? element.name,
      value: rawText(element).trim(),
    }))
    .filter(({ value }) => value !== '');
}

function preferred(elements: readonly XmlElement[]): XmlElement | undefined {
  if (elements.length < 2) return elements[0];
  const filled = elements.filter((element) => textAt(element) !== undefined);
  return filled.find((element) => /^(true|1)$/i.test(attribute(element, 'preferred') ?? '')) ?? filled[0];
}

function prose(description: XmlElement | undefined): Partial<HeritageRecord> {
  const [summary, full] = ['summary', 'full'].map((name) => {
    const lines = select(description, name).flatMap((part) => rawText(part).trim().split('\n'));
    return lines.map((line) => line.trim()).join('\n') || undefined;
  });
  return summary === undefined ? { summary: full } : { summary, description: full };
}

function dating(phases: readonly XmlElement[]): Partial<HeritageRecord> {
  const periods: string[] = [];
  const spans: YearSpan[] = [];
  for (const phase of phases) {
    const ends = [textsAt(phase, 'start/appellation'), textsAt(phase, 'end/appellation')];
    const [from, to] = ends.map((texts) => texts.map(yearOf).find(Boolean));
    const years = spanOf(from, to);
    if (years) spans.push(years);
    const shown = textsAt(phase, 'display/appellation');
    // Some producers bound a span with the names of periods.
    const named = new Set(ends.flatMap((texts) => texts.find((text) => /^\D+$/.test(text)) ?? []));
    periods.push(...(shown.length > 0 || named.size === 0 ? shown : [[...named].join(' to ')]));
  }
  return { periods, spans };
}

function yearOf(text: string): number | undefined {
  return parseYear(/^(-?\d{4,})-\d\d/.exec(text)?.[1] ?? text);
}

/** The date of the graded designation, when a record has several. */
function listingDate(designations: readonly XmlElement[]): IsoDate | undefined {
  const graded = designations.find((part) => textAt(part, 'grade') !== undefined);
  const text = textAt(graded ?? designations[0], 'date') ?? '';
  const [, day, month, year] = /^(\d\d?)[/.-](\d\d?)[/.-](\d{4})\b/.exec(text) ?? [];
  return year ? isoDate(Number(year), Number(month), Number(day)) : parseIsoDate(text);
}

function recordDates(dates: XmlElement | undefined): RecordDates | undefined {
  if (!dates) return undefined;
  const day = (name: string): IsoDate | undefined => parseIsoDate(attribute(dates, name) ?? '');
  const [from, to] = [day('from'), day('to')];
  return {
    coverage: (from ?? to) === undefined ? undefined : { from, to },
    lastRevision: day('lastRevision'),
    ingest: day('ingest'),
    metadataUpdate: day('metadataUpdate'),
  };
}

function unlessEmpty<T>(values: readonly T[]): readonly T[] | undefined {
  return values.length > 0 ? values : undefined;
}
