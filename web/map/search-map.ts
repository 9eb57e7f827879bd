import ScaleLine from 'ol/control/ScaleLine.js';
import type { Coordinate } from 'ol/coordinate.js';
import { containsCoordinate, getCenter, type Extent } from 'ol/extent.js';
import type Feature from 'ol/Feature.js';
import { shiftKeyOnly } from 'ol/events/condition.js';
import { defaults } from 'ol/interaction/defaults.js';
import DragPan from 'ol/interaction/DragPan.js';
import KeyboardPan from 'ol/interaction/KeyboardPan.js';
import ImageLayer from 'ol/layer/Image.js';
import Map from 'ol/Map.js';
import ImageWMS from 'ol/source/ImageWMS.js';
import View from 'ol/View.js';
import { baseLayer } from './base-layer.ts';
import { bufferSource } from './buffer-source.ts';
import { BRITAIN, GRID, RESOLUTIONS } from './grid.ts';
import { marksLayer, siteMark } from './marks.ts';
import type { Site } from './use-site.ts';

export type MapStyle = 'points' | 'clusters' | 'heatmap';

export interface Picture {
  readonly wms: string;
  readonly style: MapStyle;
  /** A new one has the same picture asked for again. */
  readonly revision: string;
}

export interface MapListener {
  /** While it is, each click counts at once, and two in quick succession do not zoom. */
  readonly isPicking: boolean;
  onClick(position: Coordinate): void;
  onPointer(position: Coordinate | undefined): void;
  onPictureError(): void;
}

/** Where the map should look, and how close it may come to do so, in metres to a pixel. */
export interface Framing {
  readonly extent: Extent;
  readonly closest: number;
}

/** How far an arrow key moves the map while Shift is held. */
const FINE_STEP_PIXELS = 16;

/** The large map: a base map, the gateway's picture of the results, and the page's own marks. */
export class SearchMap {
  listener: MapListener | undefined;
  /** Whether the visitor has taken the view over since the page last set it. */
  moved = false;

  readonly #view = new View({
    projection: GRID,
    resolutions: RESOLUTIONS,
    constrainResolution: true,
    enableRotation: false,
    extent: GRID.getExtent(),
    showFullExtent: true,
    center: getCenter(BRITAIN),
    zoom: 0,
  });
  // One picture, not tiles, so that the whole map changes at once as points arrive.
  readonly #source = new ImageWMS({
    projection: GRID,
    ratio: 1,
    serverType: 'qgis',
    params: { LAYERS: 'results' },
  });
  readonly #results = new ImageLayer({ source: this.#source, visible: false });
  readonly #buffer = new ImageLayer();
  readonly #site = marksLayer();
  readonly #marks = marksLayer();
  readonly #map: Map;
  #framing: Framing = { extent: BRITAIN, closest: 1 };

  constructor(target: HTMLElement) {
    const pan = new DragPan({
      // A finger scrolls the page past the map, until the map has been tapped.
      condition: ({ originalEvent, activePointers = [] }) =>
        !(originalEvent instanceof PointerEvent && originalEvent.pointerType === 'touch') ||
        activePointers.length > 1 ||
        document.activeElement === target,
    });
    const finePan = new KeyboardPan({ condition: shiftKeyOnly, pixelDelta: FINE_STEP_PIXELS, duration: 0 });
    this.#map = new Map({
      target,
      view: this.#view,
      layers: [baseLayer(), this.#results, this.#buffer, this.#site, this.#marks],
      controls: [new ScaleLine({ minWidth: 40 })],
      interactions: defaults({ dragPan: false, zoomDelta: 2, zoomDuration: duration() }).extend([
        pan,
        finePan,
      ]),
    });
    this.fit(this.#framing);
    this.#listenForClicks();
    this.#map.on('pointermove', ({ coordinate }) => this.listener?.onPointer(coordinate));
    this.#map.on(['pointerdrag', 'dblclick'], () => void (this.moved = true));
    this.#map.on('change:size', () => {
      if (!this.moved) this.fit(this.#framing);
    });
    this.#map.on(
      'moveend',
      () => target.matches(':focus-visible') && this.listener?.onPointer(this.#view.getCenter()),
    );
    this.#map.on('loadstart', () => target.setAttribute('aria-busy', 'true'));
    this.#map.on('loadend', () => target.removeAttribute('aria-busy'));
    this.#source.on('imageloaderror', () => this.listener?.onPictureError());
    target.addEventListener('pointerleave', () => this.listener?.onPointer(undefined));
    target.addEventListener('wheel', () => (this.moved = true), { passive: true });
    target.addEventListener('keydown', ({ key }) => {
      const centre = this.#view.getCenter();
      if (key === 'Enter' && centre) this.listener?.onClick(centre);
      else if (/^(Arrow|[+-]$)/.test(key)) this.moved = true;
    });
  }

  /** OpenLayers reports each click, and then either a single click or a double one. */
  #listenForClicks(): void {
    let wasPicked = false;
    this.#map.on('click', ({ coordinate }) => {
      wasPicked = this.listener?.isPicking ?? false;
      if (wasPicked) this.listener?.onClick(coordinate);
    });
    this.#map.on('singleclick', ({ coordinate }) => {
      if (!wasPicked) this.listener?.onClick(coordinate);
    });
    this.#map.on('dblclick', (event) => {
      if (wasPicked) event.stopPropagation();
    });
  }

  showSite(site: Site | undefined): void {
    this.#buffer.setSource(site?.bufferMetres ? bufferSource(site) : null);
    this.#site.getSource()?.clear();
    if (site) this.#site.getSource()?.addFeature(siteMark(site.shape));
  }

  show(picture: Picture | undefined): void {
    this.#results.setVisible(picture !== undefined);
    if (!picture) return;
    this.#source.setUrl(picture.wms);
    this.#source.updateParams({ STYLES: picture.style, REVISION: picture.revision });
  }

  mark(marks: readonly Feature[]): void {
    const source = this.#marks.getSource();
    source?.clear();
    source?.addFeatures([...marks]);
  }

  fit(framing: Framing): void {
    this.#framing = framing;
    this.moved = false;
    const margin = Math.min(...(this.#map.getSize() ?? [0])) / 16;
    // It is hidden, and will fit when it has a size again.
    if (margin === 0) return;
    this.#view.cancelAnimations();
    this.#view.fit(framing.extent, {
      padding: [margin, margin, margin, margin],
      minResolution: framing.closest,
    });
  }

  /** Moves only if the middle of the extent is out of sight. */
  bringIntoView(extent: Extent): void {
    const center = getCenter(extent);
    if (!containsCoordinate(this.#view.calculateExtent(), center))
      this.#view.animate({ center, duration: duration() });
  }

  /** One step halves or doubles the scale. */
  zoom(steps: number): void {
    this.moved = true;
    const zoom = this.#view.getConstrainedZoom((this.#view.getZoom() ?? 0) + 2 * steps);
    this.#view.animate({ zoom, duration: duration() });
  }

  get resolution(): number {
    return this.#view.getResolution() ?? 1;
  }

  close(): void {
    this.#map.setTarget();
  }
}

function duration(): number {
  return matchMedia('(prefers-reduced-motion: reduce)').matches ? 0 : 200;
}
