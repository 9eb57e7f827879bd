import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { convert } from '../../../core/geo/crs.ts';
import { SERVED_PROTOCOLS, serverFor } from '../../../toolkit/serve/servers.ts';
import { startGateway } from '../../support/gateway.ts';
import { describeWith, python, reference } from '../../support/needs.ts';
import { BOW_TIE, DYKE, jsonOf, MIXED, PARK } from '../../support/outlines.ts';
import { csv, open, publish, save, useTables } from '../../toolkit/tables.ts';

useTables();

const tableOf = (outlines) =>
  publish(
    csv([['id', 'name', 'WKT'], ...Object.entries(outlines).map(([id, wkt]) => [id, `Site ${id}`, wkt])]),
  );

/** A gateway that searches one published table. */
async function gatewayTo(dataset, protocol, settings = {}) {
  const publication = await (await serverFor(protocol))(dataset, { host: '127.0.0.1', port: 0 });
  onTestFinished(() => publication.close());
  const entry = {
    id: 'a',
    title: 'A',
    ...publication.settings,
    proxy: false,
    timeoutMs: 120_000,
    ...settings,
  };
  const gateway = await startGateway({ limits: { requestsPerMinute: 0 }, providers: [entry] });
  onTestFinished(() => gateway.stop());
  return gateway;
}

/** Places are in hundreds of metres from 400000, 400000, as the outlines are. */
const metresOf = (x) => 400_000 + x * 100;
const near = (x, y, metres) => ({
  where: { near: { point: { britishGrid: { easting: metresOf(x), northing: metresOf(y) } }, metres } },
});
const box = (...edges) => {
  const [minX, minY, maxX, maxY] = edges.map(metresOf);
  return { where: { box: { minX, minY, maxX, maxY } } };
};
const [IN_HOLE, IN_CORNER] = [near(2, 2, 60), near(9, 9, 60)];
const SUMMARY = 'total exact notices';

describe.each(SERVED_PROTOCOLS)('outlines published over %s', (protocol) => {
  it('are searched, measured and given by their true shapes', async () => {
    const gateway = await gatewayTo(await tableOf({ park: PARK, dyke: DYKE, mixed: MIXED }), protocol);
    for (const query of [IN_HOLE, IN_CORNER, box(1.5, 1.5, 2.5, 2.5), box(8, 8, 9, 9), near(25, 5, 300)])
      expect(await gateway.search(query, SUMMARY)).toEqual({ total: 0, exact: true, notices: [] });

    const nodes = async (query, fields) =>
      (await gateway.search(query, `records(orderBy: TITLE) { nodes { ${fields} } }`)).records.nodes;
    expect(await nodes(near(2, 2, 120), 'uid distance')).toEqual([{ uid: 'park', distance: 100 }]);
    expect(await nodes({ text: 'site' }, 'geometry(crs: BRITISH_GRID)')).toMatchObject([
      { geometry: jsonOf(DYKE) },
      { geometry: { geometries: [{ type: 'Point' }, { type: 'LineString' }, { type: 'Polygon' }] } },
      { geometry: jsonOf(PARK) },
    ]);
  });

  it('are found by two boxes that they touch, though not where the boxes meet', async () => {
    const gateway = await gatewayTo(await tableOf({ park: PARK }), protocol);
    const query = { allOf: [box(0, 8, 9, 9), box(8, 0, 9, 9)] };
    expect(await gateway.search(query, SUMMARY)).toEqual({ total: 1, exact: true, notices: [] });
  });

  it('give way to their boxes when broken, and the search says so', async () => {
    const gateway = await gatewayTo(await tableOf({ park: PARK, knot: BOW_TIE }), protocol);
    const notice =
      'A: 1 record is placed by its box, and not by its outline ("knot": a polygon crosses itself at 405500.0, 400500.0).';
    expect(await gateway.search({ text: 'site' }, SUMMARY)).toEqual({
      total: 2,
      exact: true,
      notices: [notice],
    });
    expect(await gateway.search(near(55, 5, 2000), SUMMARY)).toEqual({
      total: 1,
      exact: true,
      notices: [notice],
    });
    expect(await gateway.search(near(55, 1, 100), SUMMARY)).toEqual({
      total: 1,
      exact: false,
      notices: [expect.stringContaining("judged by its box at the area's edge"), notice],
    });
  });
});

it.each([
  ['z3950', { syntax: 'marc21' }],
  ['z3950', { elementSet: 'B' }],
  ['medin', { format: 'DIF_v9.4' }],
  ['medin', { detail: 'summary' }],
])('gives no outline, and still a place, over %s with %j', async (protocol, settings) => {
  const gateway = await gatewayTo(await tableOf({ park: PARK }), protocol, settings);
  const { records } = await gateway.search(
    { text: 'site' },
    'records { nodes { geometry location { easting } } }',
  );
  expect(records.nodes).toEqual([{ geometry: null, location: { easting: expect.any(Number) } }]);
});

