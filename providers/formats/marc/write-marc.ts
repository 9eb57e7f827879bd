import { extentIn } from '../../../core/geo/shape.ts';
import type { HeritageRecord } from '../../../core/record.ts';
import type { YearSpan } from '../../../core/time/years.ts';
import { writeIso2709 } from './iso2709.ts';
import type { MarcField } from './marc-field.ts';

/** Runs of whole words that fit in a field of 9,999 bytes, even at four bytes to a character. */
const NOTE = /\S[^]{0,2400}(?=\s|$)|\S{1,2400}/gu;

/**
 * A MARC21 record in UTF-8. MARC has no place for a grade, a listing date, or the kind of a place below a county.
 * @throws MarcError when the record is longer than MARC allows.
 */
export function writeMarc(record: HeritageRecord): Buffer {
  const fields: MarcField[] = [];
  const add = (tag: string, indicators: string, code: string, ...values: (string | undefined)[]): void => {
    for (const value of values) if (value) fields.push({ tag, indicators, subfields: [code + value] });
  };
  const places = (isCounty: boolean): string[] =>
    record.places.filter(({ kind }) => (kind === 'COUNTY') === isCounty).map(({ name }) => name);

  add('001', '', '_', record.uid);
  fields.push(...coordinates(record), ...record.spans.flatMap(years));
  add('245', '00', 'a', record.title);
  fields.push(...resolution(record));
  add('500', '  ', 'a', ...(record.description?.match(NOTE) ?? []));
  add('510', '0 ', 'a', ...(record.sources ?? []));
  add('520', '  ', 'a', ...(record.summary?.match(NOTE) ?? []));
  add('540', '  ', 'a', record.rights);
  add('648', ' 4', 'a', ...record.periods);
  add('650', ' 4', 'a', ...record.types);
  add('651', ' 4', 'a', ...places(false));
  add('662', '  ', 'c', ...places(true));
  add('720', '  ', 'a', ...record.people);
  add('856', '40', 'u', record.url);
  return writeIso2709(fields);
}

function coordinates(record: HeritageRecord): MarcField[] {
  const box = extentIn(record, 'WGS84');
  if (!box) return [];
  const signed = (degrees: number): string =>
    (degrees < 0 ? '-' : '+') + Math.abs(degrees).toFixed(8).padStart(12, '0');
  const edges = { d: box.minX, e: box.maxX, f: box.maxY, g: box.minY };
  const subfields = Object.entries(edges).map(([code, degrees]) => code + signed(degrees));
  return [{ tag: '034', indicators: '0 ', subfields: ['aa', ...subfields] }];
}

/** The side of the square that the position stands for, as the resolution of each axis. */
function resolution({ location }: HeritageRecord): MarcField[] {
  const metres = location?.precision;
  if (metres === undefined) return [];
  return [{ tag: '343', indicators: '  ', subfields: ['bmeters', `c${metres}`, `d${metres}`] }];
}

/** A range must have both its ends. */
function years({ from, to }: YearSpan): MarcField[] {
  if (from === undefined || to === undefined) return [];
  const subfields = [from, to].map((year) =>
    year < -9999 ? `c${-year}` : `b${year < 0 ? 'c' : 'd'}${String(Math.abs(year)).padStart(4, '0')}`,
  );
  return [{ tag: '045', indicators: '2 ', subfields }];
}
