// Joins searches to the map server. tiles/ knows nothing of searches and draws only scenes, so this file
// turns the id in a map's address into a scene, with one layer for each provider.
import { LRUCache } from 'lru-cache';
import { packPoints } from '../../tiles/pack-points.ts';
import type { MapRecord, MapSource, RecordPlace, Scene, SceneLayer } from '../../tiles/scene.ts';
import type { SignedAddresses } from '../access/signed-addresses.ts';
import { pagesOf, readPage } from '../merge/fetched-records.ts';
import { Filter } from '../merge/filter.ts';
import { placeOf } from '../merge/matches.ts';
import { noticesOf } from '../search/notices.ts';
import { copyLayer } from './copy-layer.ts';
import { filteredPoints, storedPoints } from './filtered-points.ts';
import { searchArea } from './search-area.ts';
import type { Merger } from '../merge/merger.ts';
import { digest } from '../../core/digest.ts';
import { CopySet } from '../search/copy/copy-set.ts';
import type { Engine } from '../search/engine.ts';
import { isUnsupported, type Lookups } from '../search/lookups.ts';
import { needsEveryRecord } from '../search/plan/plan.ts';
import { contentKey, locatedOf, type ResultState } from '../search/fetch/result-state.ts';
import { foundIn, type Result, type Snapshot } from '../search/search.ts';

interface MapBackend {
  readonly engine: Engine;
  readonly lookups: Lookups;
  readonly addresses: SignedAddresses;
  readonly merger: Merger;
}

interface Viewed {
  readonly scene: Scene;
  readonly snapshot: Snapshot;
}

const FINISHED_SCENES = 200;

/** Sessions as the map sees them. Asking for a map starts fetching every record; it draws what has arrived. */
export function sessionMaps(backend: MapBackend): MapSource {
  // Making a scene costs more than serving a cached tile, and a finished search seldom changes.
  const finished = new LRUCache<string, Viewed>({ max: FINISHED_SCENES });
  const viewAndKeep = async (id: string): Promise<Scene | undefined> => {
    const viewed = await view(id, backend);
    if (viewed && !viewed.scene.arriving) finished.set(id, viewed);
    return viewed?.scene;
  };
  return {
    scene(id) {
      const held = finished.get(id);
      return held && stillHolds(held) ? Promise.resolve(held.scene) : viewAndKeep(id);
    },
  };
}

/** A copy that is no longer current may have been withdrawn, which only opening its session again can tell. */
function stillHolds({ scene, snapshot }: Viewed): boolean {
  const isUnchanged = ({ set, state, source }: Result): boolean =>
    set.state === state && !(set instanceof CopySet && set.copy.version !== source.copy?.version);
  return scene.expires > Date.now() && snapshot.results.every(isUnchanged);
}

async function view(
  id: string,
  { engine, lookups, addresses, merger }: MapBackend,
): Promise<Viewed | undefined> {
  const address = addresses.read(id);
  const filter = address && Filter.fromView(address.view);
  const search = filter && (await engine.open(address.sessionId, address.visitor));
  if (!search) return undefined;
  search.want(Infinity);
  const snapshot = search.snapshot();
  const { results, stage } = snapshot;
  const notices = noticesOf(
    results.filter(({ source, whole }) => !whole && filter.admitsProvider(source.id)),
  );
  const scene: Scene = {
    layers: results.map((result) => filteredLayer(merger, snapshot, result, filter)),
    area: searchArea(search.session.query),
    arriving: stage !== 'FETCHED',
    private: search.session.level > 0,
    expires: Math.min(search.session.expiresAt, address.expires),
    notice: notices.join(' ') || undefined,
    async record(provider, uid) {
      const result = results.find(({ source }) => source.id === provider);
      return result && findRecord(result, uid, lookups);
    },
  };
  return { scene, snapshot };
}

