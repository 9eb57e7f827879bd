// Joins a layer to the meaning of its columns. It tells the planner what the layer can be asked, turns a
// query into a selection with the help of conditions.ts, and turns features into records.
import type { ColumnMapping } from '../../../core/columns/column-mapping.ts';
import { readRow } from '../../../core/columns/read-row.ts';
import { recogniseColumns } from '../../../core/columns/recognise-columns.ts';
import { hexDigest } from '../../../core/digest.ts';
import { padded, type Box } from '../../../core/geo/box.ts';
import { enclosingBox } from '../../../core/geo/shape.ts';
import { InputError } from '../../../core/input-error.ts';
import { aspectsFor } from '../../../core/query/aspects.ts';
import {
  conjunctsOf,
  criteriaOf,
  type AreaCriterion,
  type Criterion,
  type Query,
} from '../../../core/query/query.ts';
import type { HeritageRecord } from '../../../core/record.ts';
import { ProviderError } from '../../provider-error.ts';
import type { Capabilities } from '../../provider.ts';
import { Conditions, UNNUMBERED } from './conditions.ts';
import type { Abilities, Feature, Layer, Selection } from './feature-service.ts';
import { holdings } from './holdings.ts';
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

/** A layer with its columns recognised: what it can be asked, and what its features are as records. */
export class FeatureTable {
  readonly layer: Layer;
  readonly abilities: Abilities;
  readonly conditions: Conditions;
  readonly #settings: FeatureSettings;
  readonly #mapping: ColumnMapping;
  readonly #uidsAreIds: boolean;

  constructor(layer: Layer, settings: FeatureSettings, abilities: Abilities = { dates: 'wider' }) {
    this.layer = layer;
    this.abilities = abilities;
    this.#settings = settings;
    this.#mapping = recognise(layer, settings);
    this.conditions = new Conditions(layer, this.#mapping, { ...abilities, accents: settings.accents });
    this.#uidsAreIds = layer.sample.every((feature) => this.record(feature).uid === feature.id);
  }

  /** The same table, trusted with these abilities. */
  withAbilities(abilities: Abilities): FeatureTable {
    return new FeatureTable(this.layer, this.#settings, abilities);
  }

  capabilities(): Capabilities {
    const { profile, extent, hasGeometry, maxPageSize, dialect } = this.layer;
    const { carries, criteria } = holdings(this.#mapping, hasGeometry);
    return {
      profile: { ...profile, coverage: { bounds: extent && withSlack(extent) } },
      maxPageSize,
      criteria,
      carries,
      carriesIsCertain: true,
      offer: (criterion) => {
        const isHeld = aspectsFor(criterion).every((aspect) => carries.includes(aspect));
        const narrows = this.#isSentSeparately(criterion) || this.conditions.for(criterion) !== true;
        const isExact = this.#isExactBox(criterion) || this.conditions.isExact(criterion);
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
    return readRow(this.#mapping, row, { fallbackUid, geometry, crs, geometrySlack }).record;
  }

  #isExactBox(criterion: Criterion): boolean {
    if (!this.abilities.boxes || criterion.kind !== 'area' || criterion.relation !== 'OVERLAPS') return false;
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
    if (criterion.kind === 'area') return this.layer.hasGeometry && criterion.relation !== 'DOES_NOT_OVERLAP';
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
  { fields, dateOrder }: FeatureSettings,
): ColumnMapping {
  const [names, rows] = [columns.map(({ name }) => name), sample.map(({ row }) => row)];
  try {
    return recogniseColumns(names, rows, { overrides: fields, dateOrder, hasGeometry });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new ProviderError(`The provider's "fields" setting does not fit its service. ${error.message}`);
  }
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
