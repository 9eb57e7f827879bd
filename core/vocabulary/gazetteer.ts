import type { MultiPolygon } from 'geojson';
import { packGeometry } from '../geo/geometry.ts';
import { polygonParts } from '../geo/parts.ts';
import { areaShape, type Shape } from '../geo/shape.ts';
import { InputError, quote } from '../input-error.ts';
import type { AdminCriterion } from '../query/query.ts';
import { PLACE_KINDS, type PlaceKind } from '../record.ts';
import { didYouMean } from '../text/did-you-mean.ts';
import { fold, tidy } from '../text/words.ts';
import { BUILT_IN_PLACES, ENGLISH_COUNTIES, WITHOUT_COUNCIL } from './built-in-places.ts';
import { ListMap } from './list-map.ts';
import type { PlaceEntry } from './place-entry.ts';
import { placeKey } from '../text/place-key.ts';
import { placeTree, type PlaceNode } from './place-tree.ts';
import { typeAhead } from './type-ahead.ts';

type Level = AdminCriterion['level'];

/** By unitary authority. Stockton-on-Tees is in two. */
const CEREMONIAL_COUNTIES = new ListMap<string, string>();
for (const [county, authorities] of Object.entries(ENGLISH_COUNTIES)) {
  for (const authority of authorities) CEREMONIAL_COUNTIES.add(placeKey(authority), county);
}

const PRESENT_COUNTIES = new Set([
  ...BUILT_IN_PLACES.map(({ name }) => placeKey(name)),
  ...CEREMONIAL_COUNTIES.keys(),
]);

export interface Place {
  readonly id: string;
  readonly name: string;
  readonly kind: PlaceKind;
  /** The id of the place that holds it. */
  readonly within?: string;
}

export interface Boundary {
  readonly name: string;
  readonly shape: Shape;
}

export interface PlaceSearch {
  readonly startsWith?: string;
  readonly kind?: PlaceKind;
  /** The id or name of a place that holds them, at any depth. */
  readonly within?: string;
  readonly first: number;
}

/** Counties, districts and parishes. A unitary authority is both a county and its one district. */
export class Gazetteer {
  /** Counties first, each kind in alphabetical order. */
  readonly #nodes: readonly PlaceNode[];
  readonly #byId = new Map<string, PlaceNode>();
  readonly #byKey = new ListMap<string, PlaceNode>();
  readonly #byName = new ListMap<string, PlaceNode>();
  readonly #children = new ListMap<PlaceNode, PlaceNode>();
  readonly #shapes = new Map<string, Shape | undefined>();
  readonly #boundaries = new Map<Level, readonly Boundary[]>();

