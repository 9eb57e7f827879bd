// Answers GetFeatureInfo: it finds the points under a click (draw/find-hits.ts), and asks the scene for their
// records.
import type { Asker } from '../../core/fair-queue.ts';
import type { Choice } from '../choose-layers.ts';
import type { View } from '../geometry/view.ts';
import { placeOf } from '../index/point-index.ts';
import type { MapService } from '../map-service.ts';
import type { MapRecord, Scene, SceneLayer } from '../scene.ts';
import { fromSource } from '../service-exception.ts';
import type { Probe } from './read-probe.ts';

export interface Findings {
  readonly features: readonly Feature[];
  /** How many records lie under the click, told of or not. */
  readonly matched: number;
}

export interface Feature {
  /** The WMS layer. */
  readonly layer: string;
  readonly provider: Pick<SceneLayer, 'id' | 'title'>;
  readonly record: MapRecord;
}

export async function findFeatures(
  service: MapService,
  scene: Scene | undefined,
  choices: readonly Choice[],
  probe: Probe,
  asker: Asker,
): Promise<Findings> {
  const view = pixelView(probe);
  const findings = await Promise.all(
    choices.map(async ({ name, kind, sources }): Promise<Findings> => {
      if (kind === 'basemap' || kind === 'area') return { features: [], matched: 0 };
      const indexes = await Promise.all(
        sources.map(({ layer }) => service.index(layer, view.projection, scene, asker)),
      );
      const { hits, matched } = await service.workers.findHits(
        { indexes, kind, view, limit: probe.limit },
        asker,
      );

      // One call to each provider's layer, with the answers put back in the order of the hits.
      const features = new Array<Feature | undefined>(hits.length);
      for (const [number, { layer }] of sources.entries()) {
        const index = indexes[number];
        const own = hits.filter((hit) => hit.layer === number);
        if (!index || own.length === 0 || 'shapes' in layer) continue;
        asker.signal.throwIfAborted();
        const records = await fromSource(() =>
          layer.describe(own.map(({ record }) => placeOf(index, record))),
        );
        for (const [at, hit] of own.entries()) {
          const record = records[at];
          features[hits.indexOf(hit)] = record && { layer: name, provider: layer, record };
        }
      }
      return { features: features.filter((feature) => feature !== undefined), matched };
    }),
  );
  return {
    features: findings.flatMap(({ features }) => features),
    matched: findings.reduce((sum, { matched }) => sum + matched, 0),
  };
}

function pixelView({ view, x, y }: Probe): View {
  const { minX, minY, maxX, maxY } = view.box;
  const width = (maxX - minX) / view.width;
  const height = (maxY - minY) / view.height;
  const box = {
    minX: minX + x * width,
    minY: maxY - (y + 1) * height,
    maxX: minX + (x + 1) * width,
    maxY: maxY - y * height,
  };
  return { ...view, box, width: 1, height: 1 };
}
