import { describe, expect, it } from 'vitest';
import { convert } from '../../../../core/geo/crs.ts';
import { BOW_TIE, DYKE, jsonOf, PARK } from '../../../support/outlines.ts';
import { startHttp } from '../../../support/processes.ts';
import { open, startFixed } from '../../protocols/arcgis/layers.ts';
import { startWfs } from '../../protocols/wfs/stand-in.ts';

const SITES = Object.entries({ Dyke: DYKE, Knot: BOW_TIE, Park: PARK }).map(([name, wkt], index) => ({
  id: index + 1,
  name: `${name} site`,
  ...jsonOf(wkt),
}));

const eachPosition = (node, change) =>
  typeof node[0] === 'number' ? change(node) : node.map((child) => eachPosition(child, change));

async function openArcGis() {
  const spatialReference = { wkid: 27700 };
  const features = SITES.map(({ id, name, type, coordinates }) => {
    // Esri lists every ring together, wound the other way from GeoJSON.
    const rings = (type === 'MultiPolygon' ? coordinates.flat() : coordinates).map((ring) =>
      ring.toReversed(),
    );
    const geometry = type === 'MultiLineString' ? { paths: coordinates } : { rings };
    return { attributes: { OBJECTID: id, Name: name }, geometry };
  });
  const extent = { xmin: 0, ymin: 0, xmax: 700_000, ymax: 1_250_000, spatialReference };
  return open(
    await startFixed({ geometryType: 'esriGeometryPolygon', extent }, features, { spatialReference }),
  );
}

const inDegrees = () =>
  SITES.map(({ id, name, type, coordinates }) => ({
    type: 'Feature',
    id,
    properties: { name },
    geometry: { type, coordinates: eachPosition(coordinates, (at) => convert(at, 'BRITISH_GRID', 'WGS84')) },
  }));

async function openCollection() {
  const features = inDegrees();
  const replies = { sites: { id: 'sites' }, items: { features, numberMatched: features.length, links: [] } };
  const server = await startHttp((request, response) => {
    const reply = replies[new URL(request.url, server.url).pathname.split('/').at(-1)];
    response.writeHead(reply ? 200 : 404).end(JSON.stringify(reply ?? {}));
  });
  return open({ ...server, url: `${server.url}/collections/sites` }, { protocol: 'ogc-features' });
}

async function openWfs() {
  const features = inDegrees();
  const everything = JSON.stringify({ features, numberMatched: features.length });
  // The stand-in judges a box by a feature's first vertex, so it is made to give them all.
  const reply = ({ outputformat }) => (outputformat ? everything : undefined);
  return open(await startWfs(features, { reply }), { protocol: 'wfs', typeName: 'hen:sites' });
}

describe.each([
  ['ArcGIS', openArcGis],
  ['OGC API Features', openCollection],
  ['WFS', openWfs],
])('the outlines of %s', (_, openSites) => {
  const near = (easting, northing) => ({
    where: { near: { point: { britishGrid: { easting, northing } }, metres: 60 } },
  });

  it('keep their parts and holes, and a broken one gives way to its box with a notice', async () => {
    const gateway = await openSites();
    const fields = 'exact notices records(orderBy: TITLE) { nodes { geometry(crs: BRITISH_GRID) } }';
    const roughly = (wkt) => ({
      type: jsonOf(wkt).type,
      coordinates: eachPosition(jsonOf(wkt).coordinates, (at) => at.map((value) => expect.closeTo(value, 1))),
    });
    expect(await gateway.search({ text: 'site' }, fields)).toMatchObject({
      exact: true,
      notices: [expect.stringMatching(/1 record is placed by its box.*"2": a polygon crosses itself/)],
      records: { nodes: [{ geometry: roughly(DYKE) }, { geometry: null }, { geometry: roughly(PARK) }] },
    });
  });

  it('are not found from a hole, or from the empty corner of their box', async () => {
    const gateway = await openSites();
    expect(await gateway.titles(near(400_200, 400_200))).toEqual([]);
    expect(await gateway.titles(near(400_900, 400_900))).toEqual([]);
    expect(await gateway.titles(near(400_500, 400_100))).toEqual(['Park site']);
  });
});
