import type { HeritageRecord } from '../../../core/record.ts';
import { attribute, rawText, select, type XmlElement } from '../../../core/xml/element.ts';
import { writeBox, writePeriod, writePoint } from '../statements/dcmi-values.ts';
import { readStatements } from '../statements/read-statements.ts';
import type { Statement } from '../statements/statement.ts';
import { readIso2709 } from './iso2709.ts';
import type { MarcField } from './marc-field.ts';

/** A statement, and the codes of the subfields that give it: one statement each or, after "+", one for all. */
type Rule = readonly [codes: string, name: string, scheme?: string];
type Rules = ReadonlyMap<string, readonly Rule[]>;

function rules(byTags: Readonly<Record<string, readonly Rule[]>>): Rules {
  return new Map(Object.entries(byTags).flatMap(([tags, list]) => tags.split(' ').map((tag) => [tag, list])));
}

const SUBDIVISIONS: Rule[] = [
  ['x', 'subject'],
  ['y', 'temporal'],
  ['z', 'spatial'],
];

/** UKMARC agrees with MARC21 in these tags. */
const MARC21 = rules({
  '001': [['_', 'identifier']],
  '020': [['a', 'identifier', 'ISBN']],
  '022': [['a', 'identifier', 'ISSN']],
  '100 110 111 700 710 711 720': [['+ab', 'creator']],
  '245': [['+abnp', 'title']],
  '260 264': [
    ['b', 'publisher'],
    ['c', 'published'],
  ],
  '500 505': [['a', 'description']],
  '510': [['a', 'source']],
  '520': [['a', 'abstract']],
  '540': [['a', 'rights']],
  '600 610 611 630 650 653 655': [['a', 'subject'], ...SUBDIVISIONS],
  '648': [['a', 'temporal']],
  '651': [['a', 'spatial'], ...SUBDIVISIONS],
  '662 752': [
    ['c', 'county'],
    ['df', 'spatial'],
  ],
  '856': [['u', 'references']],
});

const UNIMARC = rules({
  '001': [['_', 'identifier']],
  '010': [['a', 'identifier', 'ISBN']],
  '200': [['+ae', 'title']],
  '210 214': [
    ['c', 'publisher'],
    ['d', 'published'],
  ],
  '300': [['a', 'description']],
  '330': [['a', 'abstract']],
  '606 610': [
    ['ax', 'subject'],
    ['y', 'spatial'],
    ['z', 'temporal'],
  ],
  '607': [
    ['ay', 'spatial'],
    ['x', 'subject'],
    ['z', 'temporal'],
  ],
  '700 701 702 710 711 712': [['+ab', 'creator']],
  '856': [['u', 'references']],
});

/** MARC21's coded co-ordinates and years. */
const CODED = new Map([
  ['034', readCoordinates],
  ['045', readYears],
]);

/** MARC21's field for the resolution of co-ordinates. */
const RESOLUTION = '343';

export interface MarcOptions {
  readonly unimarc?: boolean;
  /** For a record that is in neither UTF-8 nor MARC-8. */
  readonly charset?: string;
}

/** @throws MarcError when the bytes are not a whole record. */
export function readMarc(bytes: Buffer, { unimarc, charset }: MarcOptions = {}): Partial<HeritageRecord> {
  const table = unimarc ? UNIMARC : MARC21;
  const wanted = (tag: string): boolean =>
    table.has(tag) || (!unimarc && (CODED.has(tag) || tag === RESOLUTION));
  return readFields(readIso2709(bytes, wanted, charset), table);
}

export function readMarcXml(record: XmlElement): Partial<HeritageRecord> {
  const fields = select(record, '*').map((field) => ({
    tag: attribute(field, 'tag') ?? '',
    indicators: attribute(field, 'ind1') ?? '',
    subfields:
      field.name === 'controlfield'
        ? [`_${rawText(field)}`]
        : select(field, 'subfield').map(
            (subfield) => (attribute(subfield, 'code') ?? ' ') + rawText(subfield),
          ),
  }));
  return readFields(fields, MARC21);
}

