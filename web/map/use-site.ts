// Turns the site that the form holds into something that the map can draw.
import { boundingExtent, buffer, type Extent } from 'ol/extent.js';
import { useMemo } from 'preact/hooks';
import type { Criteria } from '../address/criteria.ts';
import { bufferOf, systemOf } from '../address/study-area.ts';
import { useLoad, type Load } from '../api/use-load.ts';
import { isMistake } from '../parts/problem.tsx';
import { findSite } from '../site/kept-sites.ts';
import { isSystem, verticesOf, type Shape } from '../site/shape.ts';
import { ontoGrid } from './onto-grid.ts';

/** A study area on the British Grid. */
export interface Site {
  readonly shape: Shape;
  readonly bufferMetres: number;
  /** With its buffer. */
  readonly extent: Extent;
}

export interface SiteState {
  readonly site: Site | undefined;
  /** There is a site, but its co-ordinates put it nowhere near Britain. */
  readonly isOffMap: boolean;
  readonly load: Load<unknown>;
}

/** The study area that some criteria name, ready to draw. */
export function useSite(criteria: Criteria): SiteState {
  const given = criteria.area ? findSite(criteria.area) : undefined;
  const system = systemOf(criteria);
  const load = useLoad([given && criteria.area, system], async (signal) => {
    if (!given || !isSystem(system)) return undefined;
    return ontoGrid(given, system, signal).catch((error: unknown) => {
      // The search will say what is wrong with the co-ordinates.
      if (error instanceof Error && isMistake(error)) return undefined;
      throw error;
    });
  });
  const shape = load.loading ? undefined : load.data;
  const bufferMetres = bufferOf(criteria) ?? 0;
  const site = useMemo(
    () => shape && { shape, bufferMetres, extent: buffer(boundingExtent(verticesOf(shape)), bufferMetres) },
    [shape, bufferMetres],
  );
  return { site, isOffMap: given !== undefined && !site && !load.loading && !load.error, load };
}
