import fc from 'fast-check';
import { expect, it, onTestFinished } from 'vitest';
import { SERVED_PROTOCOLS } from '../../../toolkit/serve/servers.ts';
import { results, startMock } from '../../providers/protocols/heritage-gateway/mock-provider.ts';
import { startDemo, startGateway } from '../../support/gateway.ts';
import { bruteForce, randomDatedRows, randomYears, recordOf } from '../../support/random-searches.ts';
import { csv, save, useTables } from '../tables.ts';

useTables();

async function found(gateway, query) {
  const { total, exact, results } = await gateway.search(
    query,
    'total exact results { records(first: 100) { nodes { uid } } }',
  );
  return { total, exact, uids: results[0].records.nodes.map(({ uid }) => uid).sort() };
}

it.each(SERVED_PROTOCOLS)(
  'finds over %s the right records at the ends of years and periods',
  async (protocol) => {
    const rows = randomDatedRows(50);
    const cells = rows.map(({ uid, title, periods, from = '', to = '' }) => [
      uid,
      title,
      periods.join(';'),
      from,
      to,
    ]);
    const table = save(`${protocol}.csv`, csv([['id', 'name', 'period', 'from', 'to'], ...cells]));
    const gateway = await startDemo([table], { protocol });
    onTestFinished(() => gateway.stop());
    const property = fc.asyncProperty(randomYears, async (when) => {
      const uids = await bruteForce({ when }, rows.map(recordOf));
      expect(await found(gateway, { when })).toEqual({ total: uids.length, exact: true, uids });
    });
    await fc.assert(property, { numRuns: 30 });
  },
  120_000,
);

it('filters a search by period at a provider that compares years inclusively', async () => {
  const sites = [
    ['coin', 43, 43],
    ['hillfort', -800, 43],
    ['villa', 43, 410],
  ];
  const mock = await startMock(({ xml }) => {
    const [first, last] = [...xml.matchAll(/adbc="(..)" year="(\d+)"/g)].map(([, era, year]) =>
      era === 'bc' ? -year : +year,
    );
    const matches = sites.filter(([, from, to]) => from <= last && to >= first);
    return results(
      matches.map(
        ([uid, from, to]) =>
          `<UID>${uid}</UID><Name>A ${uid}</Name><StartYear>${from}</StartYear><EndYear>${to}</EndYear>`,
      ),
    );
  });
  const gateway = await startGateway({ providers: [mock.entry] });
  onTestFinished(() => gateway.stop());
  expect(await found(gateway, { when: { period: 'Roman' } })).toEqual({
    total: 2,
    exact: true,
    uids: ['coin', 'villa'],
  });
  expect((await found(gateway, { when: { from: 43, to: 410 } })).uids).toEqual(['coin', 'hillfort', 'villa']);
});