describeWith(['reference', 'python:osgeo.ogr'], 'published outlines', () => {
  const featuresIn = (file) => JSON.parse(readFileSync(reference('data/records', file), 'utf8')).features;
  const projected = (node) =>
    typeof node[0] === 'number' ? convert(node, 'WGS84', 'BRITISH_GRID') : node.map(projected);

  /** Circles and buffered lines about some outlines, each with what GEOS finds in it and how far off that is. */
  function judgedSearches(outlines, parks) {
    const offset = fc.integer({ min: -400, max: 400 });
    const draws = fc.sample(
      fc.noBias(fc.tuple(fc.nat(), offset, offset, fc.integer({ min: 20, max: 400 }))),
      { seed: 15, numRuns: 80 },
    );
    const searches = draws.map(([pick, east, north, metres], index) => {
      // The parks come first among the outlines, and most searches are about them.
      const [x, y] = [outlines[pick % (index % 5 ? parks : outlines.length)].coordinates]
        .flat(4)
        .map(Math.round);
      const start = [x + east, y + north];
      const line = { type: 'LineString', coordinates: [start, [x - north, y + east]] };
      return { geometry: index % 2 ? line : { type: 'Point', coordinates: start }, metres };
    });
    const input = JSON.stringify({ outlines, searches });
    const script = join(import.meta.dirname, 'distances-oracle.py');
    const distances = JSON.parse(execFileSync(python, [script], { input, maxBuffer: 2 ** 26 }));
    return searches.map((search, index) => ({ ...search, distances: distances[index] }));
  }

  const whereOf = ({ geometry, metres }) => {
    if (geometry.type !== 'Point') return { area: { geometry, crs: 'BRITISH_GRID', bufferMetres: metres } };
    const [easting, northing] = geometry.coordinates;
    return { near: { point: { britishGrid: { easting, northing } }, metres } };
  };

  it.each(SERVED_PROTOCOLS)(
    'of real parks and wrecks agree with GEOS over %s',
    async (protocol) => {
      const wrecks = featuresIn('protected_wrecks.geojson');
      const parks = featuresIn('he_parks_gardens.json');
      const features = [...parks, ...wrecks].map(({ geometry }, id) => ({
        type: 'Feature',
        properties: { id, name: `Site ${id}` },
        geometry,
      }));
      const outlines = features.map(({ geometry: { type, coordinates } }) => ({
        type,
        coordinates: projected(coordinates),
      }));
      const dataset = await open(
        save('real.geojson', JSON.stringify({ type: 'FeatureCollection', features })),
      );
      const gateway = await gatewayTo(dataset, protocol);

      const searches = judgedSearches(outlines, parks.length);
      for (const search of searches) {
        const { exact, records } = await gateway.search(
          { where: whereOf(search) },
          'exact records(first: 100) { nodes { uid distance } }',
        );
        const wanted = [...search.distances.entries()].filter(([, distance]) => distance <= search.metres);
        expect({
          exact,
          found: Object.fromEntries(records.nodes.map(({ uid, distance }) => [uid, distance])),
        }).toEqual({
          exact: true,
          found: Object.fromEntries(wanted.map(([id, distance]) => [id, expect.closeTo(distance, 1)])),
        });
      }
      const finding = searches.filter(({ distances, metres }) => distances.some((each) => each <= metres));
      expect(finding.length / searches.length).toSatisfy((share) => share > 0.3 && share < 0.95);
    },
    300_000,
  );

  it.each(SERVED_PROTOCOLS)(
    'too large for one reply all arrive over %s',
    async (protocol) => {
      const ring = (centre, vertices) =>
        Array.from({ length: vertices }, (_, at) => {
          const angle = (2 * Math.PI * at) / vertices;
          return `${(centre + 20_000 * Math.cos(angle)).toFixed(2)} ${(400_000 + 20_000 * Math.sin(angle)).toFixed(2)}`;
        });
      const outlines = [39_000, 39_000, 41_000, 39_000].map((vertices, id) => [
        id,
        `POLYGON((${ring(400_000 + id, vertices)}))`,
      ]);
      // The third is too large for any record, and the others together would pass this limit.
      const gateway = await gatewayTo(await tableOf(Object.fromEntries(outlines)), protocol, {
        maxReplyBytes: 1_800_000,
      });
      const fields = `${SUMMARY} records { totalCount }`;
      expect(await gateway.search({ text: 'site' }, fields)).toEqual({
        records: { totalCount: 4 },
        total: 4,
        exact: true,
        notices: [expect.stringMatching(/1 record .*"2": its outline is too large to send/)],
      });
    },
    300_000,
  );
});