function layerOf(result: Result): SceneLayer {
  const { source, state, position, fetched } = result;
  const identity = {
    id: source.id,
    title: source.title,
    credit: source.profile.rights,
    colourIndex: position,
    key: contentKey(state),
  };
  const found = foundIn(result);
  if (found) return { ...identity, ...copyLayer(found.table, () => Promise.resolve(found.rows)) };
  return {
    ...identity,
    pages: () => storedPoints(result),
    describe: (places) => recordsIn(result, places),
    picture: fetched > 0 && locatedOf(state) === 0 ? providersOwnPicture(source, state) : undefined,
  };
}

/** Reads one page at a time, and each only once. */
async function recordsIn(result: Result, places: readonly RecordPlace[]): Promise<(MapRecord | undefined)[]> {
  const found = new Map<RecordPlace, MapRecord | undefined>();
  for (const [number, page] of pagesOf(result).entries()) {
    const onPage = places.filter((place) => place.page === number);
    const records = onPage.length > 0 ? await readPage(result, page) : [];
    for (const place of onPage) found.set(place, records[place.index]);
  }
  return places.map((place) => found.get(place));
}

/** A provider's layer under a filter. One that is filtered out stays, empty, so a client's list of layers holds. */
function filteredLayer(merger: Merger, snapshot: Snapshot, result: Result, filter: Filter): SceneLayer {
  const whole = layerOf(result);
  // A provider's own picture cannot be filtered, so a filtered layer has none.
  const { id, title, credit, colourIndex } = whole;
  const describe: SceneLayer['describe'] = (places) => whole.describe(places);
  if (!filter.admitsProvider(id)) {
    return { id, title, colourIndex, describe, key: 'nothing', pages: () => Promise.resolve([]) };
  }
  if (!filter.looksAtRecords) return whole;
  const key = digest(contentKey(result.state) + filter.without('PROVIDER').key);
  const found = foundIn(result);
  if (found) {
    const passing = async (signal?: AbortSignal): Promise<Uint32Array> =>
      (await merger.list(snapshot, undefined, signal)).passing(snapshot.results.indexOf(result), filter);
    return { id, title, credit, colourIndex, key, ...copyLayer(found.table, passing) };
  }
  return {
    id,
    title,
    credit,
    colourIndex,
    describe,
    key,
    async pages(signal) {
      const pages = [];
      for await (const page of filteredPoints(merger, snapshot, result, filter, signal))
        pages.push(packPoints(page));
      return pages;
    },
  };
}

/**
 * A provider's picture shows all that it matched, so it is used only if the gateway drops none of those
 * matches.
 */
function providersOwnPicture(source: Result['source'], { requests }: ResultState): SceneLayer['picture'] {
  const draw = source.provider.drawMap?.bind(source.provider);
  const [request] = requests;
  if (!draw || !request || needsEveryRecord(requests)) return undefined;
  return (picture, abandoned) =>
    source.call('map', (signal) => draw({ ...picture, token: request.token }, signal), abandoned);
}

/** The provider's full record, which is cached; failing that, the search's own copy. */
async function findRecord(result: Result, uid: string, lookups: Lookups): Promise<MapRecord | undefined> {
  const { source, visitor } = result;
  const inCopy = foundIn(result);
  if (inCopy) {
    const row = inCopy.table.find(uid);
    // As for a live provider, a registered user's address shows only what its search found.
    const isShown = row !== undefined && (visitor.level === 0 || placeOf(inCopy, row) !== undefined);
    return isShown ? inCopy.table.records([row])[0] : undefined;
  }
  const inSearch = async (): Promise<MapRecord | undefined> => {
    for (const page of pagesOf(result)) {
      const found = (await readPage(result, page)).find((record) => record.uid === uid);
      if (found) return found;
    }
    return undefined;
  };
  // A signed address grants access to one search, so it must not reveal other records for registered users.
  if (visitor.level > 0 && !(await inSearch())) return undefined;
  const [detail] = await lookups.details(source, { uids: [uid], visitor });
  const full = detail instanceof Error ? undefined : detail?.record;
  if (full?.location ?? full?.bounds) return full;

  // The full record is missing or has no position, so try the copy in the search.
  const found = await inSearch();
  if (found) return found;
  if (detail instanceof Error && !isUnsupported(detail)) throw detail;
  return full;
}
