import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it, onTestFinished } from 'vitest';
import { convert } from '../../../../core/geo/crs.ts';
import { startGateway } from '../../../support/gateway.ts';
import { describeWith, reference } from '../../../support/needs.ts';
import { bruteForce, randomRows, randomSearch, recordOf } from '../../../support/random-searches.ts';
import { fieldsOf, startKoop, startListedBuildings, withoutOffsets } from './koop.ts';

async function gatewayOver(koop, settings) {
  onTestFinished(koop.stop);
  const gateway = await startGateway({
    providers: [{ id: 'a', protocol: 'arcgis', url: koop.url, proxy: false, timeoutMs: 60_000, ...settings }],
    limits: { requestsPerMinute: 0 },
  });
  onTestFinished(gateway.stop);
  return gateway;
}

describeWith(['reference'], 'the listed buildings through Koop', () => {
  it.each([true, false])(
    'give the reference totals when supportsPagination is %s',
    async (supportsPagination) => {
      const koop = await startListedBuildings({
        maxRecordCount: 200,
        alter: supportsPagination ? undefined : withoutOffsets,
      });
      // Fewer than the layer holds, so that each search has to be narrowed by the service.
      const gateway = await gatewayOver(koop, { fetchLimit: 500 });
      const cases = JSON.parse(readFileSync(reference('reference-searches.json'), 'utf8')).filter(
        ({ file }) => file === 'he_listed_buildings.json',
      );
      const found = [];
      for (const { query } of cases) found.push({ query, ...(await gateway.search(query)) });
      expect(found).toEqual(cases.map(({ query, total }) => ({ query, total, exact: true })));
      expect(koop.queries().some(({ resultOffset }) => resultOffset)).toBe(supportsPagination);
    },
  );

  it('are filtered here by date when the server finds nothing for any date', async () => {
    const gateway = await gatewayOver(await startListedBuildings({ isoDates: false }));
    expect(await gateway.search({ when: { listed: { year: 1952 } } })).toEqual({ total: 81, exact: true });
  });

  it('are read with their fields recognised', async () => {
    const gateway = await gatewayOver(await startListedBuildings());
    const fields =
      'uid designation { grade listed } location { easting northing } identifiers { name value }';
    expect(await gateway.data(`{ record(provider: "a", uid: "1025294") { ${fields} } }`)).toEqual({
      record: {
        uid: '1025294',
        designation: { grade: 'I', listed: '1975-12-03' },
        location: { easting: 389609, northing: 413597 },
        identifiers: [{ name: 'NHLE', value: '1025294' }],
      },
    });
  });
});

it('finds through Koop just what a look at every record finds', async () => {
  const rows = randomRows(60);
  const features = rows.map(
    ({ uid, title, summary, types, periods, county, people, grade, listed, position }, index) => ({
      type: 'Feature',
      geometry: position ? { type: 'Point', coordinates: convert(position, 'BRITISH_GRID', 'WGS84') } : null,
      properties: {
        OBJECTID: index + 1,
        uid,
        title,
        summary: summary ?? null,
        type: types.join(';'),
        period: periods.join(';'),
        county: county ?? null,
        people: people.join(';'),
        grade: grade ?? null,
        listdate: listed ? new Date(listed).toISOString() : null,
        easting: position?.[0] ?? null,
        northing: position?.[1] ?? null,
      },
    }),
  );
  const texts = ['uid', 'title', 'summary', 'type', 'period', 'county', 'people', 'grade'].map((name) => [
    name,
    'String',
  ]);
  const fields = fieldsOf({
    OBJECTID: 'Integer',
    ...Object.fromEntries(texts),
    listdate: 'Date',
    easting: 'Double',
    northing: 'Double',
  });
  const gateway = await gatewayOver(
    await startKoop(features, { fields, geometryType: 'Point', maxRecordCount: 25 }),
  );
  const records = rows.map(recordOf);
  const property = fc.asyncProperty(randomSearch, async (query) => {
    const wanted = 'results { status message exact records(first: 100) { nodes { uid } } }';
    const [{ records: found, status, message, exact }] = (await gateway.search(query, wanted)).results;
    if (status !== 'SKIPPED') expect({ status, message }).toEqual({ status: 'OK', message: null });
    expect({ exact, uids: found.nodes.map(({ uid }) => uid).sort() }).toEqual({
      exact: true,
      uids: await bruteForce(query, records),
    });
  });
  await fc.assert(property, { numRuns: Number(process.env.RUNS ?? 30), endOnFailure: true });
}, 300_000);
