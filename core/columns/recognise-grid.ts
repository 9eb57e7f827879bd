// Works out which system a table's metres are in. The British and Irish grids use the same numbers for different
// places, so this weighs the evidence from the strongest to the weakest, and says when none of it decides.
import { convert, CRS_TITLES, EPSG_CODES, isInDegrees, type Crs } from '../geo/crs.ts';
import { islandAt, type Island } from '../geo/land.ts';
import { isNearBritain, isPlausible } from '../geo/location.ts';
import type { Position } from '../geo/position.ts';
import { fromMercator } from '../geo/web-mercator.ts';
import type { GridEvidence, Projected } from './column-mapping.ts';
import { nameWords } from './column-names.ts';

/** What one row says of where it is. */
export interface Sighting {
  readonly metres: Position;
  /** The same place in WGS84, from its grid reference, its degrees or its geometry. */
  readonly elsewhere?: Position;
  /** The island of the county that it names. */
  readonly island?: Island;
}

export interface GridClues {
  readonly sightings: readonly Sighting[];
  /** The name of the column that holds the eastings, or the WKT. */
  readonly heading: string;
  /** The system that the file gives for its geometry. */
  readonly declared?: Crs;
  readonly hasTownlands: boolean;
  /** The rows are wrecks or the like, so that being on land is nothing in a system's favour. */
  readonly isMaritime: boolean;
}

export interface GridFinding {
  readonly grid: Projected;
  readonly evidence: GridEvidence;
  /** For a finding that could be wrong: why it was made, and how to overrule it. */
  readonly note?: string;
}

const SYSTEMS = ['BRITISH_GRID', 'IRISH_GRID', 'IRISH_TM', 'WEB_MERCATOR'] as const;
/** Two positions of one site are within this many degrees of each other. */
export const SAME_SITE = 0.1;
/** The share of a table that a system must put on land to be believed, as a few rows are mistyped or offshore. */
const MOSTLY = 0.8;
/** The share of a table by which one system must beat another. */
const CLEAR_LEAD = 0.1;
/** England ends here in Web Mercator. Greater eastings with such northings are more likely to be UTM. */
const MERCATOR_EAST = 200_000;
/** Irish Transverse Mercator has false origins beyond the Irish Grid's, so that no place is on both. */
const ITM_CORNER = [400_000, 500_000] as const;
/** Five figures each way reach no further than Scilly. */
const FIVE_FIGURES = 100_000;

export function recogniseGrid(clues: GridClues): GridFinding {
  const sightings = clues.sightings.filter(
    ({ metres }) => isPlausible(metres, 'BRITISH_GRID') || isMercator(metres),
  );
  const usable = { ...clues, sightings };
  return bySecondPosition(usable) ?? byLabel(usable) ?? bySize(usable) ?? byPlaces(usable) ?? byLand(usable);
}

function bySecondPosition({ sightings }: GridClues): GridFinding | undefined {
  const paired = sightings.filter(({ elsewhere }) => elsewhere);
  const grid = SYSTEMS.find((system) => shareOf(paired, (sighting) => agrees(sighting, system)) >= 0.5);
  return grid && { grid, evidence: 'second position' };
}

function agrees({ metres, elsewhere: [x, y] = [NaN, NaN] }: Sighting, system: Projected): boolean {
  if (!isPlausible(metres, system)) return false;
  const [longitude, latitude] = convert(metres, system, 'WGS84');
  return Math.hypot(longitude - x, latitude - y) < SAME_SITE;
}

/** A column's own name comes before what the file says of its geometry. */
function byLabel({ heading, declared, sightings }: GridClues): GridFinding | undefined {
  const name = nameWords(heading).join(' ');
  const evidence = 'column name';
  if (/\bitm|itm\b|2157/.test(name)) return { grid: 'IRISH_TM', evidence };
  if (/irish|\big(\b|[enxy])|[enxy]ig\b|(east|north)ingig|2990\d/.test(name))
    return { grid: irishSystem(sightings), evidence };
  if (/mercator|3857/.test(name)) return { grid: 'WEB_MERCATOR', evidence };
  if (/bng|osgb|british|27700/.test(name)) return { grid: 'BRITISH_GRID', evidence };
  // A web map's export is in Web Mercator, whatever grid its columns were surveyed on.
  if (!declared || isInDegrees(declared) || declared === 'WEB_MERCATOR') return undefined;
  return { grid: declared, evidence: 'stated' };
}

