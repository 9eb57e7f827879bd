// Writes the answer to GetCapabilities. WMS 1.1.1 and 1.3.0 say the same things under slightly different names.
import type { Asker } from '../../core/fair-queue.ts';
import type { Extent } from '../../core/geo/box.ts';
import type { XmlElement } from '../../core/xml/element.ts';
import { optionalXml as text, xml, type XmlContent } from '../../core/xml/write-xml.ts';
import { chooseLayer } from '../choose-layers.ts';
import { creditOf } from '../credits.ts';
import { COASTLINE_CREDIT } from '../draw/draw-basemap.ts';
import { legendSize } from '../draw/draw-legend.ts';
import { IMAGE_FORMATS, STYLES } from '../draw/drawing.ts';
import type { MapService } from '../map-service.ts';
import { AREA_LAYER, BASE_LAYER, providerLayer, RECORD_LAYER, RESULTS_LAYER } from '../map-urls.ts';
import { areaBounds, around, boundsIn, ISLANDS, sceneBounds } from '../scene-bounds.ts';
import type { Scene } from '../scene.ts';
import { noticeOf } from '../send-map.ts';
import { INFO_FORMATS } from './info-formats.ts';
import { legendRows } from './legend-rows.ts';
import { SYSTEMS } from './read-output.ts';
import { OLD_DOCUMENTS, schemaAttributes } from './send-xml.ts';
import type { Version } from './version.ts';

const STYLE_TITLES = { points: 'Points', clusters: 'Clusters', heatmap: 'Heat map', default: 'Default' };
type StyleName = keyof typeof STYLE_TITLES;

/** A layer as the document lists it. */
interface OfferedLayer {
  readonly name: string;
  readonly title: string;
  readonly abstract?: string;
  readonly credit?: string;
  readonly styles: readonly StyleName[];
  /** Its extent in WGS84. */
  readonly degrees: Extent;
}

/** What every part of one document is written from. */
interface Subject {
  readonly service: MapService;
  readonly scene: Scene | undefined;
  readonly version: Version;
  readonly address: string;
  readonly title: string;
}

/** `address` is where requests are to go, and ends in `?` or `&`. With no scene, only the base map is offered. */
export async function capabilities(
  service: MapService,
  scene: Scene | undefined,
  version: Version,
  address: string,
  asker: Asker,
): Promise<XmlElement> {
  const isOld = version === '1.1.1';
  const subject = { service, scene, version, address, title: service.options.title ?? 'Lychgate' };
  const layers = [...(scene ? await sceneLayers(service, scene, asker) : []), BASEMAP, ...areaLayer(scene)];
  return xml(
    isOld ? 'WMT_MS_Capabilities' : 'WMS_Capabilities',
    { version, ...(!isOld && schemaAttributes('http://www.opengis.net/wms', 'capabilities_1_3_0.xsd')) },
    serviceElement(subject),
    xml('Capability', {}, requestElement(subject), exceptionElement(version), rootLayer(layers, subject)),
  );
}

function serviceElement({ service, scene, version, address, title }: Subject): XmlElement {
  const isOld = version === '1.1.1';
  const { maxLayers, maxSize } = service.limits;
  const abstract = scene
    ? `The results of one search. ${noticeOf(scene)}`.trim()
    : 'A base map. Each search has a WMS address of its own.';
  return xml(
    'Service',
    {},
    text('Name', isOld ? 'OGC:WMS' : 'WMS'),
    text('Title', title),
    text('Abstract', abstract),
    onlineResource(address),
    text('AccessConstraints', creditOf(scene?.layers ?? [])),
    !isOld && [text('LayerLimit', maxLayers), text('MaxWidth', maxSize), text('MaxHeight', maxSize)],
  );
}

/** The operations that are served, each with the formats in which it can answer. */
function requestElement({ version, address }: Subject): XmlElement {
  const isOld = version === '1.1.1';
  const operation = (name: string, formats: readonly string[]): XmlElement =>
    xml(
      name,
      {},
      formats.map((format) => text('Format', format)),
      xml('DCPType', {}, xml('HTTP', {}, xml('Get', {}, onlineResource(address)))),
    );
  return xml(
    'Request',
    {},
    operation('GetCapabilities', [isOld ? OLD_DOCUMENTS.capabilities.type : 'text/xml']),
    operation('GetMap', IMAGE_FORMATS),
    operation('GetFeatureInfo', INFO_FORMATS),
    // In 1.3.0 this belongs to the SLD profile. Clients find each legend through its style.
    isOld && operation('GetLegendGraphic', IMAGE_FORMATS),
  );
}

