import { withBoxOnly } from '../../../core/box-only.ts';
import { UNKNOWN } from '../../../core/columns/cell-text.ts';
import type { DrawnFootprint } from '../../../core/columns/geometry-footprint.ts';
import { centreOf, type Box } from '../../../core/geo/box.ts';
import { crsNamed } from '../../../core/geo/crs.ts';
import { locate, locateGridRef, type Location } from '../../../core/geo/location.ts';
import {
  parseGrade,
  PLACE_KINDS,
  webAddress,
  type Field,
  type HeritageRecord,
  type Image,
  type PlaceKind,
  type PlaceName,
} from '../../../core/record.ts';
import { parseIsoDate } from '../../../core/time/iso-date.ts';
import { standardPeriods, type Periods } from '../../../core/time/periods.ts';
import { parseYear, spanOf, type YearSpan } from '../../../core/time/years.ts';
import { coverageOf, footprintOf, type WrittenPeriod } from '../dataset-extent.ts';
import { drawnFootprint, type DrawnShape } from '../drawn-extent.ts';
import { looksLikeWkt, readWkt } from '../wkt.ts';
import { partsOf, readBoxes, readPeriod, readPoint, type Parts } from './dcmi-values.ts';
import { labelOf, type Statement } from './statement.ts';

/** Other names that providers give to Dublin Core's elements and to co-ordinates. */
const SYNONYMS = new Map(
  Object.entries({
    identifier: 'id uid localnumber localcontrolnumber',
    title: 'name sitename',
    abstract: 'summary',
    subject: 'what monumenttype sitetype',
    creator: 'author contributor publisher who',
    temporal: 'period when',
    spatial: 'place where',
    references: 'url uri link',
    rights: 'license accessrights',
    easting: 'eastings x xcoord',
    northing: 'northings y ycoord',
    longitude: 'lon long',
    latitude: 'lat',
    gridref: 'ngr gridreference',
  }).flatMap(([name, others]) => others.split(' ').map((other) => [other, name])),
);

/** The statements that may hold an outline as WKT. */
const DRAWN = /^(geometry|geom|wkt|aswkt|spatial|coverage)$/;

const FINER_THAN_YEARS = /^\d{4}-\d\d/;

/** Only the first of each is used. */
const SINGLE = new Set(
  'title abstract type rights grade listed modified submitted srs easting northing longitude latitude gridref'.split(
    ' ',
  ),
);

/**
 * A record from its statements. What has no place in it is kept among `fields`.
 * @param periods tells a period from a place, where a statement says only "coverage".
 */
export function readStatements(
  statements: readonly Statement[],
  periods = standardPeriods,
): Partial<HeritageRecord> {
  const draft = new Draft(periods);
  for (const statement of statements) if (statement.value !== '') draft.add(statement);
  return draft.finish();
}

class Draft {
  readonly #known: Periods;
  readonly #single = new Map<string, string>();
  readonly #ids: Statement[] = [];
  readonly #descriptions: string[] = [];
  readonly #types: string[] = [];
  readonly #periods: string[] = [];
  readonly #spans: YearSpan[] = [];
  readonly #places = new Map<string, PlaceName>();
  readonly #people: string[] = [];
  readonly #images: Image[] = [];
  readonly #sources: string[] = [];
  readonly #fields: Field[] = [];
  readonly #shapes: DrawnShape[] = [];
  readonly #boxes: Box[] = [];
  readonly #runs: WrittenPeriod[] = [];
  #url?: string;
  #location?: Location;

  constructor(known: Periods) {
    this.#known = known;
  }

