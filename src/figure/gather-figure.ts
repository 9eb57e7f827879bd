// Collects what a search's figure shows. Its records and their numbers come from the same place as the table's.
import type { Asker } from '../../core/fair-queue.ts';
import type { Geometry } from '../../core/geo/geometry.ts';
import type { Shape } from '../../core/geo/shape.ts';
import { InputError } from '../../core/input-error.ts';
import type { Query } from '../../core/query/query.ts';
import { skipReasonOf } from '../search/fetch/result-state.ts';
import { layerColour } from '../../tiles/layer-colour.ts';
import { chooseRecords, numberedOrder } from '../export/choose-records.ts';
import { searchArea } from '../maps/search-area.ts';
import type { Filter } from '../merge/filter.ts';
import type { Merger } from '../merge/merger.ts';
import { noticesOf } from '../search/notices.ts';
import type { Snapshot } from '../search/search.ts';
import { defaultTitle, subtitleOf } from './captions.ts';
import type { FigureJob, FigureRecord } from './figure-job.ts';
import type { FigureOptions } from './figure-url.ts';

const MOST_RECORDS = 20_000;
/** Packed outlines take about five characters to a vertex, so this is some four million vertices. */
const MOST_OUTLINE_CHARACTERS = 20_000_000;
/** Where each record states rights of its own, the figure cannot print them all. */
const MOST_CREDITS = 4;
const MORE_CREDITS = 'The table gives each record’s own rights.';

export async function gatherFigure(
  merger: Merger,
  snapshot: Snapshot,
  { filter, collapse, numbered, title, ...options }: FigureOptions & { readonly filter: Filter },
  asker: Asker,
): Promise<FigureJob> {
  const { query } = snapshot.search.session;
  const order = options.order ?? (numbered ? numberedOrder(query) : undefined);
  const selection = { filter, collapse, order, outlines: true };

  const records: FigureRecord[] = [];
  const credits = snapshot.results.map(() => new Set<string>());
  let outlineCharacters = 0;
  for await (const page of await chooseRecords(merger, snapshot, selection, asker)) {
    for (const { provider, number, record } of page) {
      const { location, bounds, geometry } = record;
      records.push({ provider, number: numbered ? number : undefined, location, bounds, geometry });
      const rights = record.rights ?? snapshot.results[provider]?.source.profile.rights;
      if (rights) credits[provider]?.add(rights);
      outlineCharacters += sizeOf(geometry);
    }
    checkSize(records.length, outlineCharacters);
  }

  const providers = snapshot.results.map(({ source, state, whole, position }, index) => {
    const count = records.filter(({ provider }) => provider === index).length;
    const own = [...(credits[index] ?? [])];
    // A provider's records may all have been collapsed into another's.
    const isAccountedFor = !collapse || snapshot.results[index]?.fetched === 0;
    // It is no finding that another country's register has nothing here.
    const hasLooked = whole && skipReasonOf(state) !== 'OUTSIDE_COVERAGE';
    return {
      title: source.title,
      colour: layerColour(position),
      count,
      foundNothing: count === 0 && hasLooked && isAccountedFor && filter.admitsProvider(source.id),
      credits: own.length > MOST_CREDITS ? [...own.slice(0, MOST_CREDITS), MORE_CREDITS] : own,
    };
  });
  const excluded = excludedAreas(query);
  return {
    title: title ?? defaultTitle(query),
    subtitle: subtitleOf(query, { ...selection, order: numbered ? order : undefined }, records.length),
    date: new Date().toLocaleDateString('en-GB', { dateStyle: 'long', timeZone: 'Europe/London' }),
    notices: noticesOf(snapshot.results.filter(({ source }) => filter.admitsProvider(source.id))),
    providers,
    records,
    areas: searchArea(query).filter((shape) => !excluded.includes(shape)),
    excluded,
    staysInAreas: staysInAreas(query),
  };
}

function sizeOf(geometry: Geometry | undefined): number {
  const { points = '', lines = [], polygons = [] } = geometry ?? {};
  return [points, ...lines, ...polygons.flat()].reduce((sum, path) => sum + path.length, 0);
}

function checkSize(records: number, outlineCharacters: number): void {
  const advice = 'Narrow the search, or export it with its outlines and draw it in a GIS.';
  if (records > MOST_RECORDS) {
    const most = MOST_RECORDS.toLocaleString('en-GB');
    throw new InputError('LIMIT_EXCEEDED', `A figure shows up to ${most} records. ${advice}`);
  }
  if (outlineCharacters > MOST_OUTLINE_CHARACTERS)
    throw new InputError('LIMIT_EXCEEDED', `These outlines have too many vertices for one figure. ${advice}`);
}

function excludedAreas(query: Query): Shape[] {
  if (query.kind === 'and' || query.kind === 'or') return query.parts.flatMap(excludedAreas);
  return query.kind === 'not' ? searchArea(query.part) : [];
}

function staysInAreas(query: Query): boolean {
  if (query.kind === 'and') return query.parts.some(staysInAreas);
  if (query.kind === 'or') return query.parts.every(staysInAreas);
  return query.kind === 'area';
}
