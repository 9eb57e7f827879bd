import Map from 'ol/Map.js';
import View from 'ol/View.js';
import ScaleLine from 'ol/control/ScaleLine.js';
import type { VNode } from 'preact';
import { useEffect, useMemo, useRef } from 'preact/hooks';
import type { Entry } from '../api/generated.ts';
import { settings } from '../settings.ts';
import { titleOf } from '../wording.ts';
import { BASE_CREDIT, baseLayer } from './base-layer.ts';
import { GRID, RESOLUTIONS } from './grid.ts';
import { marksLayer, recordMarks } from './marks.ts';

/** Metres to a pixel. The built-in map has only a coast and a grid, so it must show much more to show anything. */
const CLOSEST = settings.baseMap ? 3.5 : 896;
/** An outline is worth seeing even on a blank map. */
const CLOSEST_TO_OUTLINE = 0.4;

/** A record's own small map. Nothing, if the record has no place on the grid. */
export function LocatorMap({ entry }: { entry: Entry }): VNode | null {
  const target = useRef<HTMLDivElement>(null);
  const marks = useMemo(
    () => recordMarks(entry),
    [JSON.stringify([entry.location, entry.bounds, Boolean(entry.geometry)])],
  );

  useEffect(() => {
    const layer = marksLayer(marks);
    const extent = layer.getSource()?.getExtent();
    if (!target.current || !extent) return undefined;
    const view = new View({ projection: GRID, resolutions: RESOLUTIONS, constrainResolution: true });
    const controls = [new ScaleLine({ minWidth: 40 })];
    const map = new Map({
      target: target.current,
      view,
      layers: [baseLayer(), layer],
      controls,
      interactions: [],
    });
    const closest = entry.geometry
      ? CLOSEST_TO_OUTLINE
      : Math.max(CLOSEST, (entry.location?.precision ?? 0) / 50);
    view.fit(extent, { padding: [24, 24, 24, 24], minResolution: closest });
    return () => map.setTarget();
  }, [marks]);

  if (marks.length === 0) return null;
  return (
    <figure class="locator">
      <div
        ref={target}
        class="map"
        role="img"
        aria-label={
          entry.geometry ? `The outline of ${titleOf(entry)}` : `A map of where ${titleOf(entry)} is`
        }
      />
      <figcaption>{BASE_CREDIT}</figcaption>
    </figure>
  );
}
