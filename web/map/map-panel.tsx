import type { Coordinate } from 'ol/coordinate.js';
import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { Address } from '../address/address.ts';

import type { Entry, Row } from '../api/generated.ts';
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
import { areaMark, recordMarks, ringMark, sketchMarks } from './marks.ts';
import { PickingPrompt } from './picking-prompt.tsx';
import { SearchMap, type MapStyle } from './search-map.ts';
import { useArea } from './use-area.ts';
import { useFraming } from './use-framing.ts';
import { usePicking } from './use-picking.ts';
import { usePicture } from './use-picture.ts';
import { usePointedOutline } from './use-pointed-outline.ts';
import { useSite } from './use-site.ts';

interface MapPanelProps {
  readonly address: Address;
  readonly search: Search | undefined;
  readonly draft: Draft;
  /** The record that is open. */
  readonly entry: Entry | undefined;
  /** The row that has the pointer. */
  readonly pointed: Row | undefined;
}

const UNDRAWN = new Error('The results could not be drawn on the map.');
const OFF_MAP = 'The site’s co-ordinates do not put it on this map. Check them under Study area.';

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
  const { site, isOffMap, load: siteLoad } = useSite(draft.criteria);
  const picking = usePicking(draft, target);
  const pointedOutline = usePointedOutline(pointed, search);
  const openMarks = useMemo(() => (entry ? recordMarks(entry) : []), [entry]);

  const findings = useLoad(probe, async (signal) => {
    const current = probe && (await picture.ask(signal));
    return current && identify(current.wms, probe, signal);
  });
  useEffect(() => setProbe(undefined), [address, style, picture.hidden]);

  useLayoutEffect(() => {
    if (!map) return;
    map.listener = {
      isPicking: draft.tool !== undefined,
      onPointer: setPointer,
      onClick(position) {
        if (draft.tool) picking.pick(position, map.resolution);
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

  const { corners } = picking;
  const isSketching = corners.length > 0;
  useEffect(() => map?.showSite(isSketching ? undefined : site), [map, site, isSketching]);
  useEffect(() => {
    const areaMarks = isSketching ? sketchMarks(draft.tool, corners, pointer) : area.map(areaMark);
    const spot = positionOf(pointed) ?? probe?.position;
    const pickedOut = [pointedOutline, spot && ringMark(spot)].filter((each) => each !== undefined);
    map?.mark([...areaMarks, ...openMarks, ...pickedOut]);
  }, [map, area, openMarks, pointed, pointedOutline, probe, corners, isSketching && pointer]);

  const fit = useFraming({ map, criteria: address.criteria, draft, area, site, picture, search });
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
          {tool(
            'fit',
            site ? 'Fit to the study area' : drawn ? 'Fit to results' : 'Show all of Britain',
            fit,
          )}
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
          <PickingPrompt
            picking={picking}
            onCancel={() => draft.setTool(undefined)}
            onUndone={() => target.current?.focus({ preventScroll: true })}
          />
          {isOffMap && !draft.tool && <p class="notice">{OFF_MAP}</p>}
          <Problem {...siteLoad} />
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

function positionOf(row: Row | undefined): Coordinate | undefined {
  const { easting, northing } = row?.location ?? {};
  return easting == null || northing == null ? undefined : [easting, northing];
}