  constructor(loaded: readonly PlaceEntry[] = []) {
    const { compare } = new Intl.Collator('en');
    this.#nodes = placeTree([...BUILT_IN_PLACES, ...loaded]).sort(
      (a, b) => PLACE_KINDS.indexOf(a.kind) - PLACE_KINDS.indexOf(b.kind) || compare(a.name, b.name),
    );
    for (const node of this.#nodes) {
      for (const id of node.ids) this.#byId.set(id, node);
      for (const name of node.names) {
        this.#byKey.add(`${node.kind} ${placeKey(name)}`, node);
        this.#byName.add(fold(name), node);
      }
      if (node.parent) this.#children.add(node.parent, node);
    }
  }

  /**
   * The criterion for a name or an id, with the boundary when one is loaded. A name that several places share
   * means them all. An unknown name is not refused, as providers know places that no file lists.
   */
  criterion(level: Level, name: string): AdminCriterion {
    const identified = this.#byId.get(name.trim());
    const nodes = identified ? [identified] : this.#named(level, name);
    const criterion = { kind: 'admin', level, name: identified?.name ?? tidy(name) } as const;
    const boundary = this.#shapeOf(nodes);
    return boundary ? { ...criterion, boundary } : criterion;
  }

  /**
   * The present places at a level that have boundaries, each with the shape that a search for its name uses.
   * A county that is only a group of others, such as Berkshire, is left out, so that no land is in two.
   */
  boundaries(level: Level): readonly Boundary[] {
    const known = this.#boundaries.get(level);
    if (known) return known;
    const isGroup = (node: PlaceNode): boolean => this.#partsOf(node).some(({ kind }) => kind === level);
    const present = this.#nodes.filter((node) => node.kind === level && node.current && !isGroup(node));
    const names = new Map(present.map(({ name }) => [placeKey(name), name]));
    const boundaries = [...names.values()].flatMap((name) => {
      const shape = this.#shapeOf(this.#named(level, name));
      return shape ? [{ name, shape }] : [];
    });
    this.#boundaries.set(level, boundaries);
    return boundaries;
  }

  /** @throws InputError when `within` is unknown. */
  search({ startsWith = '', kind, within, first }: PlaceSearch): Place[] {
    const holders = within === undefined ? undefined : this.#require(within);
    return (startsWith.trim() === '' ? this.#nodes : typeAhead(startsWith, this.#byName))
      .filter((node) => node.current && node.kind === (kind ?? node.kind))
      .filter((node) => !holders || ancestorsOf(node).some((ancestor) => holders.includes(ancestor)))
      .slice(0, first)
      .map(placeOf);
  }

  get(id: string): Place | undefined {
    const node = this.#byId.get(id);
    return node && placeOf(node);
  }

  /**
   * The counties that a place of this name may be counted in: the council's area and the ceremonial county,
   * so Swindon gives both Swindon and Wiltshire. Empty when the place or its county is unknown.
   */
  countiesOf(level: Level, name: string): string[] {
    const lists = this.#named(level, name).map((node) =>
      [node, ...ancestorsOf(node)].flatMap((place) => (place.kind === 'COUNTY' ? place.name : place.alsoIn)),
    );
    if (lists.some((list) => list.length === 0)) return [];
    const names = lists.flat();
    return [...new Set([...names, ...names.flatMap(ceremonialCountiesOf)])].sort();
  }

  /**
   * False only when a place is known to lie outside all of a provider's counties. Knowing of a Newport in
   * Essex says nothing of Pembrokeshire unless Pembrokeshire's parishes are loaded too.
   */
  mayLieIn(level: Level, name: string, counties: readonly string[]): boolean {
    const own = new Set(this.countiesOf(level, name).map(placeKey));
    if (own.size === 0) return true;
    return counties.some((county) => {
      const names = [county, ...ceremonialCountiesOf(county)];
      if (names.some((other) => own.has(placeKey(other)))) return true;
      const [node] = this.#named('COUNTY', county);
      if (level !== 'COUNTY') return !node || !this.#lists(node, level);
      // A county that is not built in, such as Avon or Clwyd, may overlap any that is.
      return [county, name].some((either) => !PRESENT_COUNTIES.has(placeKey(either)));
    });
  }

  #lists(node: PlaceNode, level: Level): boolean {
    return this.#partsOf(node).some((part) => part.kind === level || this.#lists(part, level));
  }

  #named(level: Level, name: string): readonly PlaceNode[] {
    return this.#byKey.at(`${level} ${placeKey(name)}`);
  }

  #require(idOrName: string): readonly PlaceNode[] {
    const identified = this.#byId.get(idOrName);
    if (identified) return [identified];
    const named = [...this.#named('COUNTY', idOrName), ...this.#named('DISTRICT', idOrName)];
    if (named.length > 0) return named;
    const names = this.#nodes.filter(({ kind }) => kind !== 'PARISH').map(({ name }) => name);
    throw new InputError(
      'UNKNOWN_PLACE',
      `There is no place ${quote(idOrName)}.${didYouMean(idOrName, names)} Give an id that "places" returned.`,
    );
  }

  /** What a place is made of. A county with no council, such as Berkshire, is made of unitary authorities. */
  #partsOf(node: PlaceNode): readonly PlaceNode[] {
    const names =
      node.kind === 'COUNTY' && WITHOUT_COUNCIL.includes(node.name) ? ENGLISH_COUNTIES[node.name] : undefined;
    const authorities = names?.map((name) => this.#named('COUNTY', name));
    return authorities?.every((named) => named.length > 0) ? authorities.flat() : this.#children.at(node);
  }

  #shapeOf(nodes: readonly PlaceNode[]): Shape | undefined {
    const key = nodes.map(({ ids }) => ids[0]).join();
    if (!this.#shapes.has(key)) {
      const boundary = this.#boundaryOf(nodes);
      // A boundary goes into every session that names its place, so it is packed.
      const parts = polygonParts(boundary?.coordinates ?? []);
      this.#shapes.set(key, parts.polygons.length > 0 ? areaShape(packGeometry(parts, 'WGS84')) : undefined);
    }
    return this.#shapes.get(key);
  }

  /** Undefined unless every part has a boundary, as half a county would lose records unnoticed. */
  #boundaryOf(nodes: readonly PlaceNode[]): MultiPolygon | undefined {
    const parts = nodes.map((node) => {
      // Parishes never make up a district: towns are often unparished.
      if (node.boundary || node.kind !== 'COUNTY') return node.boundary;
      return this.#boundaryOf(this.#partsOf(node).filter(({ current }) => current));
    });
    if (!parts.every((part) => part !== undefined)) return undefined;
    if (parts.length < 2) return parts[0];
    // A shape's polygons may share edges, so there is no need to dissolve them into one.
    return { type: 'MultiPolygon', coordinates: parts.flatMap(({ coordinates }) => coordinates) };
  }
}

function ceremonialCountiesOf(authority: string): readonly string[] {
  return CEREMONIAL_COUNTIES.at(placeKey(authority));
}

function ancestorsOf({ parent }: PlaceNode): PlaceNode[] {
  return parent ? [parent, ...ancestorsOf(parent)] : [];
}

function placeOf({ ids: [id], name, kind, parent }: PlaceNode): Place {
  return { id, name, kind, within: parent?.ids[0] };
}
