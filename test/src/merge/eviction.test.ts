import { inflateRawSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import { Redis } from 'ioredis';
import { afterEach, beforeEach, expect, it } from 'vitest';
import { describeWith } from '../../support/needs.ts';
import { startRedis } from '../../support/redis.ts';
import { barrows, gate, gatewayOver, scripted } from '../../support/scripted.ts';
import { idsOf, listOf, pageOf } from './merged-list.ts';

const BARROW = { text: 'barrow' };
const RECORDS = barrows(40, (index) => ({ types: [`Type ${Math.floor(index / 10)}`] }));
const IDS = RECORDS.map(({ uid }) => `a:${uid}`);
const CHANGED = /left the cache, and were not the same when fetched again/;

describeWith(['redis-server'], 'a merged list over Redis', () => {
  let redis;
  beforeEach(async () => void (redis = await startRedis()));
  afterEach(() => redis.stop());

  /** One instance fetches a search. The other has read none of its pages. */
  async function fetchedElsewhere() {
    const held = { records: RECORDS };
    const provider = scripted(() => held.records, { capabilities: { maxPageSize: 10 } });
    const instance = () => gatewayOver({ a: provider }, { redis: redis.url });
    const [first, other] = await Promise.all([instance(), instance()]);
    const { id } = await first.search(BARROW, 'id');
    return { held, provider, first, other, id };
  }

  async function evictPageOf(uid) {
    const client = new Redis(redis.url);
    for (const key of await client.keys('lychgate:*:records:*')) {
      if (inflateRawSync(await client.getBuffer(key)).includes(`"${uid}"`)) await client.del(key);
    }
    client.disconnect();
  }

  const exported = async ({ url }, id) => {
    const csv = await (await fetch(`${url}/export/${id}/lychgate.csv`)).text();
    return idsOf(parse(csv, { columns: true, bom: true }));
  };

  it('goes on from a cursor at another instance, even once a page has been evicted', async () => {
    const { first, other, id } = await fetchedElsewhere();
    const { nodes, endCursor } = await pageOf(first, id, { first: 7, orderBy: 'TITLE' });
    await evictPageOf('b25');
    const rest = await listOf(other, id, { first: 7, orderBy: 'TITLE', after: endCursor });
    expect(idsOf([...nodes, ...rest])).toEqual(IDS.toSorted());
  });

  it('is never counted from pages of two different answers', async () => {
    const { held, other, id } = await fetchedElsewhere();
    await evictPageOf('b25');
    held.records = RECORDS.toReversed();
    const facets = `{ session(id: "${id}") { facets(fields: [TYPE]) { values { count } } } }`;
    await expect(other.data(facets)).rejects.toThrow(CHANGED);
    expect((await other.data(facets)).session.facets[0].values).toEqual(Array(4).fill({ count: 10 }));
  });

  it('is never exported from pages of two different answers', async () => {
    const { held, other, id } = await fetchedElsewhere();
    await evictPageOf('b25');
    held.records = RECORDS.toReversed();
    await expect(exported(other, id)).rejects.toThrow(/terminated|fetch failed/);
  });

  it('is exported whole while another reader has its pages fetched again', async () => {
    const { provider, other, id } = await fetchedElsewhere();
    await evictPageOf('b35');
    const [stuck, free] = [gate(), gate()];
    provider.script = ({ offset }, page) =>
      offset < 30 ? page : (stuck.open(), free.opened.then(() => page));
    const exports = [exported(other, id)];
    await stuck.opened;
    exports.push(exported(other, id));
    await other.data(`{ session(id: "${id}") { stage } }`);
    free.open();
    expect(await Promise.all(exports)).toEqual([IDS, IDS]);
  });
});
