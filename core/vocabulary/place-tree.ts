import type { MultiPolygon } from 'geojson';
import { polygonShape, touches, turf } from '../geo/shape.ts';
import type { PlaceEntry } from './gazetteer.ts';
import { placeKey } from './place-key.ts';

export interface PlaceNode {
  /** The first is the one that is shown: its ONS code, if it has one. */
  ids: [string, ...string[]];
  readonly kind: PlaceEntry['kind'];
  readonly name: string;
  parent?: PlaceNode;
  boundary?: MultiPolygon;
  until?: number;
  /** False for an abolished area that only a boundary file remembers. */
  current: boolean;
}

/** ONS codes of unitary authorities, Welsh principal areas and Scottish council areas. */
const UNITARY = /^(E06|W06|S12)/;
const LONDON_BOROUGH = /^E09/;

/** Joins what several files say of each place. Counties are joined by name, and others by code. */
export function placeTree(entries: readonly PlaceEntry[]): PlaceNode[] {
  const nodes = new Map<string, PlaceNode>();

  function add(entry: PlaceEntry): PlaceNode {
    const { kind, name, code, boundary, until } = entry;
    const holder = holderOf(entry);
    const parent = holder && add(holder);
    const path = `${parent?.ids.at(-1) ?? kind.toLowerCase()}:${placeKey(name).replaceAll(' ', '-')}`;
    const id = kind === 'COUNTY' ? path : (code ?? path);
    const node = nodes.get(id) ?? { ids: [id], kind, name, current: false };
    nodes.set(id, node);
    if (code !== undefined && !node.ids.includes(code)) node.ids = [code, ...node.ids];
    node.parent ??= parent;
    node.current ||= until === undefined;
    if (boundary && (!node.boundary || (until ?? Infinity) > (node.until ?? Infinity))) {
      Object.assign(node, { boundary, until });
    }
    return node;
  }

  // Those with codes go first, so that a list of bare names adds nothing that is already known.
  const known = new Set<string>();
  const nameKey = ({ kind, name }: Pick<PlaceEntry, 'kind' | 'name'>, holder = ''): string =>
    `${kind} ${placeKey(name)} ${placeKey(holder)}`;
  const isBare = ({ kind, code, boundary }: PlaceEntry): boolean => kind !== 'COUNTY' && !code && !boundary;
  for (const entry of entries) if (!isBare(entry)) add(entry);
  const all = [...nodes.values()];
  findParents(all, 'DISTRICT', 'COUNTY');
  findParents(all, 'PARISH', 'DISTRICT');
  for (const node of all) known.add(nameKey(node, node.parent?.name));
  for (const entry of entries)
    if (isBare(entry) && !known.has(nameKey(entry, entry.within?.name))) add(entry);
  return [...nodes.values()];
}

function holderOf({ name, code = '', within, boundary, until }: PlaceEntry): PlaceEntry | undefined {
  if (UNITARY.test(code)) return { kind: 'COUNTY', name, boundary, until };
  return LONDON_BOROUGH.test(code) ? { kind: 'COUNTY', name: 'Greater London' } : within;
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
    const [longitude = 0, latitude = 0] = turf().pointOnFeature(node.boundary).geometry.coordinates;
    const location = { longitude, latitude };
    node.parent = holders.find(({ shape }) => shape && touches({ location }, shape))?.node;
  }
}
