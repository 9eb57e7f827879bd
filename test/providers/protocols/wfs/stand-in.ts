import { select, textAt } from '../../../../core/xml/element.ts';
import { parseXml } from '../../../../core/xml/parse-xml.ts';
import { escapeXml } from '../../../../core/xml/write-xml.ts';
import { startHttp } from '../../../support/processes.ts';
import { meets } from '../../families/ogc/meets.ts';

export const REPORT = (text) =>
  `<ows:ExceptionReport xmlns:ows="http://www.opengis.net/ows/1.1"><ows:Exception exceptionCode="NoApplicableCode">
  <ows:ExceptionText>${escapeXml(text)}</ows:ExceptionText></ows:Exception></ows:ExceptionReport>`;

/** Points that run north-east from mid Wales, in degrees. Every third is a cairn. */
export const sites = (count) =>
  Array.from({ length: count }, (_, index) => ({
    id: `sites.${index + 1}`,
    properties: { RecordNumber: index + 1, Name: `${index % 3 === 0 ? 'Cairn' : 'Fort'} ${index + 1}   ` },
    geometry: { type: 'Point', coordinates: [-3.5 + index / 100, 52 + index / 100] },
  }));

/**
 * A WFS with GeoServer's ways and one type, "hen:sites". Unless it is asked to sort, it changes its order with
 * each request. `habits` gives it other servers' faults, and may be changed while it runs.
 */
export async function startWfs(features, habits = {}) {
  const asked = [];
  const server = await startHttp((request, response) => {
    const query = request.method === 'POST' ? request.body.toString() : request.url.split('?')[1];
    const given = Object.fromEntries(
      [...new URLSearchParams(query)].map(([key, value]) => [key.toLowerCase(), value]),
    );
    asked.push({ ...given, method: request.method });
    const answers = { GetCapabilities: capabilities, DescribeFeatureType: schema, GetFeature: getFeature };
    const answer = given.service === 'WFS' ? answers[given.request] : undefined;
    response.end(
      habits.reply?.(given) ?? answer?.(features, habits, given, asked.length) ?? REPORT('Unknown request'),
    );
  });
  return { ...server, asked };
}

function capabilities(
  _features,
  { version = '2.0.0', srsName = 'urn:ogc:def:crs:EPSG::4326', otherTypes = 0, gml },
) {
  const type = (name) =>
    `<FeatureType><Name>${name}</Name><Title>Old sites</Title><DefaultCRS>${srsName}</DefaultCRS></FeatureType>`;
  const others = Array.from({ length: otherTypes }, (_, index) => type(`other:layer${index}`));
  return `<WFS_Capabilities version="${version}"><OperationsMetadata><Operation name="GetFeature">
    <Parameter name="outputFormat"><Value>${gml ? 'GML3' : 'application/json'}</Value></Parameter>
    </Operation></OperationsMetadata><FeatureTypeList>${others.join('')}${type('hen:sites')}</FeatureTypeList></WFS_Capabilities>`;
}

function schema([{ properties }]) {
  const typeOf = (value) =>
    typeof value === 'number' ? 'int' : /^\d{4}-.*Z$/.test(value) ? 'dateTime' : 'string';
  const elements = Object.entries(properties).map(
    ([name, value]) => `<element name="${name}" type="xsd:${typeOf(value)}"/>`,
  );
  return `<schema><complexType name="sitesType"><complexContent><extension><sequence>
    <element name="geom" type="gml:GeometryPropertyType"/>${elements.join('')}
    </sequence></extension></complexContent></complexType><element name="sites" type="hen:sitesType"/></schema>`;
}

function getFeature(features, habits, given, turn) {
  const {
    limit = Infinity,
    countsUpTo = Infinity,
    ignoresOffsets,
    refusesFilters,
    heedsCase,
    longitudeFirst,
  } = habits;
  if (given.filter && refusesFilters) return REPORT('Filters are not supported');
  const touches = ({ geometry }, corners) => {
    const [x, y] = geometry.coordinates.flat(3);
    const [first, second] = Math.abs(y) > 90 || longitudeFirst ? [x, y] : [y, x];
    return first >= corners[0] && second >= corners[1] && first <= corners[2] && second <= corners[3];
  };
  const [filter] = given.filter ? select(parseXml(given.filter), '*') : [];
  const matches = features.filter(
    (feature) =>
      (!given.resourceid || feature.id === given.resourceid) &&
      (!given.bbox || touches(feature, given.bbox.split(',').map(Number))) &&
      (!filter ||
        meets(filter, {
          valueOf: (operator) => feature.properties[textAt(operator, '*')],
          touches: (corners) => touches(feature, corners),
          heedsCase,
        })),
  );
  if (!given.sortby && turn % 2 === 1) matches.reverse();
  const numberMatched = Math.min(matches.length, countsUpTo);
  if (given.resulttype === 'hits') return `<FeatureCollection numberOfFeatures="${numberMatched}"/>`;

  const start = ignoresOffsets ? 0 : Number(given.startindex ?? 0);
  const page = matches.slice(start, start + Math.min(limit, Number(given.count ?? given.maxfeatures)));
  if (!given.outputformat)
    return `<FeatureCollection numberOfFeatures="${page.length}"><featureMembers>${page.map((each) => asGml(each, longitudeFirst)).join('')}</featureMembers></FeatureCollection>`;
  const links = [{ rel: 'next', href: '/next' }];
  return JSON.stringify({
    features: page.map((each) => ({ type: 'Feature', ...each })),
    numberMatched,
    links,
  });
}

function asGml({ id, properties, geometry, gml }, longitudeFirst) {
  const [x, y] = geometry.coordinates;
  const point = `<gml:Point srsName="EPSG:4326"><gml:pos>${longitudeFirst ? `${x} ${y}` : `${y} ${x}`}</gml:pos></gml:Point>`;
  const cells = Object.entries(properties).map(
    ([name, value]) => `<hen:${name}>${escapeXml(String(value))}</hen:${name}>`,
  );
  return `<hen:sites gml:id="${id}"><hen:geom>${gml ?? point}</hen:geom>${cells.join('')}</hen:sites>`;
}
