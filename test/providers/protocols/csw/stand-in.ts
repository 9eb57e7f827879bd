import { attribute, selectOne, textAt } from '../../../../core/xml/element.ts';
import { parseXml } from '../../../../core/xml/parse-xml.ts';
import { startHttp } from '../../../support/processes.ts';
import { meets } from '../../families/ogc/meets.ts';
import { REPORT } from '../wfs/stand-in.ts';

const NAMESPACES = 'xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:dct="http://purl.org/dc/terms/"';
const CAPABILITIES =
  '<Capabilities version="2.0.2"><OperationsMetadata><Operation name="GetRecords"/></OperationsMetadata></Capabilities>';

/** Small boxes that run north-east from Cornwall, one for each year from 2000. Every third is of a wreck. */
export const datasets = (count) =>
  Array.from({ length: count }, (_, index) => ({
    'dc:identifier': `set-${String(index).padStart(2, '0')}`,
    'csw:AnyText': `Survey of ${index % 3 === 0 ? 'Wreck' : 'Môn'} ${index}`,
    'dct:modified': `${2000 + index}-06-15`,
    west: -5 + index / 10,
    south: 50 + index / 10,
  }));

/** A catalogue of Dublin Core records. `habits` gives it the faults of real servers. */
export function startCsw(records, habits = {}) {
  return startHttp(({ method, url, body, headers }, response) => {
    // pycsw's compressed replies end short of their stated length.
    if (headers['accept-encoding'].includes('gzip')) return response.destroy();
    if (method === 'GET')
      return response.end(url.includes('service=CSW') ? CAPABILITIES : REPORT('Unknown service'));
    const request = parseXml(body.toString());
    if (request.name === 'getrecords') return response.end(getRecords(request, records, habits));
    const found = records.filter((record) => record['dc:identifier'] === textAt(request, 'Id'));
    response.end(`<GetRecordByIdResponse>${found.map(asRecord).join('')}</GetRecordByIdResponse>`);
  });
}

function getRecords(request, records, habits) {
  const {
    limit = Infinity,
    countsUpTo = Infinity,
    longitudeFirst,
    heedsCase,
    findsNothing,
    refusesSort,
    spoils,
  } = habits;
  if (refusesSort && selectOne(request, '//SortBy')) return REPORT('Cannot sort');
  const filter = selectOne(request, '//Filter/*');
  const isTooDeep = ['Or/And', 'And/And', 'Or/Or'].some((path) => selectOne(request, `//${path}`));
  if (isTooDeep) return REPORT('Only an AND of ORs is understood');
  const isMatch = (record) =>
    !findsNothing &&
    meets(filter, {
      valueOf: (operator) => record[textAt(operator, 'PropertyName')],
      touches([lowA, lowB, highA, highB]) {
        const [a, b] = longitudeFirst ? [record.west, record.south] : [record.south, record.west];
        return a + 0.02 >= lowA && b + 0.02 >= lowB && a <= highA && b <= highB;
      },
      heedsCase,
    });
  const matches = filter ? records.filter(isMatch) : records;
  const start = Number(attribute(request, 'startPosition')) - 1;
  if (start > 0 && start >= matches.length) return REPORT('The start is past the last match');
  const page = matches.slice(start, start + Math.min(limit, Number(attribute(request, 'maxRecords'))));
  const written = page.map((record) =>
    record['dc:identifier'] === spoils ? '<Unknown/>' : asRecord(record),
  );
  return `<GetRecordsResponse><SearchResults numberOfRecordsMatched="${Math.min(matches.length, countsUpTo)}">${written.join('')}</SearchResults></GetRecordsResponse>`;
}

function isoBox(west, south) {
  const edges = {
    westBoundLongitude: west,
    eastBoundLongitude: west + 0.02,
    southBoundLatitude: south,
    northBoundLatitude: south + 0.02,
  };
  const written = Object.entries(edges).map(([name, degrees]) => `<${name}>${degrees}</${name}>`);
  return `<geographicElement><EX_GeographicBoundingBox>${written.join('')}</EX_GeographicBoundingBox></geographicElement>`;
}

function asRecord({ west, south, alsoInShetland, ...texts }) {
  if (alsoInShetland) {
    return `<MD_Metadata><fileIdentifier>${texts['dc:identifier']}</fileIdentifier><identificationInfo><MD_DataIdentification>
      <extent><EX_Extent>${isoBox(west, south)}${isoBox(-1.2, 60.2)}</EX_Extent></extent>
      </MD_DataIdentification></identificationInfo></MD_Metadata>`;
  }
  return `<Record ${NAMESPACES}><dc:identifier>${texts['dc:identifier']}</dc:identifier><dc:title>${texts['csw:AnyText']}</dc:title>
    <dct:modified>${texts['dct:modified']}</dct:modified><BoundingBox crs="urn:ogc:def:crs:EPSG::4326">
    <LowerCorner>${south} ${west}</LowerCorner><UpperCorner>${south + 0.02} ${west + 0.02}</UpperCorner></BoundingBox></Record>`;
}
