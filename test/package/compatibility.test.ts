import { readFileSync } from 'node:fs';
import { buildSchema, findBreakingChanges } from 'graphql';
import sharp from 'sharp';
import { expect, it, onTestFinished } from 'vitest';
import { describeWith } from '../support/needs.ts';
import { startRedis } from '../support/redis.ts';
import { gatewayOver, scripted } from '../support/scripted.ts';

const read = (path) => readFileSync(path, 'utf8');

it('makes no breaking change to the released schema', () => {
  const [released, current] = ['test/fixtures/released-schema.graphql', 'schema.graphql'].map((path) =>
    buildSchema(read(path)),
  );
  expect(findBreakingChanges(released, current)).toEqual([]);
});

describeWith(['redis-server'], 'what a release left in Redis', () => {
  async function restored(fixture) {
    const redis = await startRedis();
    onTestFinished(() => redis.stop());
    const recording = JSON.parse(read(`test/fixtures/${fixture}`));
    for (const [key, value] of Object.entries(recording.values))
      await redis.command('SET', key, Buffer.from(value, 'base64'));
    return { redis, ...recording };
  }

  // Version 0.1 searched a polygon, and found a point and two records with extents. All are model-written, and
  // the session's expiry has been put off.
  it('opens and draws a search by polygon whose records have extents', async () => {
    const { redis, id } = await restored('store-v1-polygon.json');
    const her = scripted([]);
    const gateway = await gatewayOver({ her }, { redis: redis.url });
    const { session } = await gateway.data(`{ session(id: "${id}") { total exact notices
      records(orderBy: TITLE) { nodes { uid geometry distance bounds { minX } } } } }`);
    const node = (uid, bounds) => ({ uid, geometry: null, distance: expect.any(Number), bounds });
    const nodes = [
      node('barrow', null),
      node('park', { minX: 400_400 }),
      node('survey', { minX: expect.closeTo(400_100, -2) }),
    ];
    expect(session).toEqual({ total: 3, exact: true, notices: [], records: { nodes } });

    // A pixel is 4 m across.
    const view =
      'VERSION=1.3.0&LAYERS=results&STYLES=&CRS=EPSG:27700&BBOX=400000,200000,401200,201200&WIDTH=300&HEIGHT=300';
    const map = await fetch(
      `${gateway.url}/wms/${id}?REQUEST=GetMap&FORMAT=image/png&TRANSPARENT=TRUE&${view}`,
    );
    const alpha = await sharp(await map.arrayBuffer())
      .ensureAlpha()
      .extractChannel('alpha')
      .raw()
      .toBuffer();
    const isDrawn = ([x, y]) => alpha[((201_200 - y) / 4) * 300 + (x - 400_000) / 4] > 0;
    const [onBarrow, inPark, inSurvey, inNothing] = [
      [400_100, 200_100],
      [400_440, 200_140],
      [400_140, 200_760],
      [401_100, 201_100],
    ];
    expect([onBarrow, inPark, inSurvey, inNothing].map(isDrawn)).toEqual([true, true, true, false]);
    expect(her.searches).toEqual([]);
  });

  // A recording of a search for "barrow" among three, stopped after its first page of two.
  it('opens whole from format 1, and is carried on from where it stopped', async () => {
    const { redis, id, last } = await restored('store-v1.json');
    const her = scripted([], { script: () => ({ total: 3, records: [last] }) });
    const gateway = await gatewayOver({ her }, { redis: redis.url });

    const query = `{ session(id: "${id}", until: FETCHED) { total exact records(orderBy: TITLE) { nodes { uid title location { easting } } } } }`;
    const nodes = [0, 1, 2].map((n) => ({
      uid: `b${n}`,
      title: `Barrow ${n}`,
      location: { easting: 400_000 + n * 100 },
    }));
    expect(await gateway.graphql(query)).toEqual({
      data: { session: { total: 3, exact: true, records: { nodes } } },
    });
    expect(her.searches.map(({ offset }) => offset)).toEqual([2]);

    const view =
      'VERSION=1.3.0&CRS=EPSG:27700&BBOX=399950,199950,400250,200050&WIDTH=300&HEIGHT=100&I=150&J=50';
    const click = await fetch(
      `${gateway.url}/wms/${id}?REQUEST=GetFeatureInfo&LAYERS=results&QUERY_LAYERS=results&INFO_FORMAT=text/plain&${view}`,
    );
    expect(await click.text()).toContain('Barrow 1');
  });
});
