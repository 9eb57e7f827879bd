// Searches that test a provider: some that should find records, and some that should find none.
import { outlineOf, padded } from '../../../core/geo/box.ts';
import { convert } from '../../../core/geo/crs.ts';
import { locate, positionIn } from '../../../core/geo/location.ts';
import type { Position } from '../../../core/geo/position.ts';
import { boxParts } from '../../../core/geo/footprint.ts';
import { packGeometry } from '../../../core/geo/geometry.ts';
import { areaShape, polygonShape, type Shape } from '../../../core/geo/shape.ts';
import { quote } from '../../../core/input-error.ts';
import { textsOf } from '../../../core/query/matcher.ts';
import { EVERYTHING, type Criterion, type Query, type TextField } from '../../../core/query/query.ts';
import { makeRecord, type HeritageRecord } from '../../../core/record.ts';
import type { Vocabulary } from '../../../core/vocabulary/vocabulary.ts';
import type { Capabilities } from '../../../providers/provider.ts';

const TEXT_FIELDS: readonly TextField[] = ['any', 'title', 'what', 'type', 'place', 'who'];

/** Less than the 110 m between OSGB36 and WGS84, so that a search on the wrong datum misses. */
const REACH = 100;

/** Between them, these find something in most catalogues of monuments, buildings, finds or marine data. */
const LIKELY_WORDS = [
  'barrow',
  'church',
  'castle',
  'house',
  'roman',
  'coin',
  'wreck',
  'survey',
  'site',
  'the',
];

const NONSENSE = 'Zqxjkvw';

/** A record that no provider holds, out in the North Sea. Searches that would find it should find nothing. */
export const DECOY = makeRecord({
  uid: '987654321',
  title: NONSENSE,
  types: [NONSENSE],
  periods: ['Lower Palaeolithic'],
  spans: [{ from: 2901, to: 2902 }],
  places: (['COUNTY', 'DISTRICT', 'PARISH'] as const).map((kind) => ({ kind, name: NONSENSE })),
  people: [NONSENSE],
  grade: 'DC',
  listed: '1901-02-03',
  dates: { lastRevision: '1901-02-03' },
  location: locate([612_345, 912_345], 'BRITISH_GRID'),
});

/** Searches that a provider will take and that are likely to find records: for `text` alone, if it is given. */
export function broadSearches(capabilities: Capabilities, text?: string): { name: string; query: Query }[] {
  const byWords = (text === undefined ? LIKELY_WORDS : [text]).flatMap((word) => {
    const [offer] = (['any', 'title'] as const).flatMap(
      (field) => capabilities.offer({ kind: 'text', field, match: 'ALL', text: word }) ?? [],
    );
    return offer ? [{ name: quote(word), query: offer.send }] : [];
  });
  const searches = text === undefined ? [{ name: 'everything', query: EVERYTHING }, ...byWords] : byWords;
  return searches.filter(({ query }) => capabilities.accepts(query));
}

/** A criterion of every kind that a record has the makings of. Each should find it. */
export function probesFor(record: HeritageRecord, { thesaurus, periods }: Vocabulary): Criterion[] {
  const { uid, grade, listed, dates, location } = record;
  const [type] = record.types;
  const years = record.spans.find(({ from, to }) => from !== undefined && to !== undefined);
  const period = record.periods.map((name) => periods.find(name)).find((found) => found?.years);
  const centre = location && positionIn(location, 'BRITISH_GRID');
  const reach = (location?.precision ?? 0) > 10 ? REACH + (location?.precision ?? 0) : REACH;

  const probes: (Criterion | undefined | '')[] = [
    ...TEXT_FIELDS.map((field) => textProbe(record, field)),
    { kind: 'uid', uid },
    ...(centre ? shapesAround(centre, reach) : []).map((shape): Criterion => ({
      kind: 'area',
      shape,
      relation: 'OVERLAPS',
    })),
    ...record.places.map(({ kind, name }): Criterion | undefined =>
      kind === 'LOCALITY' ? undefined : { kind: 'admin', level: kind, name },
    ),
    type && thesaurus.lenientCriterion([type]),
    grade && { kind: 'grade', grade },
    period?.years && { kind: 'years', years: period.years, relation: 'OVERLAPS', period: period.name },
    years && { kind: 'years', years, relation: 'OVERLAPS' },
    listed && { kind: 'listed', year: Number(listed.slice(0, 4)) },
    dates?.lastRevision && {
      kind: 'date',
      target: 'LAST_REVISION',
      operator: 'EQUALS',
      date: dates.lastRevision,
    },
  ];
  return probes.filter((probe) => probe !== undefined && probe !== '');
}

/** A plain word that stands alone, and is too long to be a stop word: one that every catalogue indexes alike. */
function textProbe(record: HeritageRecord, field: TextField): Criterion | undefined {
  const text = /(?<!\S)[a-z]{5,}(?!\S)/i.exec(textsOf(record, field).join(' '))?.[0];
  return text === undefined ? undefined : { kind: 'text', field, match: 'ALL', text };
}

function shapesAround(centre: Position, metres: number): Shape[] {
  const [x, y] = centre;
  const box = padded({ minX: x, minY: y, maxX: x, maxY: y, crs: 'BRITISH_GRID' } as const, metres);
  const corners = outlineOf(box, 1).map((corner) => [...convert(corner, 'BRITISH_GRID', 'WGS84')]);
  const polygon = polygonShape({
    type: 'MultiPolygon',
    coordinates: [[[...corners, ...corners.slice(0, 1)]]],
  });
  const area = areaShape(packGeometry(boxParts(box), 'BRITISH_GRID'));
  return [{ type: 'circle', centre, metres }, { type: 'box', box }, ...(polygon ? [polygon] : []), area];
}
