import type Geometry from 'ol/geom/Geometry.js';
import { useEffect, useRef } from 'preact/hooks';
import { searchKey, type Criteria } from '../address/criteria.ts';
import type { Search } from '../address/use-search.ts';
import type { Draft } from '../form/draft.ts';
import { settings } from '../settings.ts';
import { BRITAIN, extentOf } from './grid.ts';
import type { Framing, SearchMap } from './search-map.ts';
import type { PictureState } from './use-picture.ts';
import type { Site } from './use-site.ts';

interface Subject {
  readonly map: SearchMap | undefined;
  readonly criteria: Criteria;
  readonly draft: Draft;
  /** The draft's. */
  readonly area: readonly Geometry[];
  /** The draft's too. */
  readonly site: Site | undefined;
  readonly picture: PictureState;
  readonly search: Search | undefined;
}

/** Metres to a pixel. */
const PLOT = 0.8;
const STREET = 3.5;
const REGION = 448;
const A_FEW = 5;

/** Keeps the view on the results as they arrive, until the visitor takes it over. Gives a way to fit them again. */
export function useFraming({
  map,
  criteria,
  draft,
  area,
  site,
  picture: { drawn, hidden },
  search,
}: Subject): () => void {
  const key = searchKey(criteria);
  const isEditing = searchKey(draft.criteria) !== key;
  const searched = isEditing ? undefined : area[0]?.getExtent();
  // The built-in map is blank inland, so a few points make sense only with some coast in sight.
  const needsCoast = !settings.baseMap && !searched && (drawn?.points ?? 0) <= A_FEW;
  const framing: Framing = site
    ? { extent: site.extent, closest: PLOT }
    : {
        extent: searched ?? extentOf(drawn?.bounds) ?? BRITAIN,
        closest: needsCoast ? REGION : STREET,
      };

  const scope = drawn?.scope ?? key;
  const isKnown = key === '' || drawn !== undefined || search?.progress.stage === 'FETCHED';
  const fitted = useRef(scope);
  useEffect(() => {
    if (!map || !isKnown || hidden.length > 0) return;
    if (scope === fitted.current && (map.moved || isEditing)) return;
    fitted.current = scope;
    map.fit(framing);
  }, [map, isKnown, scope, JSON.stringify(framing)]);

  // A site is shown as soon as it is given, and again when its buffer changes, without waiting for a search.
  useEffect(() => {
    if (site) map?.fit(framing);
  }, [map, site]);

  return () => map?.fit(framing);
}