function exceptionElement(version: Version): XmlElement {
  const formats = ['XML', 'INIMAGE', 'BLANK'].map((form) =>
    text('Format', version === '1.1.1' ? `application/vnd.ogc.se_${form.toLowerCase()}` : form),
  );
  return xml('Exception', {}, formats);
}

/** The unnamed layer that holds all the others. They inherit its reference systems. */
function rootLayer(layers: readonly OfferedLayer[], subject: Subject): XmlElement {
  const { version, title } = subject;
  return xml(
    'Layer',
    {},
    text('Title', title),
    [...SYSTEMS.keys()].map((code) => text(systemTag(version), code)),
    boundingBoxes(around(layers.map(({ degrees }) => degrees)), version),
    layers.map((layer) => layerElement(layer, subject)),
  );
}

function layerElement(layer: OfferedLayer, subject: Subject): XmlElement {
  const isBasemap = layer === BASEMAP;
  return xml(
    'Layer',
    isBasemap ? { queryable: 0, opaque: 1 } : { queryable: layer.name === AREA_LAYER ? 0 : 1 },
    text('Name', layer.name),
    text('Title', layer.title),
    text('Abstract', layer.abstract),
    boundingBoxes(layer.degrees, subject.version),
    text('Attribution', text('Title', layer.credit)),
    layer.styles.map((style) => styleElement(layer.name, style, subject)),
  );
}

/** A style, with the address and the size of its legend. */
function styleElement(
  layer: string,
  style: StyleName,
  { service, scene, version, address }: Subject,
): XmlElement {
  const choice = chooseLayer({ name: layer, style }, scene, service.options.aliases);
  const size = legendSize(legendRows(choice), 1);
  const query = new URLSearchParams({
    SERVICE: 'WMS',
    VERSION: version,
    REQUEST: 'GetLegendGraphic',
    FORMAT: 'image/png',
    LAYER: layer,
    STYLE: style,
  });
  const legend = xml(
    'LegendURL',
    { ...size },
    text('Format', 'image/png'),
    onlineResource(`${address}${query.toString()}&`),
  );
  return xml('Style', {}, text('Name', style), text('Title', STYLE_TITLES[style]), legend);
}

const BASEMAP: OfferedLayer = {
  name: BASE_LAYER,
  title: 'Base map',
  abstract: 'The coastline and the national grid’s squares.',
  credit: COASTLINE_CREDIT,
  styles: ['default'],
  degrees: ISLANDS,
};

/** The search's own area, if it has one. */
function areaLayer(scene: Scene | undefined): OfferedLayer[] {
  if (!scene?.area?.length) return [];
  const abstract = 'Where the search looked, and the buffer around that.';
  return [
    {
      name: AREA_LAYER,
      title: 'Search area',
      abstract,
      styles: ['default'],
      degrees: areaBounds(scene.area),
    },
  ];
}

/** All the results, each provider's results, one record, and the operator's other names for the first and last. */
async function sceneLayers(service: MapService, scene: Scene, asker: Asker): Promise<OfferedLayer[]> {
  const degrees = await sceneBounds(service, scene, scene.layers, asker);
  const providers = scene.layers.map(async (layer) => ({
    name: providerLayer(layer.id),
    title: layer.title,
    credit: layer.credit,
    styles: STYLES,
    degrees: await sceneBounds(service, scene, [layer], asker),
  }));
  const own: Record<'results' | 'record', OfferedLayer> = {
    results: {
      name: RESULTS_LAYER,
      title: 'All results',
      abstract: noticeOf(scene),
      credit: creditOf(scene.layers),
      styles: STYLES,
      degrees,
    },
    record: {
      name: RECORD_LAYER,
      title: 'One record',
      abstract: 'The record that the parameters provider and uid name.',
      credit: creditOf(scene.layers),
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

/** An extent in degrees, and then in each reference system that is served. */
function boundingBoxes(degrees: Extent, version: Version): XmlContent {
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
    // WMS 1.3.0 follows each system's own order of axes, and EPSG:4326 puts latitude first.
    const northFirst = version === '1.3.0' && code === 'EPSG:4326';
    const box = northFirst
      ? { minX: minY, minY: minX, maxX: maxY, maxY: maxX }
      : boundsIn(degrees, projection);
    return xml('BoundingBox', { [systemTag(version)]: code, ...edges(box) });
  });
  return [geographic, projected];
}

function systemTag(version: Version): string {
  return version === '1.1.1' ? 'SRS' : 'CRS';
}

function onlineResource(href: string): XmlElement {
  return xml('OnlineResource', {
    'xmlns:xlink': 'http://www.w3.org/1999/xlink',
    'xlink:type': 'simple',
    'xlink:href': href,
  });
}
