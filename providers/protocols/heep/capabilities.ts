import { encloses, unionOf, type Box } from '../../../core/geo/box.ts';
import { NEAR_BRITAIN } from '../../../core/geo/location.ts';
import { ASPECTS, type Aspect } from '../../../core/query/aspects.ts';
import { CRITERION_NAMES, type CriterionName } from '../../../core/query/criterion-name.ts';
import { criteriaOf, isEverything } from '../../../core/query/query.ts';
import { declaredCapabilities } from '../../formats/declaration.ts';
import type { Capabilities, Profile } from '../../provider.ts';
import type { Peer } from './connection.ts';
import { stepsOf } from './dialect.ts';
import { filterOf, offerOf } from './translate.ts';
import type { Description, ServedDataset, Service } from './messages/read-service.ts';
import type { Layout } from './messages/requests.ts';
import type { HeepSettings } from './settings.ts';

/** A service may limit the size of a request, as the toolkit's does, so a longer list is sent in batches. */
const MOST_CRITERIA = 200;

const CHARACTER = 'characters/character';
const PLACE = `${CHARACTER}/spatial/place/namedplace/location`;

/** Where each aspect lies in a MIDAS monument. Text is spread over all of it. */
const ASPECT_PATHS: Readonly<Partial<Record<Aspect, string>>> = {
  text: '',
  title: 'appellation/name',
  types: `${CHARACTER}/type/monumenttype`,
  people: 'actors/actor/appellation/name',
  places: PLACE,
  county: PLACE,
  district: PLACE,
  parish: PLACE,
  location: `${CHARACTER}/spatial/geometry/spatialappellation`,
  years: `${CHARACTER}/type/temporal/span`,
  grade: 'designations/designation/grade',
  listed: 'designations/designation/date',
};

/** `chosen` are the datasets to search. */
export function capabilitiesOf(
  peer: Peer,
  chosen: readonly ServedDataset[],
  settings: HeepSettings,
): Capabilities {
  const { service, dialect } = peer;
  const lacking: CriterionName[] = ['entities', 'fields', 'when.dates'];
  if (!chosen.every(({ queryable }) => queryable))
    lacking.push('where.near', 'where.box', 'where.polygon', 'where.area');
  if (!dialect.objects.years) lacking.push('when.period', 'when.years');
  const isPlaced = chosen.some(({ hasLocalGrid }) => !hasLocalGrid);
  const limits = [service, ...chosen].flatMap(({ maxLimit }) => maxLimit ?? []);
  const { holds, precision = 0 } = declaredCapabilities(service.declaration, !settings.registeredOnly);
  return {
    profile: profileOf(service, chosen, settings.dataset !== undefined),
    holds,
    precision: Math.max(precision, ...chosen.map(({ accuracy = 0 }) => accuracy)) || undefined,
    criteria: CRITERION_NAMES.filter((name) => !lacking.includes(name)),
    offer(criterion) {
      const offer = offerOf(criterion, dialect, chosen);
      // The adapter looks a number up itself, in every dataset.
      return criterion.kind === 'uid' && offer ? { ...offer, fit: 'exact' } : offer;
    },
    accepts(query) {
      if (isEverything(query)) return dialect.listsAll;
      if (criteriaOf(query).length > MOST_CRITERIA) return false;
      if (query.kind !== 'uid' && criteriaOf(query).some(({ kind }) => kind === 'uid')) return false;
      return chosen.every((dataset) => filterOf(query, dialect, dataset));
    },
    carries: ASPECTS.filter((aspect) => chosen.every((dataset) => sends(peer, dataset, aspect))).filter(
      (aspect) => aspect !== 'location' || isPlaced,
    ),
    maxPageSize: limits.length > 0 ? Math.min(...limits) : undefined,
  };
}

/** Paging needs a `resultset` element, which replaces the service's defaults, so they are repeated in it. */
export function layoutOf({ service, dialect }: Peer, dataset: ServedDataset): Layout {
  const { objects = [], sort = [] } = dataset.defaults ?? service.defaults ?? {};
  const { record } = dialect.objects;
  return { objects: record === null ? objects : [...new Set([...objects, record])], sort };
}

function sends(peer: Peer, dataset: ServedDataset, aspect: Aspect): boolean {
  const path = ASPECT_PATHS[aspect];
  if (path === undefined) return peer.dialect.exact;
  const { objects } = layoutOf(peer, dataset);
  const within = (object: string): string[] =>
    stepsOf(object).filter((step) => !/^(monument|object)s?$/.test(step));
  const steps = path.split('/');
  return (
    objects.length === 0 || objects.some((object) => within(object).every((step, at) => step === steps[at]))
  );
}

/** `alone` says that the operator picked one dataset. */
function profileOf(service: Service, datasets: readonly ServedDataset[], alone: boolean): Profile {
  const sources: readonly Description[] = alone ? [...datasets, service] : [service, ...datasets];
  const all = <Key extends keyof Description>(key: Key): Exclude<Description[Key], undefined>[] => [
    ...new Set(
      sources
        .map((source) => source[key])
        .filter((value): value is Exclude<Description[Key], undefined> => value !== undefined),
    ),
  ];
  const contacts = new Map(
    all('contacts').flatMap((list) => list.map((contact) => [JSON.stringify(contact), contact])),
  );
  const bounds = boundsOf(datasets);
  return {
    title: all('title')[0],
    description: all('abstract')[0],
    longDescription: all('abstract').length > 1 ? all('abstract').join('\n\n') : undefined,
    fees: all('fees').join('\n') || undefined,
    constraints: all('constraints').join('\n') || undefined,
    logo: all('logo')[0],
    url: all('url')[0],
    contacts: [...contacts.values()],
    coverage: bounds && { bounds },
    formats: ['MIDAS'],
  };
}

/** Unknown unless every dataset gives a box. The British Grid is preferred, unless one reaches beyond it. */
function boundsOf(datasets: readonly ServedDataset[]): Box | undefined {
  const boxes = datasets.map(({ boxes: stated }) => {
    const given = stated.map(({ box }) => box);
    return (
      given.find((box) => box.crs === 'WGS84' && !encloses(NEAR_BRITAIN, box)) ??
      given.find(({ crs }) => crs === 'BRITISH_GRID') ??
      given[0]
    );
  });
  const [first] = boxes;
  if (!first || boxes.includes(undefined)) return undefined;
  return unionOf(boxes, boxes.every((box) => box?.crs === first.crs) ? first.crs : 'WGS84');
}