function readFields(fields: readonly MarcField[], table: Rules): Partial<HeritageRecord> {
  const statements: Statement[] = [];
  for (const field of fields) {
    const coded = CODED.get(field.tag)?.(field);
    if (coded) statements.push(coded);
    for (const [codes, name, scheme] of table.get(field.tag) ?? []) {
      const values = valuesOf(field, codes);
      for (const value of codes.startsWith('+') ? [values.join(' ')] : values) {
        statements.push({ name, scheme, value: VERBATIM.has(name) ? value : withoutPunctuation(value) });
      }
    }
  }
  const record = readStatements(statements);
  const precision = record.location && precisionIn(fields);
  return record.location && precision ? { ...record, location: { ...record.location, precision } } : record;
}

function precisionIn(fields: readonly MarcField[]): number | undefined {
  const field = fields.find(({ tag }) => tag === RESOLUTION);
  if (!field || !/^met(er|re)s/i.test(valuesOf(field, 'b').join())) return undefined;
  const metres = Math.max(...valuesOf(field, 'cd').map(parseFloat));
  return metres > 0 && Number.isFinite(metres) ? metres : undefined;
}

const VERBATIM = new Set(['identifier', 'references', 'abstract', 'description', 'rights', 'source']);

function valuesOf({ subfields }: MarcField, codes: string): string[] {
  const values = [];
  for (const subfield of subfields) {
    if (codes.includes(subfield.charAt(0))) values.push(clean(subfield.slice(1)));
  }
  return values;
}

/** U+0098 and U+009C, among other controls, mark off the words that filing ignores. */
function clean(text: string): string {
  return (
    /[^ -~]/.test(text)
      ? text
          .replace(/\s/g, ' ')
          .replace(/\p{Cc}/gu, '')
          .normalize()
      : text
  ).trim();
}

/** Cataloguers end a subfield with the mark that leads to the next. The stop after an initial stays. */
function withoutPunctuation(text: string): string {
  return text.replace(/[/:;,=]$|(?<=[\p{Ll}\d)\]]{3})\.$/u, '').trimEnd();
}

function readCoordinates(field: MarcField): Statement {
  const [minX = NaN, maxX = minX, maxY = NaN, minY = maxY] = ['d', 'e', 'f', 'g'].map((code) =>
    valuesOf(field, code).map(degrees).at(0),
  );
  if (Number.isNaN(minX + maxY)) return { name: 'spatial', value: '' };
  const value =
    minX === maxX && minY === maxY
      ? writePoint({ longitude: minX, latitude: minY })
      : writeBox({ minX, minY, maxX, maxY, crs: 'WGS84' });
  return { name: 'spatial', value };
}

/** Reads "W0014930", "W001.825" and "-1.825". */
function degrees(text: string): number {
  const [, side = '', number = 'NaN'] = /^([NSEW+-]?)(\d+(?:\.\d+)?)$/.exec(text) ?? [];
  const [, whole = number, minutes = 0, seconds = 0] =
    /^(\d{3})(\d\d(?:\.\d+$)?)(\d\d(?:\.\d+)?)?$/.exec(number) ?? [];
  return (/[SW-]/.test(side) ? -1 : 1) * (Number(whole) + Number(minutes) / 60 + Number(seconds) / 3600);
}

/** Subfield b is "c" for BC or "d" for AD, and then the year. Subfield c is a year before 9999 BC. */
function readYears(field: MarcField): Statement {
  const years = [
    ...valuesOf(field, 'c').map((year) => -Number(year)),
    ...valuesOf(field, 'b').map((date) => Number(date.slice(1, 5)) * (date.startsWith('c') ? -1 : 1)),
  ];
  return { name: 'temporal', value: writePeriod({ from: years[0], to: years.at(-1) }) };
}
