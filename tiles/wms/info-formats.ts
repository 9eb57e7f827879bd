// Writes the answer to GetFeatureInfo, which lists the records under a click, as GeoJSON, HTML, text or GML.
import { boxIn } from '../../core/geo/box.ts';
import { formatGridRef } from '../../core/geo/grid-ref.ts';
import { quote } from '../../core/input-error.ts';
import { webAddress } from '../../core/record.ts';
import type { XmlElement } from '../../core/xml/element.ts';
import { optionalXml, writeXml, writeXmlDocument, xml } from '../../core/xml/write-xml.ts';
import { ServiceException } from '../service-exception.ts';
import type { Feature, Findings } from './find-features.ts';

const WRITERS = new Map([
  ['application/json', geoJson],
  ['application/geo+json', geoJson],
  ['text/html', html],
  ['text/plain', plainText],
  ['application/vnd.ogc.gml', gml],
  ['text/xml', gml],
]);

export const INFO_FORMATS = [...WRITERS.keys()];

/** GeoJSON is always in these degrees, but unless it is told so, QGIS reads them in the units of its map. */
const GEOJSON_CRS = { type: 'name', properties: { name: 'urn:ogc:def:crs:OGC:1.3:CRS84' } };

const HTML_STYLE =
  'body{font:14px/1.4 system-ui,sans-serif}h2{font-size:1.1em;margin:1em 0 0}p{margin:.2em 0}.source{color:#555}';

/** The media type and writer for an INFO_FORMAT. It has a default because WMS 1.1.1 lets a client leave it out. */
export function infoWriter(format = 'text/plain'): { type: string; write: (findings: Findings) => string } {
  // An unescaped `+` arrives as a space.
  const type = format.split(';', 1)[0]?.trim().toLowerCase().replace(' ', '+') ?? '';
  const write = WRITERS.get(type);
  if (write) return { type: `${type}; charset=utf-8`, write };
  throw new ServiceException(
    'InvalidFormat',
    `There is no INFO_FORMAT ${quote(format)}. Choose from ${INFO_FORMATS.join(', ')}.`,
  );
}

type Properties = Record<string, string | number | readonly string[] | undefined>;

function propertiesOf({ layer, provider, record }: Feature): Properties {
  const { uid, title, summary, types, periods, url, location } = record;
  const { easting, northing, precision } = location ?? {};
  const gridRef =
    easting === undefined || northing === undefined
      ? undefined
      : formatGridRef([easting, northing], 'BRITISH_GRID', precision);
  return {
    layer,
    provider: provider.id,
    providerTitle: provider.title,
    uid,
    title,
    summary,
    types,
    periods,
    gridRef,
    easting,
    northing,
    precision,
    url: webAddress(url),
  };
}

/** The properties that have a value, each as one line of text. */
function linesOf(feature: Feature): [name: string, value: string][] {
  return Object.entries(propertiesOf(feature))
    .map(([name, value = '']): [string, string] => [name, [value].flat().join('; ').replace(/\s+/g, ' ')])
    .filter(([, value]) => value !== '');
}

function geoJson({ features, matched }: Findings): string {
  return JSON.stringify({
    type: 'FeatureCollection',
    crs: GEOJSON_CRS,
    numberMatched: matched,
    numberReturned: features.length,
    features: features.map((feature) => {
      const { uid, location, bounds } = feature.record;
      const box = bounds && boxIn(bounds, 'WGS84');
      return {
        type: 'Feature',
        id: `${feature.provider.id}:${uid}`,
        bbox: box && [box.minX, box.minY, box.maxX, box.maxY],
        geometry: location ? { type: 'Point', coordinates: [location.longitude, location.latitude] } : null,
        properties: propertiesOf(feature),
      };
    }),
  });
}

function plainText(findings: Findings): string {
  const records = findings.features.map((feature) =>
    linesOf(feature)
      .map(([name, value]) => `${name} = ${value}`)
      .join('\n'),
  );
  return `${[countSentence(findings), ...records].join('\n\n')}\n`;
}

function article(feature: Feature): XmlElement {
  const { uid, title, url, summary, types = [], periods = [] } = feature.record;
  const heading = title === undefined || title === '' ? uid : title;
  const href = webAddress(url);
  const gridRef = new Map(linesOf(feature)).get('gridRef');
  const facts = [types.join(', '), periods.join(', '), gridRef].filter(Boolean);
  return xml(
    'article',
    {},
    xml('h2', {}, href ? xml('a', { href, target: '_blank', rel: 'noopener noreferrer' }, heading) : heading),
    xml('p', { class: 'source' }, `${feature.provider.title}, ${uid}`),
    optionalXml('p', facts.join(' · ')),
    optionalXml('p', summary),
  );
}

function html(findings: Findings): string {
  const articles = findings.features.map(article);
  const head = xml(
    'head',
    {},
    xml('meta', { charset: 'utf-8' }),
    xml('title', {}, 'Records'),
    xml('style', {}, HTML_STYLE),
  );
  const body = xml('body', {}, xml('p', { class: 'source' }, countSentence(findings)), articles);
  return `<!DOCTYPE html>\n${writeXml(xml('html', { lang: 'en-GB' }, head, body))}\n`;
}

/** GML 2 in a WFS 1.0 collection, which is what clients expect of this media type. */
function gml({ features }: Findings): string {
  const members = features.map((feature) => {
    const { location } = feature.record;
    const point =
      location &&
      xml(
        'gml:Point',
        { srsName: 'EPSG:4326' },
        xml('gml:coordinates', {}, `${location.longitude},${location.latitude}`),
      );
    const properties = linesOf(feature).map(([name, value]) => xml(`lychgate:${name}`, {}, value));
    return xml(
      'gml:featureMember',
      {},
      xml('lychgate:record', {}, optionalXml('lychgate:geometry', point), properties),
    );
  });
  const namespaces = {
    'xmlns:wfs': 'http://www.opengis.net/wfs',
    'xmlns:gml': 'http://www.opengis.net/gml',
    'xmlns:lychgate': 'urn:lychgate:map',
  };
  return writeXmlDocument(
    xml(
      'wfs:FeatureCollection',
      namespaces,
      xml('gml:boundedBy', {}, xml('gml:null', {}, 'unknown')),
      members,
    ),
  );
}

function countSentence({ features, matched }: Findings): string {
  if (matched > features.length) return `${features.length} of ${matched} records here.`;
  return matched === 1 ? '1 record here.' : `${matched || 'No'} records here.`;
}
