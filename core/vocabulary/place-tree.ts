import type { MultiPolygon } from 'geojson';
import { pointInside } from '../geo/point-inside.ts';
import { polygonShape, touches } from '../geo/shape.ts';
import type { PlaceEntry } from './place-entry.ts';
import { placeKey } from '../text/place-key.ts';

export interface PlaceNode {
  /** The first is the one that is shown: its latest ONS code, if it has one. */
  ids: [string, ...string[]];
  readonly kind: PlaceEntry['kind'];
  name: string;
  /** Every name that a file gives it: Shepway became Folkestone and Hythe, and kept its code. */
  readonly names: Set<string>;
  parent?: PlaceNode;
  /** Counties besides its parent that a file puts a district in, such as the former Avon. */
  readonly alsoIn: string[];
  boundary?: MultiPolygon;
  /** False for an abolished area that only a boundary file remembers. */
  current: boolean;
}

/** ONS codes of unitary authorities, Welsh principal areas and Scottish council areas. */
const UNITARY = /^(E06|W06|S12)/;
/** The counties that have no council, by the codes of their boroughs. ONS's file of counties has only the boroughs. */
const METROPOLITAN: readonly (readonly [RegExp, string])[] = [
  [/^E09/, 'Greater London'],
  [/^E080000(0[1-9]|10)$/, 'Greater Manchester'],
  [/^E0800001[1-5]$/, 'Merseyside'],
  [/^E080000(1[6-9]|3[89])$/, 'South Yorkshire'],
  [/^E080000(2[0-4]|37)$/, 'Tyne and Wear'],
  [/^E080000(2[5-9]|3[01])$/, 'West Midlands'],
  [/^E0800003[2-6]$/, 'West Yorkshire'],
];

/** Joins what several files, or several years of one file, say of each place. */
export function placeTree(entries: readonly PlaceEntry[]): PlaceNode[] {
  const byKey = new Map<string, PlaceNode>();
  const all = (): PlaceNode[] => [...new Set(byKey.values())];

  function add(entry: PlaceEntry): PlaceNode {
    const { kind, name, code, boundary, until } = entry;
    const holder = holderOf(entry);
    const parent = holder && add(holder);
    const slug = placeKey(name).replaceAll(' ', '-');
    const national = `${kind.toLowerCase()}:${slug}`;
    const local = parent ? `${parent.ids.at(-1) ?? ''}:${slug}` : national;
    // No two councils share a name, but two parishes of one district can.
    const own = kind === 'PARISH' ? (code ?? local) : code ? national : local;
    const known = byKey.get(code ?? own) ?? byKey.get(own) ?? byKey.get(national);
    const node = known ?? { ids: [own], kind, name, names: new Set(), alsoIn: [], current: false };
    for (const key of [own, code ?? own]) byKey.set(key, node);
    if (boundary && placeKey(name) !== placeKey(node.name)) node.name = name;
    node.names.add(name);
    if (!byKey.has(local)) byKey.set(local, node);
    if (code && !node.ids.includes(code)) node.ids = [code, ...node.ids];
    node.parent ??= parent;
    if (parent?.kind === 'COUNTY' && parent !== node.parent && !node.alsoIn.includes(parent.name)) {
      node.alsoIn.push(parent.name);
    }
    node.boundary = boundary ?? node.boundary;
    node.current ||= until === undefined;
    return node;
  }

  // Older areas go first, for newer ones to replace; bare names go last, to join the places that have codes.
  const isBare = ({ kind, code }: PlaceEntry): boolean => kind !== 'COUNTY' && !code;
  const counties = entries.filter(({ code, kind }) => kind === 'COUNTY' && !code);
  const coded = entries.filter(({ code }) => code).sort((a, b) => (a.until ?? 9999) - (b.until ?? 9999));
  [...counties, ...coded].forEach(add);
  findParents(all(), 'DISTRICT', 'COUNTY');
  findParents(all(), 'PARISH', 'DISTRICT');
  entries.filter(isBare).forEach(add);
  return all();
}

function holderOf({ name, code = '', within, boundary, until }: PlaceEntry): PlaceEntry | undefined {
  if (UNITARY.test(code)) return { kind: 'COUNTY', name, boundary, until };
  const [, county] = METROPOLITAN.find(([codes]) => codes.test(code)) ?? [];
  const isStated = county === undefined || within?.name === county;
  return isStated ? within : { kind: 'COUNTY', name: county };
}

/** Boundary files do not say what holds what, but a point inside an area does. */
function findParents(
  nodes: readonly PlaceNode[],
  kind: PlaceNode['kind'],
  holderKind: PlaceNode['kind'],
): void {
  const holders = nodes
    .filter((node) => node.kind === holderKind)
    .sort((a, b) => Number(b.current) - Number(a.current))
    .map((node) => ({ node, shape: node.boundary && polygonShape(node.boundary) }));
  for (const node of nodes) {
    if (node.kind !== kind || node.parent || !node.boundary) continue;
    const [longitude, latitude] = pointInside(node.boundary);
    const location = { longitude, latitude };
    node.parent = holders.find(({ shape }) => shape && touches({ location }, shape))?.node;
  }
}
