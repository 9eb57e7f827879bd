import { inflateRawSync } from 'node:zlib';
import { Redis } from 'ioredis';
import { afterEach, beforeEach, expect, it, onTestFinished } from 'vitest';
import { geometryFootprint } from '../../../core/columns/geometry-footprint.ts';
import { makeRecord } from '../../../core/record.ts';
import { describeWith } from '../../support/needs.ts';
import { startRedis } from '../../support/redis.ts';
import { barrows, gatewayOver, scripted } from '../../support/scripted.ts';

/** Both halves of a square have the same box and the same centre, and differ only in their outlines. */
const triangle = (corner) => ({
  type: 'Polygon',
  coordinates: [[[400_000, 200_000], [400_400, 200_400], corner, [400_000, 200_000]]],
});
const NORTH_WEST = triangle([400_000, 200_400]);
const park = (outline) =>
  makeRecord({
    uid: 'park',
    title: 'Barrow Park',
    ...geometryFootprint(outline, { grid: 'BRITISH_GRID', datum: 'WGS84' }),
  });
const NODES = 'nodes { uid geometry(crs: BRITISH_GRID) }';
const WITH_OUTLINES = [
  { uid: 'b0', geometry: null },
  { uid: 'park', geometry: NORTH_WEST },
];

describeWith(['redis-server'], 'the outlines of a stored page', () => {
  let redis;
  beforeEach(async () => void (redis = await startRedis()));
  afterEach(() => redis.stop());

  /** One instance fetches a search. The other has read none of its pages. */
  async function fetchedElsewhere(query = { text: 'barrow' }) {
    const held = { records: [...barrows(1), park(NORTH_WEST)] };
    const provider = scripted(() => held.records);
    const instance = () => gatewayOver({ a: provider }, { redis: redis.url });
    const [first, other] = await Promise.all([instance(), instance()]);
    const { id } = await first.search(query, 'id');
    const ask = async (fields) => (await other.data(`{ session(id: "${id}") { ${fields} } }`)).session;
    return { held, provider, ask };
  }

  async function evict(kind) {
    const keys = await redis.command('KEYS', `lychgate:v1:${kind}:*`);
    expect(await redis.command('DEL', ...keys)).toBe(1);
  }

  it('are kept out of its records, and given to both kinds of list', async () => {
    const { ask } = await fetchedElsewhere();
    const client = new Redis(redis.url);
    onTestFinished(() => client.disconnect());
    const [key] = await client.keys('lychgate:v1:records:*');
    expect(inflateRawSync(await client.getBuffer(key)).toString()).not.toContain('geometry');
    expect(await ask(`records(orderBy: TITLE) { ${NODES} } results { records { ${NODES} } }`)).toEqual({
      records: { nodes: WITH_OUTLINES },
      results: [{ records: { nodes: WITH_OUTLINES } }],
    });
  });

  it('are not missed by lists and facets once evicted, and are fetched again when asked for', async () => {
    const { provider, ask } = await fetchedElsewhere();
    await evict('outlines');
    const calls = provider.searches.length;
    await ask(`records { nodes { title distance bounds { minX } } } facets(fields: [TYPE]) { totalCount }
      results { records { nodes { title } } }`);
    expect(provider.searches).toHaveLength(calls);
    expect((await ask(`records(orderBy: TITLE) { ${NODES} }`)).records.nodes).toEqual(WITH_OUTLINES);
    expect(provider.searches).toHaveLength(calls + 1);
  });

  it('are never mixed with the records of another answer', async () => {
    const { held, ask } = await fetchedElsewhere();
    await evict('outlines');
    held.records = [...barrows(1), park(triangle([400_400, 200_000]))];
    await expect(ask(`records { ${NODES} }`)).rejects.toThrow(/were not the same when fetched again/);
  });

  it('give the distance to the edge in both kinds of list', async () => {
    const near = { point: { gridRef: 'SP 00300 00100' }, metres: 200 };
    const { ask } = await fetchedElsewhere({ where: { near } });
    const records = { nodes: [{ distance: expect.closeTo(100 * Math.SQRT2, 0) }] };
    expect(await ask('records { nodes { distance } } results { records { nodes { distance } } }')).toEqual({
      records,
      results: [{ records }],
    });
  });
});
