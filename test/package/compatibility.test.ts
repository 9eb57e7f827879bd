import { readFileSync } from 'node:fs';
import { buildSchema, findBreakingChanges } from 'graphql';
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
  // A recording of a search for "barrow" among three, stopped after its first page of two.
  it('opens whole from format 1, and is carried on from where it stopped', async () => {
    const redis = await startRedis();
    onTestFinished(() => redis.stop());
    const { id, values, last } = JSON.parse(read('test/fixtures/store-v1.json'));
    for (const [key, value] of Object.entries(values))
      await redis.command('SET', key, Buffer.from(value, 'base64'));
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
