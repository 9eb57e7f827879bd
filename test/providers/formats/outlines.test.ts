import { execFileSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { whyBoxOnly, withBoxOnly } from '../../../core/box-only.ts';
import { geometryFootprint } from '../../../core/columns/geometry-footprint.ts';
import { makeRecord } from '../../../core/record.ts';
import { parseXml } from '../../../core/xml/parse-xml.ts';
import { writeXml } from '../../../core/xml/write-xml.ts';
import { writeDublinCore } from '../../../providers/formats/dublin-core.ts';
import { gmlOutline } from '../../../providers/formats/iso19139/write-gml.ts';
import { writeIso19139 } from '../../../providers/formats/iso19139/write-iso19139.ts';
import { writeMidas } from '../../../providers/formats/midas/write-midas.ts';
import { readXmlRecord } from '../../../providers/formats/read-xml-record.ts';
import { readStatements } from '../../../providers/formats/statements/read-statements.ts';
import { writeStatements } from '../../../providers/formats/statements/write-statements.ts';
import { writeWkt } from '../../../providers/formats/wkt.ts';
import { decodeBer } from '../../../providers/protocols/z3950/ber/decode-ber.ts';
import { readGrs1, writeGrs1 } from '../../../providers/protocols/z3950/records/grs1.ts';
import { readSutrs, writeSutrs } from '../../../providers/protocols/z3950/records/sutrs.ts';
import { describeWith, python } from '../../support/needs.ts';
import { BOW_TIE, DYKE, jsonOf, MIXED, onGrid, outlineOf, PARK } from '../../support/outlines.ts';

function recordOf(wkt, crs) {
  const { fault, ...footprint } = geometryFootprint(
    jsonOf(wkt),
    { grid: 'BRITISH_GRID', datum: 'WGS84' },
    crs,
  );
  return withBoxOnly(makeRecord({ uid: 'a', title: 'Park', ...footprint }), fault);
}
const read = (text) => readXmlRecord(parseXml(text));
const placed = (record) => ({
  location: record.location,
  bounds: record.bounds,
  geometry: record.geometry,
  places: record.places,
  why: whyBoxOnly(record),
});

const AT_GREENWICH = 'POLYGON((-0.0000001 51.4,0.01 51.4,0.01 51.5,-0.0000001 51.4))';
const RECORDS = [
  ...[PARK, DYKE, MIXED, onGrid('MULTIPOINT(0 0,5 5)'), AT_GREENWICH].map((wkt) => recordOf(wkt)),
  recordOf('POLYGON((300000 370000,301000 370000,300000 371000,300000 370000))', 'IRISH_GRID'),
];
const ROUND_TRIPS = {
  MIDAS: (record) => read(writeXml(writeMidas(record))),
  'ISO 19139': (record) => read(writeXml(writeIso19139(record))),
  'Dublin Core': (record) => read(writeXml(writeDublinCore(record))),
  'GRS-1': (record) => readStatements(readGrs1(decodeBer(writeGrs1(writeStatements(record))), String)),
  SUTRS: (record) => readStatements(readSutrs(writeSutrs(writeStatements(record)))),
};

describe.each(Object.entries(ROUND_TRIPS))('%s', (_, roundTrip) => {
  it('carries parts, holes, lines and collections in each system', () => {
    const withoutPoint = (record) => ({ ...placed(record), location: undefined });
    expect(RECORDS.map(roundTrip).map(withoutPoint)).toEqual(RECORDS.map(withoutPoint));
  });

  it('carries the box of a broken outline, and the reason', () => {
    const broken = recordOf(BOW_TIE);
    expect(whyBoxOnly(broken)).toBe('a polygon crosses itself at 405500.0, 400500.0');
    expect(placed(roundTrip(broken))).toEqual(placed(broken));
  });
});

it.each(['oai', 'csw'])('puts an outline in the standard elements of %s Dublin Core', (flavour) => {
  const text = writeXml(writeDublinCore(RECORDS[0], flavour));
  expect(text).not.toContain('locn');
  expect(placed(read(text))).toEqual(placed(RECORDS[0]));
});

describe("another producer's outline", () => {
  const midas = (...wkts) =>
    `<monument><appellation><name>Park</name></appellation><characters><character><spatial><geometry>${wkts
      .map(
        ([srs, wkt]) =>
          `<spatialappellation><entity><wkt srs="${srs}">${wkt}</wkt></entity></spatialappellation>`,
      )
      .join('')}</geometry></spatial></character></characters></monument>`;
  const dc = (wkt) => `<dc><title>Park</title><spatial>${wkt.replace('<', '&lt;')}</spatial></dc>`;
  const iso = (gml) =>
    `<MD_Metadata><identificationInfo><MD_DataIdentification><extent><EX_Extent>
      <geographicElement><EX_GeographicBoundingBox><westBoundLongitude>-2</westBoundLongitude>
        <eastBoundLongitude>-1</eastBoundLongitude><southBoundLatitude>50</southBoundLatitude>
        <northBoundLatitude>51</northBoundLatitude></EX_GeographicBoundingBox></geographicElement>
      <geographicElement><EX_BoundingPolygon><polygon>${gml}</polygon></EX_BoundingPolygon></geographicElement>
    </EX_Extent></extent></MD_DataIdentification></identificationInfo></MD_Metadata>`;
  const polygon = (attributes, positions) =>
    iso(`<Polygon ${attributes}><exterior><LinearRing>${positions}</LinearRing></exterior></Polygon>`);

  const TRIANGLE = 'POLYGON((-2 50,-1 50,-1 51,-2 50))';
  const LATITUDE_FIRST = '<posList>50 -2 50 -1 51 -1 50 -2</posList>';
  const URN = 'srsName="urn:ogc:def:crs:EPSG::4326"';

  it.each([
    [
      'WKT with heights and measures',
      midas(['EPSG:4326', 'POLYGON ZM ((-2 50 9 1,-1 50 9 2,\n-1 51 9 3,-2 50 9 1))']),
    ],
    ['WKT beside a marker point', midas(['EPSG:4326', 'POINT(-1.9 50.9)'], ['EPSG:4326', TRIANGLE])],
    ['WKT repeated in another system', midas(['EPSG:4326', TRIANGLE], ['EPSG:27700', PARK])],
    ["PostGIS's WKT", dc(`SRID=4326;${TRIANGLE}`)],
    [
      "GeoSPARQL's WKT",
      dc('<http://www.opengis.net/def/crs/EPSG/0/4326> POLYGON((50 -2,50 -1,51 -1,50 -2))'),
    ],
    ['GML with latitude first', polygon(URN, LATITUDE_FIRST)],
    ['GML with its axes exchanged', polygon(URN, '<posList>-2 50 -1 50 -1 51 -2 50</posList>')],
    ['GML that names no system', polygon('', LATITUDE_FIRST)],
    ['GML with heights', polygon(URN, '<posList srsDimension="3">50 -2 7 50 -1 7 51 -1 7 50 -2 7</posList>')],
    ['GML 2', polygon('srsName="CRS84"', '<coordinates>-2,50 -1,50 -1,51 -2,50</coordinates>')],
    ['an open GML ring of positions', polygon(URN, '<pos>50 -2</pos><pos>51 -1</pos><pos>50 -1</pos>')],
    [
      'a GML surface',
      iso(`<MultiSurface ${URN}><surfaceMembers><Surface><patches><PolygonPatch><exterior><LinearRing>${LATITUDE_FIRST}
        </LinearRing></exterior></PolygonPatch></patches></Surface></surfaceMembers></MultiSurface>`),
    ],
  ])('is read from %s', (_, text) => {
    expect(placed(read(text))).toEqual(placed(recordOf(TRIANGLE)));
  });

  it('is made of all the entities of a MIDAS record', () => {
    const parts = [PARK, DYKE].map((wkt) => ['EPSG:27700', wkt]);
    expect(outlineOf(read(midas(...parts))).geometries).toEqual([DYKE, PARK].map(jsonOf));
  });

  it.each([
    ['its WKT could not be read', midas(['EPSG:4326', TRIANGLE.slice(0, -4)])],
    ['a polygon crosses itself at -1.500000, 50.500000', dc('POLYGON((-2 50,-1 51,-1 50,-2 51,-2 50))')],
    ['it is not in WGS84 or a British or Irish grid', polygon('srsName="EPSG:32630"', LATITUDE_FIRST)],
    ['its GML is of a kind that is not read', polygon(URN, `<Arc>${LATITUDE_FIRST}</Arc>`)],
  ])('gives way to its box when %s', (reason, text) => {
    const record = read(text);
    const bounds = { minX: -2, minY: 50, maxX: -1, maxY: 51, crs: 'WGS84' };
    expect([record.geometry, record.bounds, whyBoxOnly(record)]).toEqual([undefined, bounds, reason]);
  });
});

describeWith(['python:osgeo.ogr'], 'GDAL', () => {
  it('reads the same outlines from our WKT and our GML', () => {
    const script = `
import json, sys
from osgeo import ogr
def both(wkt, gml, in_degrees):
    from_gml = ogr.CreateGeometryFromGML(gml)
    if in_degrees:
        from_gml.SwapXY()
    return [json.loads(each.ExportToJson()) for each in (ogr.CreateGeometryFromWkt(wkt), from_gml)]
json.dump([both(*texts) for texts in json.load(sys.stdin)], sys.stdout)`;
    const texts = RECORDS.map(({ geometry }) => [
      writeWkt(geometry),
      writeXml(gmlOutline(geometry)),
      geometry.crs === 'WGS84',
    ]);
    const found = JSON.parse(execFileSync(python, ['-c', script], { input: JSON.stringify(texts) }));
    expect(found).toEqual(RECORDS.map(outlineOf).map((outline) => [outline, outline]));
  });
});
