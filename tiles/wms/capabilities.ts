import type { Extent } from '../../core/geo/box.ts';
import type { XmlElement } from '../../core/xml/element.ts';
import { optionalXml as text, xml, type XmlContent } from '../../core/xml/write-xml.ts';
import { chooseLayer } from '../choose-layers.ts';
import { COASTLINE_CREDIT } from '../draw/draw-basemap.ts';
import { legendSize } from '../draw/draw-legend.ts';
import { IMAGE_FORMATS, STYLES } from '../draw/drawing.ts';
import type { MapService } from '../map-service.ts';
import { BASE_LAYER, providerLayer, RECORD_LAYER, RESULTS_LAYER } from '../map-urls.ts';
import { around, boundsIn, ISLANDS, sceneBounds } from '../scene-bounds.ts';
import type { Scene } from '../scene.ts';
import { noticeOf } from '../send-map.ts';
import { INFO_FORMATS } from './info-formats.ts';
import { legendRows } from './legend-rows.ts';
import { SYSTEMS } from './read-output.ts';
import { OLD_DOCUMENTS, schemaAttributes } from './send-xml.ts';
import type { Version } from './version.ts';

interface Offered {
  readonly name: string;
  readonly title: string;
  readonly abstract?: string;
  readonly styles: readonly (keyof typeof STYLE_TITLES)[];
  readonly degrees: Extent;
}

const STYLE_TITLES = { points: 'Points', clusters: 'Clusters', heatmap: 'Heat map', default: 'Default' };

/** `address` is where requests are to go, and ends in `?` or `&`. */
export async function capabilities(
  service: MapService,
  scene: Scene | undefined,
  version: Version,
  address: string,
): Promise<XmlElement> {
  const isOld = version === '1.1.1';
  const { title = 'Lychgate', aliases } = service.options;
  const { maxLayers, maxSize } = service.limits;
  const layers = [...(scene ? await sessionLayers(service, scene) : []), BASEMAP];
  const operation = (name: string, formats: readonly string[]): XmlElement =>
    xml(
      name,
      {},
      formats.map((format) => text('Format', format)),
      xml('DCPType', {}, xml('HTTP', {}, xml('Get', {}, link(address)))),
    );
  const exceptions = ['XML', 'INIMAGE', 'BLANK'].map((form) =>
    isOld ? `application/vnd.ogc.se_${form.toLowerCase()}` : form,
  );

  const style = (layer: string, name: keyof typeof STYLE_TITLES): XmlElement => {
    const size = legendSize(legendRows(chooseLayer({ name: layer, style: name }, scene, aliases)), 1);
    const query = new URLSearchParams({
      SERVICE: 'WMS',
      VERSION: version,
      REQUEST: 'GetLegendGraphic',
      FORMAT: 'image/png',
      LAYER: layer,
      STYLE: name,
    });
    const legend = xml(
      'LegendURL',
      { ...size },
      text('Format', 'image/png'),
      link(`${address}${query.toString()}&`),
    );
    return xml('Style', {}, text('Name', name), text('Title', STYLE_TITLES[name]), legend);
  };
  const layer = (offered: Offered): XmlElement =>
    xml(
      'Layer',
      offered === BASEMAP ? { queryable: 0, opaque: 1 } : { queryable: 1 },
      text('Name', offered.name),
      text('Title', offered.title),
      text('Abstract', offered.abstract),
      boxes(offered.degrees, version),
      offered === BASEMAP && xml('Attribution', {}, text('Title', COASTLINE_CREDIT)),
      offered.styles.map((name) => style(offered.name, name)),
    );

  return xml(
    isOld ? 'WMT_MS_Capabilities' : 'WMS_Capabilities',
    { version, ...(!isOld && schemaAttributes('http://www.opengis.net/wms', 'capabilities_1_3_0.xsd')) },
    xml(
      'Service',
      {},
      text('Name', isOld ? 'OGC:WMS' : 'WMS'),
      text('Title', title),
      text(
        'Abstract',
        scene
          ? `The results of one search. ${noticeOf(scene)}`.trim()
          : 'A base map. Each search has a WMS address of its own.',
      ),
      link(address),
      !isOld && [text('LayerLimit', maxLayers), text('MaxWidth', maxSize), text('MaxHeight', maxSize)],
    ),
    xml(
      'Capability',
      {},
      xml(
        'Request',
        {},
        operation('GetCapabilities', [isOld ? OLD_DOCUMENTS.capabilities.type : 'text/xml']),
        operation('GetMap', IMAGE_FORMATS),
        operation('GetFeatureInfo', INFO_FORMATS),
        // In 1.3.0 this belongs to the SLD profile. Clients find each legend through its style.
        isOld && operation('GetLegendGraphic', IMAGE_FORMATS),
      ),
      xml(
        'Exception',
        {},
        exceptions.map((form) => text('Format', form)),
      ),
      xml(
        'Layer',
        {},
        text('Title', title),
        [...SYSTEMS.keys()].map((code) => text(isOld ? 'SRS' : 'CRS', code)),
        boxes(around(layers.map(({ degrees }) => degrees)), version),
        layers.map(layer),
      ),
    ),
  );
}

