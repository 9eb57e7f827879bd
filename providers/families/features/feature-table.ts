// Joins a layer to the meaning of its columns. It tells the planner what the layer can be asked, turns a
// query into a selection with the help of conditions.ts, and turns features into records.
import { ROLES, type ColumnMapping } from '../../../core/columns/column-mapping.ts';
import { firstVertex } from '../../../core/columns/geometry-footprint.ts';
import { readRow } from '../../../core/columns/read-row.ts';
import { recogniseColumns } from '../../../core/columns/recognise-columns.ts';
import { hexDigest } from '../../../core/digest.ts';
import { padded, type Box } from '../../../core/geo/box.ts';
import { isPlausible } from '../../../core/geo/location.ts';
import { enclosingBox } from '../../../core/geo/shape.ts';
import { InputError, quote } from '../../../core/input-error.ts';
import { aspectsFor } from '../../../core/query/aspects.ts';
import {
  conjunctsOf,
  criteriaOf,
  isEverything,
  type AreaCriterion,
  type Criterion,
  type Query,
} from '../../../core/query/query.ts';
import type { HeritageRecord } from '../../../core/record.ts';
import { columnNames, columnSample } from '../../formats/column-sample.ts';
import { lostPlacesCaveat, type PlaceLevel } from '../../lost-places.ts';
import { ProviderError } from '../../provider-error.ts';
import type { Capabilities } from '../../provider.ts';
import { Conditions, LEVEL_ROLES, UNNUMBERED } from './conditions.ts';
import { Conventions } from './conventions.ts';
import type { Abilities, Feature, Layer, Selection } from './feature-service.ts';
import { holdings, TEXT_ROLES, type Holdings } from './holdings.ts';
import { findNamedColumns, type NamedColumns } from './named-columns.ts';
import { joinParts, numbersParts, type Part } from './record-parts.ts';
import type { FeatureSettings } from './settings.ts';

/**
 * A service that reprojects without the datum shift places its features up to 140 m out. So a record's own
 * grid co-ordinates are preferred to its geometry when the two are within this many degrees.
 */
const GEOMETRY_SLACK = 0.0025;
/** A box is widened by more than `GEOMETRY_SLACK`, so that a misplaced feature is still found. */
const BOX_SLACK = { degrees: 0.003, metres: 350 };
/** A record's position is rounded to the centimetre. */
const ROUNDING = 0.005;
const MAX_LONGITUDE = 180;
const MAX_LATITUDE = 90;

const UNLISTED_FIELDS =
  'Some records have fields that the provider does not list, and those could not be searched.';
const BLANK_FIELD =
  "The field that was searched is empty in the provider's first records, so this result could not be confirmed.";
const UNSETTLED_GRID =
  'Nothing settles which grid the provider\'s co-ordinates are on, so they were read as British National Grid. Its "crs" setting can name the grid.';
const LOST_TITLES =
  'The provider no longer has the field that named its records, so their names could not be searched.';

/** A layer with its columns recognised: what it can be asked, and what its features are as records. */
export class FeatureTable {
  readonly layer: Layer;
  readonly abilities: Abilities;
  readonly conditions: Conditions;
  readonly #settings: FeatureSettings;
  readonly #mapping: ColumnMapping;
  readonly #named: NamedColumns;
  readonly #conventions: Conventions;
  readonly #sampled: readonly Part[];
  readonly #holdings: Holdings;
  readonly #uidsAreIds: boolean;
  readonly #hasOutlines: boolean;
  /** How rows are read: `#mapping`, with any columns that have turned up since the sample. */
  #reading: ColumnMapping;
  readonly #columnNames: Set<string>;

  constructor(layer: Layer, settings: FeatureSettings, abilities: Abilities = { dates: 'wider' }) {
    this.layer = layer;
    this.abilities = abilities;
    this.#settings = settings;
    const { mapping, named } = recognise(layer, settings);
    this.#mapping = mapping;
    this.#named = named;
    this.#conventions = new Conventions(settings, named, mapping);
    this.conditions = new Conditions(layer, this.#mapping, { ...abilities, accents: settings.accents });
    this.#reading = this.#mapping;
    this.#columnNames = new Set(layer.columns.map(({ name }) => name));
    this.#sampled = layer.sample.map((feature) => ({ id: feature.id, record: this.record(feature) }));
    this.#holdings = holdings(
      this.#mapping,
      layer,
      this.#sampled.map(({ record }) => record),
    );
    this.#hasOutlines = layer.sample.some((feature) => this.record(feature).geometry);
    this.#uidsAreIds = this.#sampled.every(({ id, record }) => record.uid === id);
  }

