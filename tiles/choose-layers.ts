// Works out what each layer name in a request stands for: the base map, all results, one provider's, a
// single record, or the search's area. MapService draws the choices that are made here.
import { digest } from '../core/digest.ts';
import { quote } from '../core/input-error.ts';
import { STYLES, type Style } from './draw/drawing.ts';
import { layerColour } from './layer-colour.ts';
import type { MapOptions } from './map-options.ts';
import type { LayerRequest } from './map-request.ts';
import {
  AREA_LAYER,
  BASE_LAYER,
  layerNames,
  providerLayer,
  RECORD_LAYER,
  RESULTS_LAYER,
} from './map-urls.ts';
import { packPoints } from './pack-points.ts';
import type { PictureRequest, Scene, SceneLayer } from './scene.ts';
import { fromSource, ServiceException } from './service-exception.ts';
import { AREA_COLOURS, areaLayers, type AreaLayer } from './study-area.ts';

/** What one layer's name stands for in a scene. */
export interface Choice {
  readonly name: string;
  readonly kind: Style | 'record' | 'basemap' | 'area';
  readonly sources: readonly ColouredLayer[];
  /** What to ask of a provider that draws its own. */
  readonly remote: Pick<PictureRequest, 'layer' | 'uid'>;
}

export interface ColouredLayer {
  readonly layer: SceneLayer | AreaLayer;
  readonly colour: string;
}

/** Looks a layer up by name. `record` is given every provider, until `narrowToRecord` picks the record out. */
export function chooseLayer(
  { name, style }: LayerRequest['layers'][number],
  scene: Scene | undefined,
  aliases: MapOptions['aliases'] = {},
): Choice {
  const meant = (Object.hasOwn(aliases, name) && aliases[name]) || name;
  if (meant === BASE_LAYER) {
    styleOf(name, style, []);
    return { name, kind: 'basemap', sources: [], remote: { layer: 'all' } };
  }
  if (!scene && (meant === RECORD_LAYER || meant === AREA_LAYER || meant.startsWith(RESULTS_LAYER))) {
    throw new ServiceException(
      'MissingParameterValue',
      `The layer ${quote(name)} needs a search. Use the search's wmsUrl, or add sessionID.`,
    );
  }

  if (meant === AREA_LAYER) {
    styleOf(name, style, []);
    // A search with no area has an empty layer, so that a client can always ask for it.
    const parts = areaLayers(scene?.area ?? []).map((layer) => ({ layer, colour: AREA_COLOURS[layer.id] }));
    return { name, kind: 'area', sources: parts, remote: { layer: 'all' } };
  }

  const sources = (scene?.layers ?? []).map((layer, at) => ({
    layer,
    colour: layerColour(layer.colourIndex ?? at),
  }));
  if (meant === RECORD_LAYER) {
    styleOf(name, style, ['points']);
    return { name, kind: 'record', sources, remote: { layer: 'single' } };
  }
  if (meant === RESULTS_LAYER)
    return { name, kind: styleOf(name, style, STYLES), sources, remote: { layer: 'selection' } };
  const source = sources.find(({ layer }) => providerLayer(layer.id) === meant);
  if (source)
    return { name, kind: styleOf(name, style, STYLES), sources: [source], remote: { layer: 'all' } };

  const known = scene
    ? layerNames(
        scene.layers.map(({ id }) => id),
        Boolean(scene.area?.length),
      )
    : [BASE_LAYER];
  throw new ServiceException(
    'LayerNotDefined',
    `There is no layer ${quote(name)}. Choose from ${known.join(', ')}.`,
  );
}

/** A layer that is named again in the same style would only cover itself, so its topmost naming stands alone. */
export function withoutRepeats(choices: readonly Choice[]): Choice[] {
  const keys = choices.map(({ kind, remote, sources }) =>
    JSON.stringify([kind, remote.layer, sources.map(({ layer }) => layer.id)]),
  );
  return choices.filter((_, at) => keys.lastIndexOf(keys[at] ?? '') === at);
}

/** Makes the `record` layer into one that holds just the record that the request names. */
export async function narrowToRecord(choice: Choice, scene: Scene, request: LayerRequest): Promise<Choice> {
  const { provider, uid } = request;
  // A desktop client that is told to add every layer asks for this one too.
  if (uid === undefined && provider === undefined && request.layers.length > 1)
    return { ...choice, sources: [] };
  const candidates = choice.sources.filter(({ layer }) => provider === undefined || layer.id === provider);
  const [source] = candidates;
  if (uid === undefined || candidates.length > 1) {
    throw new ServiceException(
      'MissingParameterValue',
      `The layer ${quote(choice.name)} shows one record. Name it with the parameters provider and uid.`,
    );
  }
  if (!source) {
    const known = choice.sources.map(({ layer }) => layer.id).join(', ');
    throw new ServiceException(
      'InvalidParameterValue',
      `This search has no provider ${quote(provider ?? '')}. Choose from ${known}.`,
    );
  }

  const { id, title, picture } = source.layer;
  const record = await fromSource(() => scene.record(id, uid));
  if (!record) throw new ServiceException('RecordNotFound', `${title} has no record ${quote(uid)}.`);
  const page = packPoints([record]);
  const layer: SceneLayer = {
    id,
    title,
    key: `record ${digest(page)}`,
    pages: () => Promise.resolve([page]),
    describe: (places) => Promise.resolve(places.map(() => record)),
    picture: (record.location ?? record.bounds) ? undefined : picture,
  };
  return { ...choice, sources: [{ ...source, layer }], remote: { layer: 'single', uid } };
}

function styleOf(layer: string, style: string, styles: readonly Style[]): Style {
  const wanted = style.toLowerCase();
  if (wanted === '' || wanted === 'default') return 'points';
  const found = styles.find((name) => name === wanted);
  if (found) return found;
  const choice = styles.length > 0 ? `Choose from ${styles.join(', ')}.` : 'Leave its style empty.';
  throw new ServiceException(
    'StyleNotDefined',
    `The layer ${quote(layer)} has no style ${quote(style)}. ${choice}`,
  );
}