const BASEMAP: Offered = {
  name: BASE_LAYER,
  title: 'Base map',
  abstract: 'The coastline and the national grid’s squares.',
  styles: ['default'],
  degrees: ISLANDS,
};

async function sessionLayers(service: MapService, scene: Scene): Promise<Offered[]> {
  const degrees = await sceneBounds(service, scene, scene.layers);
  const providers = scene.layers.map(async (layer) => ({
    name: providerLayer(layer.id),
    title: layer.title,
    styles: STYLES,
    degrees: await sceneBounds(service, scene, [layer]),
  }));
  const own: Record<'results' | 'record', Offered> = {
    results: {
      name: RESULTS_LAYER,
      title: 'All results',
      abstract: noticeOf(scene),
      styles: STYLES,
      degrees,
    },
    record: {
      name: RECORD_LAYER,
      title: 'One record',
      abstract: 'The record that the parameters provider and uid name.',
      styles: ['points'],
      // The record need not be one of the results.
      degrees: around([degrees, ISLANDS]),
    },
  };
  const aliases = Object.entries(service.options.aliases ?? {}).map(([name, meant]) => ({
    ...own[meant],
    name,
  }));
  return [own.results, ...(await Promise.all(providers)), own.record, ...aliases];
}

function boxes(degrees: Extent, version: Version): XmlContent {
  const edges = ({ minX, minY, maxX, maxY }: Extent): Record<string, number> => ({
    minx: minX,
    miny: minY,
    maxx: maxX,
    maxy: maxY,
  });
  const { minX, minY, maxX, maxY } = boundsIn(degrees, 'WGS84');
  const geographic =
    version === '1.1.1'
      ? xml('LatLonBoundingBox', edges({ minX, minY, maxX, maxY }))
      : xml(
          'EX_GeographicBoundingBox',
          {},
          text('westBoundLongitude', minX),
          text('eastBoundLongitude', maxX),
          text('southBoundLatitude', minY),
          text('northBoundLatitude', maxY),
        );
  const projected = [...SYSTEMS].map(([code, projection]) => {
    const northFirst = version === '1.3.0' && code === 'EPSG:4326';
    const box = northFirst
      ? { minX: minY, minY: minX, maxX: maxY, maxY: maxX }
      : boundsIn(degrees, projection);
    return xml('BoundingBox', { [version === '1.1.1' ? 'SRS' : 'CRS']: code, ...edges(box) });
  });
  return [geographic, projected];
}

function link(href: string): XmlElement {
  return xml('OnlineResource', {
    'xmlns:xlink': 'http://www.w3.org/1999/xlink',
    'xlink:type': 'simple',
    'xlink:href': href,
  });
}