  /** Whether the sample shows that one record may take several rows, so that a count of rows is not a total. */
  hasParts(): boolean {
    const { columns, sample } = this.layer;
    if (this.#settings.severalRows) return true;
    if (this.#uidsAreIds) return false;
    const isNumbered = columns.some(({ name }) =>
      numbersParts(
        name,
        sample.map(({ row }) => row[name]),
      ),
    );
    return isNumbered || joinParts(this.#sampled).length < sample.length;
  }

  /** Recognises any columns that these features are the first to show. The other columns keep their roles. */
  noticeColumns(features: readonly Feature[]): void {
    const isNew = (name: string): boolean => !this.#columnNames.has(name);
    const sample = features.filter(({ row }) => Object.keys(row).some(isNew));
    if (sample.length === 0) return;
    const rows = sample.map(({ row }) => row);
    const names = columnNames(rows);
    const found = recogniseColumns(names, columnSample(rows, names.length), {
      hasGeometry: this.layer.hasGeometry,
    });
    const { roles, others, registers } = this.#reading;
    const widened = { ...roles };
    // A role that the operator has named is theirs, and a new uid would make one record into two.
    for (const role of ROLES.filter((each) => each !== 'uid' && !this.#settings.fields?.[each])) {
      const added = found.roles[role]?.filter(isNew) ?? [];
      if (added.length > 0) widened[role] = [...(roles[role] ?? []), ...added];
    }
    const withRoles = new Set(Object.values(widened).flat());
    this.#reading = {
      ...this.#reading,
      roles: widened,
      others: [...others, ...names.filter((name) => isNew(name) && !withRoles.has(name))],
      registers: [...registers, ...found.registers.filter(({ column }) => isNew(column))],
    };
    for (const name of names) this.#columnNames.add(name);
  }

  /** Reasons to doubt the service's answer to a query, given whether it found anything. */
  caveats(query: Query, foundAny: boolean): string[] {
    const criteria = criteriaOf(query);
    const caveats = criteria.flatMap((criterion) =>
      criterion.kind === 'field' && this.conditions.columnsNamed(criterion.name).length === 0
        ? `The provider lists no field called ${quote(criterion.name)}.`
        : [],
    );
    const hasLateText = TEXT_ROLES.any.some(
      (role) => this.#reading.roles[role] !== this.#mapping.roles[role],
    );
    const sendsWords = criteria.some(({ kind }) => kind === 'text' || kind === 'terms' || kind === 'admin');
    if (hasLateText && sendsWords) caveats.push(UNLISTED_FIELDS);
    // A listing of everything is how a copy is made, and the copy will be searched by words.
    const needsTitles = isEverything(query) || criteria.some(({ kind }) => kind === 'text');
    if (needsTitles && this.#settings.fields?.title?.length && !this.#mapping.roles.title)
      caveats.push(LOST_TITLES);
    const lostPlaces = lostPlacesCaveat(query, this.#lostPlaces());
    if (lostPlaces) caveats.push(lostPlaces);
    const looksAtBlank = criteria
      .flatMap(aspectsFor)
      .some((aspect) => this.#holdings.unseen.includes(aspect));
    if (looksAtBlank && !foundAny) caveats.push(BLANK_FIELD);
    // Whatever was asked, the records may yet be filtered by area or drawn on a map.
    if (this.#mapping.gridEvidence === 'unsettled' && isPlacedByMetres(this.layer))
      caveats.push(UNSETTLED_GRID);
    return caveats;
  }

  /** The same table, trusted with these abilities. */
  withAbilities(abilities: Abilities): FeatureTable {
    return new FeatureTable(this.layer, this.#settings, abilities);
  }

  capabilities(): Capabilities {
    const { profile, extent, includesUnlocated, maxPageSize, dialect } = this.layer;
    const { carries, criteria } = this.#holdings;
    const countsRecords = !this.hasParts();
    return {
      profile: { ...profile, coverage: { bounds: extent && withSlack(extent) } },
      drift: this.#named.drift,
      lostPlaces: this.#lostPlaces(),
      maxPageSize,
      criteria,
      carries,
      carriesIsCertain: true,
      includesUnlocated,
      precision: this.#precision(),
      offer: (criterion) => {
        const isHeld = aspectsFor(criterion).every((aspect) => carries.includes(aspect));
        const narrows = this.#isSentSeparately(criterion) || this.conditions.for(criterion) !== true;
        const isExact = countsRecords && (this.#isExactBox(criterion) || this.conditions.isExact(criterion));
        return isHeld && narrows ? { send: criterion, fit: isExact ? 'exact' : 'wider' } : undefined;
      },
      accepts: (query) => {
        const [separate, ...more] = criteriaOf(query).filter((criterion) =>
          this.#isSentSeparately(criterion),
        );
        const canCombine = !separate || (more.length === 0 && conjunctsOf(query).includes(separate));
        if (!canCombine || hasNot(query)) return false;
        return String(this.conditions.for(query)).length <= dialect.maxLength;
      },
    };
  }

  /** What to ask the service for. Undefined when nothing could match. */
  selection(query: Query): Selection | undefined {
    const where = this.conditions.for(query);
    if (where === false) return undefined;
    const separate = criteriaOf(query).find((criterion) => this.#isSentSeparately(criterion));
    return {
      where: where === true ? undefined : where,
      box: separate?.kind === 'area' ? this.#boxFor(separate) : undefined,
      id: separate?.kind === 'uid' ? this.#idOf(separate.uid) : undefined,
    };
  }

  record({ id, row, geometry, crs }: Feature): HeritageRecord {
    const own = id ?? hexDigest(JSON.stringify([row, geometry]), 16, 'sha1');
    const fallbackUid = this.#mapping.roles.uid ? UNNUMBERED + own : own;
    const geometrySlack = this.abilities.boxes ? 0 : GEOMETRY_SLACK;
    const plain = this.#conventions.plainRow(row);
    const { record } = readRow(this.#reading, plain, { fallbackUid, geometry, crs, geometrySlack });
    return this.#conventions.finish(record, plain);
  }

  /** With no column left, a place is found by its boundary. With some left, it is sought among too few names. */
  #lostPlaces(): PlaceLevel[] {
    return (['COUNTY', 'DISTRICT', 'PARISH'] as const).filter((level) => {
      const role = LEVEL_ROLES[level];
      return this.#named.weakened.includes(role) && this.#mapping.roles[role] !== undefined;
    });
  }

  /** The largest square that a sampled position stands for. A reference of ten figures is as good as a point. */
  #precision(): number | undefined {
    // Geometry overrules a grid reference, though a sample that was fetched without it would not show that.
    if (this.layer.hasGeometry && !this.#mapping.roles.precision) return undefined;
    const largest = Math.max(...this.#sampled.map(({ record }) => record.location?.precision ?? 0));
    return largest > 1 ? largest : undefined;
  }

  #isExactBox(criterion: Criterion): boolean {
    if (!this.abilities.boxes || criterion.kind !== 'area' || criterion.relation !== 'OVERLAPS') return false;
    // A server may compare the box with each feature's envelope, which an outline need not fill.
    if (this.#hasOutlines) return false;
    // It would also count the points that are no positions.
    if (this.#named.unlocated.length > 0) return false;
    return criterion.shape.type === 'box' && criterion.shape.box.crs === this.layer.crs;
  }

  #boxFor(area: AreaCriterion): Box | undefined {
    const box = enclosingBox(area.shape, this.layer.crs);
    return box && (this.#isExactBox(area) ? padded(box, ROUNDING) : withSlack(box));
  }

  /**
   * Whether a criterion is sent as a box or an id, which are parameters separate from the condition. A
   * request can carry only one, and every result must satisfy it, so it cannot be part of an OR.
   */
  #isSentSeparately(criterion: Criterion): boolean {
    const { hasGeometry, takesBoxes } = this.layer;
    if (criterion.kind === 'area')
      return hasGeometry && takesBoxes && criterion.relation !== 'DOES_NOT_OVERLAP';
    if (criterion.kind !== 'uid') return false;
    return this.conditions.for(criterion) === true && this.#idOf(criterion.uid) !== undefined;
  }

  #idOf(uid: string): string | undefined {
    if (this.layer.sample.some(({ id }) => id === undefined)) return undefined;
    if (this.#mapping.roles.uid && uid.startsWith(UNNUMBERED)) return uid.slice(UNNUMBERED.length);
    return this.#uidsAreIds ? uid : undefined;
  }
}

function recognise(
  { columns, sample, hasGeometry }: Layer,
  settings: FeatureSettings,
): { mapping: ColumnMapping; named: NamedColumns } {
  const { dateOrder, crs } = settings;
  const names = columnNames(
    [],
    columns.map(({ name }) => name),
  );
  const rows = columnSample(
    sample.map(({ row }) => row),
    names.length,
  );
  try {
    const named = findNamedColumns(settings, names);
    const mapping = recogniseColumns(names, rows, {
      overrides: named.fields,
      dateOrder,
      hasGeometry,
      crs,
      declaredCrs: sample[0]?.crs,
      geometries: sample.map(({ geometry }) => geometry),
    });
    return { mapping: { ...mapping, registers: [...named.numbers, ...mapping.registers] }, named };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new ProviderError(`The provider's "fields" setting does not fit its service. ${error.message}`);
  }
}

/** Geometry in degrees overrules the columns, so that it does not matter which grid they are on. */
function isPlacedByMetres({ hasGeometry, sample }: Layer): boolean {
  const vertices = sample.map(({ geometry }) => firstVertex(geometry));
  return !hasGeometry || vertices.some((vertex) => vertex && !isPlausible(vertex, 'WGS84'));
}

/** SQL's NOT leaves out empty values, which a negated criterion matches. */
function hasNot(query: Query): boolean {
  return query.kind === 'not' || ('parts' in query && query.parts.some(hasNot));
}

function withSlack(box: Box): Box {
  if (box.crs !== 'WGS84') return padded(box, BOX_SLACK.metres);
  const { minX, minY, maxX, maxY } = padded(box, BOX_SLACK.degrees);
  const within = (limit: number, degrees: number): number => Math.min(limit, Math.max(-limit, degrees));
  return {
    ...box,
    minX: within(MAX_LONGITUDE, minX),
    minY: within(MAX_LATITUDE, minY),
    maxX: within(MAX_LONGITUDE, maxX),
    maxY: within(MAX_LATITUDE, maxY),
  };
}
