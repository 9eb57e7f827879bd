import type { Coordinate } from 'ol/coordinate.js';
import { boundingExtent } from 'ol/extent.js';
import { fromExtent } from 'ol/geom/Polygon.js';
import type { VNode } from 'preact';
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { Address } from '../address/address.ts';

import type { Entry } from '../api/generated.ts';
import { useLoad } from '../api/use-load.ts';
import type { Search } from '../address/use-search.ts';
import type { Draft } from '../form/draft.ts';
import { Icon } from '../parts/icon.tsx';
import { Problem } from '../parts/problem.tsx';
import { BASE_CREDIT } from './base-layer.ts';
import { FindingsCard } from './findings-card.tsx';
import { gridRefAt } from './grid.ts';
import { identify, type Probe } from './identify.ts';
import { Legend } from './legend.tsx';
import { areaMark, recordMarks, ringMark } from './marks.ts';
import { SearchMap, type MapStyle } from './search-map.ts';
import { useArea } from './use-area.ts';
import { useFraming } from './use-framing.ts';
import { usePicking } from './use-picking.ts';
import { usePicture } from './use-picture.ts';

interface MapPanelProps {
  readonly address: Address;
  readonly search: Search | undefined;
  readonly draft: Draft;
  /** The record that is open. */
  readonly entry: Entry | undefined;
  /** Where the row that has the pointer lies. */
  readonly pointed: Coordinate | undefined;
}

const UNDRAWN = new Error('The results could not be drawn on the map.');

/** The large map and all that lies over it. */
export function MapPanel({ address, search, draft, entry, pointed }: MapPanelProps): VNode {
  const target = useRef<HTMLDivElement>(null);
  const [map, setMap] = useState<SearchMap>();
  useEffect(() => {
    const made = target.current ? new SearchMap(target.current) : undefined;
    setMap(made);
    return () => made?.close();
  }, []);

  const [style, setStyle] = useState<MapStyle>('points');
  const [pointer, setPointer] = useState<Coordinate>();
  const [probe, setProbe] = useState<Probe>();
  const [failed, setFailed] = useState<string>();
  const [attempt, setAttempt] = useState(0);
  const picture = usePicture(address, search);
  const { drawn } = picture;
  const area = useArea(draft.criteria);
  const { prompt, corner, pick } = usePicking(draft, target);
  const openMarks = useMemo(() => (entry ? recordMarks(entry) : []), [entry]);

  const findings = useLoad(probe, async (signal) => {
    const current = probe && (await picture.ask(signal));
    return current && identify(current.wms, probe, signal);
  });
  useEffect(() => setProbe(undefined), [address, style, picture.hidden]);

  useEffect(() => {
    if (!map) return;
    map.listener = {
      onPointer: setPointer,
      onClick(position) {
        if (draft.tool) pick(position);
        else if (drawn) setProbe({ position, resolution: map.resolution, style });
      },
      // The usual cause is a session that has expired. Asking renews it, and so gives another address to draw.
      onPictureError() {
        const blame = (now?: { wms: string }): void =>
          setFailed(now?.wms === drawn?.wms ? now?.wms : undefined);
        picture.ask().then(blame, () => blame(drawn));
      },
    };
  });
  useEffect(() => {
    setFailed(undefined);
    map?.show(drawn && { wms: drawn.wms, style, revision: `${drawn.revision} ${attempt}` });
  }, [map, drawn?.wms, drawn?.revision, style, attempt]);

  const rubberBand = corner && fromExtent(boundingExtent([corner, pointer ?? corner]));
  const spot = corner ?? pointed ?? probe?.position;
  useEffect(() => {
    const shapes = rubberBand ? [rubberBand] : area;
    map?.mark([...shapes.map(areaMark), ...openMarks, ...(spot ? [ringMark(spot)] : [])]);
  }, [map, area, openMarks, spot, rubberBand]);

  const fit = useFraming({ map, criteria: address.criteria, draft, area, picture, search });
  useEffect(() => {
    const extent = openMarks[0]?.getGeometry()?.getExtent();
    if (extent) map?.bringIntoView(extent);
  }, [map, openMarks]);

  const tool = (icon: 'plus' | 'minus' | 'fit', label: string, act: () => void): VNode => (
    <button type="button" class="icon-button" aria-label={label} title={label} onClick={act}>
      <Icon name={icon} />
    </button>
  );
  const isUndrawn = failed !== undefined && failed === drawn?.wms;

  return (
    <section class="map-panel" aria-label="Map">
      <div class="map-sheet">
        <div
          ref={target}
          class="map"
          data-tool={draft.tool}
          tabIndex={0}
          role="application"
          aria-label="Map. Arrow keys move it, plus and minus zoom it, and Enter chooses the point at its centre."
        />
        <div class="map-card map-tools">
          {tool('plus', 'Zoom in', () => map?.zoom(1))}
          {tool('minus', 'Zoom out', () => map?.zoom(-1))}
          {tool('fit', drawn ? 'Fit to results' : 'Show all of Britain', fit)}
        </div>
        {probe && search && (
          <FindingsCard
            address={address}
            findings={findings}
            answers={search.progress.results}
            onClose={() => {
              setProbe(undefined);
              target.current?.focus({ preventScroll: true });
            }}
          />
        )}
        <div class="map-messages" aria-live="polite">
          {prompt && (
            <p class="map-prompt">
              {prompt}
              <button type="button" class="text-button" onClick={() => draft.setTool(undefined)}>
                Cancel
              </button>
            </p>
          )}
          <Problem {...picture.load} />
          {isUndrawn && <Problem error={UNDRAWN} retry={() => setAttempt(attempt + 1)} />}
        </div>
        <p class="map-foot">
          <span class="grid-ref">{pointer && gridRefAt(pointer)}</span>
          <span>{BASE_CREDIT}</span>
        </p>
      </div>
      {picture.providers.length > 0 && (
        <Legend
          providers={picture.providers}
          hidden={picture.hidden}
          onToggle={picture.toggle}
          style={style}
          onStyle={setStyle}
          figures={drawn}
          arriving={search?.progress.stage !== 'FETCHED'}
        />
      )}
    </section>
  );
}