function bySize({ sightings }: GridClues): GridFinding | undefined {
  if (sightings.length === 0) return { grid: 'BRITISH_GRID', evidence: 'none' };
  if (shareOf(sightings, ({ metres }) => isMercator(metres)) > 0.5)
    return { grid: 'WEB_MERCATOR', evidence: 'size' };
  if (shareOf(sightings, ({ metres }) => Math.max(...metres) < FIVE_FIGURES) <= 0.95) return undefined;
  if (sightings.some(({ island }) => island === 'Ireland')) return undefined;
  const note =
    'The co-ordinates are so small that they fall on or around Scilly. If they are the figures of grid ' +
    'references, join them to their letters in one column.';
  return { grid: 'BRITISH_GRID', evidence: 'unsettled', note };
}

function byPlaces({ sightings, hasTownlands }: GridClues): GridFinding | undefined {
  const named = sightings.filter(({ island }) => island);
  const irishShare = named.length > 0 ? shareOf(named, ({ island }) => island === 'Ireland') : undefined;
  if (irishShare === undefined && !hasTownlands) return undefined;
  const irish = irishSystem(sightings);
  if (irishShare !== undefined && irishShare <= 0.5) {
    const isBelied =
      landShare(named, 'BRITISH_GRID') < 1 - MOSTLY && irishShare > 0 && landShare(named, irish) >= MOSTLY;
    if (isBelied) return undefined;
    const note =
      'The table names counties in both Britain and Ireland, but every row was read as British National Grid. ' +
      'If the Irish rows are on an Irish grid, publish them apart, or give every row a latitude and longitude.';
    const isMixed = named.some((row) => row.island === 'Ireland' && landShare([row], irishSystem([row])) > 0);
    return { grid: 'BRITISH_GRID', evidence: 'counties', note: isMixed ? note : undefined };
  }
  // The British Grid reaches over Ireland too, and tables of the whole United Kingdom use it there.
  const grid =
    landShare(sightings, 'BRITISH_GRID', 'Ireland') > landShare(sightings, irish) ? 'BRITISH_GRID' : irish;
  const other = grid === irish ? 'BRITISH_GRID' : irish;
  const note = `The table's places are Irish, so its co-ordinates were read as ${CRS_TITLES[grid]}. ${advice(other)}`;
  return { grid, evidence: 'counties', note };
}

function byLand({ sightings, isMaritime }: GridClues): GridFinding {
  const irish = irishSystem(sightings);
  const [inBritain, inIreland] = [landShare(sightings, 'BRITISH_GRID'), landShare(sightings, irish)];
  if (inIreland < MOSTLY || inBritain >= inIreland + CLEAR_LEAD)
    return { grid: 'BRITISH_GRID', evidence: inBritain >= MOSTLY ? 'land' : 'none' };
  if (inIreland >= inBritain + CLEAR_LEAD && inBritain < MOSTLY && !isMaritime) {
    const note =
      `The co-ordinates were read as ${CRS_TITLES[irish]}, which puts them on land in Ireland. On the British ` +
      `National Grid, ${Math.round((1 - inBritain) * 100)}% would be off Britain's coast. ${advice('BRITISH_GRID')}`;
    return { grid: irish, evidence: 'land', note };
  }
  const note =
    `The co-ordinates would fit Ireland as ${CRS_TITLES[irish]}, and nothing in the table settles which grid ` +
    `they are on. They were read as British National Grid. ${advice(irish)}`;
  return { grid: 'BRITISH_GRID', evidence: 'unsettled', note };
}

function advice(system: Projected): string {
  return `If they are ${CRS_TITLES[system]}, add --crs EPSG:${EPSG_CODES[system]}.`;
}

function irishSystem(sightings: readonly Sighting[]): Projected {
  const isItm = ({ metres: [x, y] }: Sighting): boolean => x > ITM_CORNER[0] && y > ITM_CORNER[1];
  return shareOf(sightings, isItm) > 0.5 ? 'IRISH_TM' : 'IRISH_GRID';
}

function isMercator(metres: Position): boolean {
  return metres[0] < MERCATOR_EAST && isNearBritain(fromMercator(metres));
}

/** The share of the rows that a system puts on an island, which by default is the one that it was made for. */
function landShare(
  sightings: readonly Sighting[],
  system: Projected,
  island: Island = system === 'BRITISH_GRID' ? 'Britain' : 'Ireland',
): number {
  return shareOf(
    sightings,
    ({ metres }) => isPlausible(metres, system) && islandAt(convert(metres, system, 'WGS84')) === island,
  );
}

function shareOf(sightings: readonly Sighting[], test: (sighting: Sighting) => boolean): number {
  return sightings.length === 0 ? 0 : sightings.filter(test).length / sightings.length;
}
