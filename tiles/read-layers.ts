import type { MapLimits } from './map-options.ts';
import type { LayerRequest } from './map-request.ts';
import { invalid } from './parameters.ts';
import { ServiceException } from './service-exception.ts';

/** Pairs a list of layers with a list of styles, which may be shorter. */
export function readLayers(names: string, styles: string, { maxLayers }: MapLimits): LayerRequest['layers'] {
  const layerList = names.split(',');
  const styleList = styles.split(',');
  if (layerList.length > maxLayers) {
    throw new ServiceException(
      'LimitExceeded',
      `A map can have at most ${maxLayers} layers, not ${layerList.length}.`,
    );
  }
  if (styleList.some((style, at) => at >= layerList.length && style !== '')) {
    throw invalid('STYLES', styles, 'Give no more styles than layers.');
  }
  return layerList.map((name, at) => ({ name: name.trim(), style: styleList[at]?.trim() ?? '' }));
}