  add(statement: Statement): void {
    const { value } = statement;
    const written = statement.name.toLowerCase().replace(/[\s_-]/g, '');
    const scheme = statement.scheme?.toLowerCase();
    // A grade is a kind of type, and a listing a kind of date.
    const refined = (written === 'type' || written === 'date') && scheme && SINGLE.has(scheme);
    const name = refined ? scheme : (SYNONYMS.get(written) ?? written);

    if (SINGLE.has(name) && !this.#single.has(name)) this.#single.set(name, value);
    else if (DRAWN.test(name) && looksLikeWkt(value)) this.#shapes.push(readWkt(value));
    else if (name === 'identifier') this.#ids.push(statement);
    else if (name === 'description') this.#descriptions.push(value);
    else if (name === 'subject') this.#types.push(value);
    else if (name === 'creator') this.#people.push(value);
    else if (name === 'source') this.#sources.push(value);
    else if (name === 'temporal' || name === 'spatial') this.#addCoverage(value, scheme, name);
    else if (name === 'coverage') this.#addCoverage(value, scheme, scheme);
    else if (/^(county|district|parish|locality)$/.test(name)) this.#addCoverage(value, name, 'spatial');
    else if (name === 'relation' && scheme === 'image') this.#images.push({ url: value });
    else if (name === 'references' && !this.#url && webAddress(value)) this.#url = value;
    else if (name === 'field' && statement.scheme) this.#fields.push({ name: statement.scheme, value });
    else this.#fields.push({ name: labelOf(statement), value });
  }

  finish(): Partial<HeritageRecord> {
    const one = (name: string): string | undefined => this.#single.get(name);
    const day = (name: string): string | undefined =>
      this.#single.has(name) ? parseIsoDate(one(name) ?? '') : undefined;
    const summary = one('abstract') ?? this.#descriptions.shift();
    const [grade, ids] = [one('grade'), this.#ids];
    const id = ids.find(({ scheme, value }) => !scheme && !webAddress(value)) ?? ids[0];
    const others = ids.filter((other) => other !== id && !isLink(other));
    const dates = { lastRevision: day('modified'), ingest: day('submitted'), ...coverageOf(this.#runs) };
    const drawn: DrawnFootprint = this.#shapes.length > 0 ? drawnFootprint(this.#shapes) : {};
    const several = this.#boxes.length > 1 && !drawn.geometry ? footprintOf(this.#boxes) : {};
    const bounds = drawn.geometry ? drawn.bounds : (several.bounds ?? this.#boxes[0] ?? drawn.bounds);
    const record = {
      entity: entityOf(one('type')),
      title: one('title'),
      summary,
      description: unlessEmpty(this.#descriptions)?.join('\n\n'),
      types: this.#types,
      periods: this.#periods,
      spans: this.#spans,
      places: [...this.#places.values()],
      people: this.#people,
      grade: grade === undefined ? undefined : parseGrade(grade),
      listed: day('listed'),
      dates: (dates.coverage ?? dates.lastRevision ?? dates.ingest) ? dates : undefined,
      location:
        this.#location ??
        this.#coordinates() ??
        drawn.location ??
        several.location ??
        (bounds && locate(centreOf(bounds), bounds.crs)),
      bounds,
      boxes: several.boxes,
      geometry: drawn.geometry,
      url: this.#url ?? ids.find(isLink)?.value,
      images: unlessEmpty(this.#images),
      rights: one('rights'),
      identifiers: unlessEmpty(others.map(({ scheme = 'identifier', value }) => ({ name: scheme, value }))),
      sources: unlessEmpty(this.#sources),
      fields: unlessEmpty(this.#fields),
    };
    // Spreading the uid into the literal above doubled the time that a MARC record takes to read.
    return withBoxOnly(id ? Object.assign(record, { uid: id.value }) : record, drawn.fault);
  }

  /** @param aspect "temporal" or "spatial", where the statement says which. */
  #addCoverage(value: string, scheme: string | undefined, aspect: string | undefined): void {
    const kind = PLACE_KINDS.find((known) => known.toLowerCase() === scheme);
    const parts = partsOf(value);
    if (kind) this.#addPlace(kind, value);
    else if (parts) this.#addEncoded(parts);
    else if (scheme === 'period') this.#periods.push(value);
    else this.#addPlain(value, aspect);
  }

  #addPlain(value: string, aspect: string | undefined): void {
    const span = aspect === 'spatial' ? undefined : statedYears(value);
    const square = aspect !== 'temporal' && /\d\d/.test(value) ? locateGridRef(value) : undefined;
    if (span) this.#spans.push(span);
    else if (aspect === 'temporal') this.#periods.push(value);
    else if (aspect !== 'spatial' && this.#namesPeriod(value)) this.#periods.push(value);
    else if (square) this.#location ??= square;
    else if (!UNKNOWN.test(value)) this.#addPlace('LOCALITY', value);
  }

  #addEncoded(parts: Parts): void {
    const name = parts.get('name');
    if (parts.has('start') || parts.has('end')) {
      const [start, end] = [parts.get('start'), parts.get('end')];
      const span = readPeriod(parts);
      if ([start, end].some((time = '') => FINER_THAN_YEARS.test(time))) this.#runs.push([start, end]);
      if (span) this.#spans.push(span);
      if (name) this.#periods.push(name);
    } else {
      this.#location ??= readPoint(parts);
      this.#boxes.push(...readBoxes(parts));
      if (name) this.#addPlace('LOCALITY', name);
    }
  }

  /** MARC repeats a place under each subject. */
  #addPlace(kind: PlaceKind, name: string): void {
    this.#places.set(kind + name, { kind, name });
  }

  #namesPeriod(value: string): boolean {
    return Boolean(this.#known.find(value)) || this.#known.spansOf(value).length > 0;
  }

  #coordinates(): Location | undefined {
    const pair = (x: string, y: string): [number, number] => [
      Number(this.#single.get(x)),
      Number(this.#single.get(y)),
    ];
    const [srs, gridRef] = [this.#single.get('srs'), this.#single.get('gridref')];
    const crs = srs === undefined ? 'BRITISH_GRID' : crsNamed(srs);
    return (
      (crs && locate(pair('easting', 'northing'), crs)) ??
      locate(pair('longitude', 'latitude'), 'WGS84') ??
      (gridRef === undefined ? undefined : locateGridRef(gridRef))
    );
  }
}

/** Reads "1850", "1066-1540", "800 BC to AD 43" or "2500-1500 BC". */
function statedYears(value: string): YearSpan | undefined {
  if (value.length > 40 || /^c\d\d?$/i.test(value)) return undefined;
  const [first = '', last = first, ...more] = value.split(/\s(?:to|-)\s|(?<=\w)-|[–/]/);
  const era = /[a-z]/i.test(first) ? '' : (/BCE?$/i.exec(last)?.[0] ?? '');
  const [from, to] = [parseYear(first + era), parseYear(last)];
  if (from === undefined || to === undefined || more.length > 0) return undefined;
  // "1939-45" leaves out its century, and is not to be read as starting in AD 45.
  return to > 0 && to < 100 && from > 1000 ? spanOf(from, from - (from % 100) + to) : spanOf(from, to);
}

function isLink({ scheme, value }: Statement): boolean {
  return !scheme && webAddress(value) !== undefined;
}

/** The DCMI type vocabulary is often written as addresses. */
function entityOf(type: string | undefined): string | undefined {
  return type?.replace(/^https?:\/\/purl\.org\/dc\/dcmitype\//, '');
}

function unlessEmpty<T>(values: T[]): T[] | undefined {
  return values.length > 0 ? values : undefined;
}
