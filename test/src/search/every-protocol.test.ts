import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it, onTestFinished } from 'vitest';
import { SERVED_PROTOCOLS } from '../../../toolkit/serve/servers.ts';
import { startDemo } from '../../support/gateway.ts';
import { describeWith, reference } from '../../support/needs.ts';
import { bruteForce, randomRows, randomSearch, recordOf } from '../../support/random-searches.ts';

async function demo(files, options) {
  const gateway = await startDemo(files, options);
  onTestFinished(() => gateway.stop());
  return gateway;
}

function tableOf(rows) {
  const lines = rows.map(
    ({ uid, title, summary, types, periods, county, people, grade, listed, position = [] }) =>
      [
        uid,
        title,
        summary,
        types.join(';'),
        periods.join(';'),
        county,
        people.join(';'),
        grade,
        listed,
        position[0],
        position[1],
      ].join(),
  );
  const file = join(mkdtempSync(join(tmpdir(), 'lychgate-')), 'sites.csv');
  writeFileSync(
    file,
    ['id,name,description,type,period,county,people,grade,listdate,easting,northing', ...lines].join('\n'),
  );
  return file;
}

it.each(SERVED_PROTOCOLS)(
  'finds over %s just what a look at every record finds, or skips',
  async (protocol) => {
    const rows = randomRows(80);
    const records = rows.map(recordOf);
    const gateway = await demo([tableOf(rows)], { protocol });
    let answered = 0;
    const property = fc.asyncProperty(randomSearch, async (query) => {
      const fields = 'results { status message total exact records(first: 100) { nodes { uid } } }';
      const [{ records: found, ...result }] = (await gateway.search(query, fields)).results;
      if (result.status === 'SKIPPED') return expect(result.message).toBeTruthy();
      const uids = await bruteForce(query, records);
      expect({ ...result, uids: found.nodes.map(({ uid }) => uid).sort() }).toEqual({
        status: 'OK',
        message: null,
        total: uids.length,
        exact: true,
        uids,
      });
      answered++;
    });
    await fc.assert(property, { numRuns: Number(process.env.RUNS ?? 100) });
    expect(answered).toBeGreaterThan(80);
  },
  300_000,
);

describeWith(['reference'], 'the reference searches', () => {
  it.each(SERVED_PROTOCOLS)(
    'give their totals over %s',
    async (protocol) => {
      const cases = JSON.parse(readFileSync(reference('reference-searches.json'), 'utf8'));
      const files = [...new Set(cases.map(({ file }) => file))];
      const vocab = [...new Set(cases.flatMap(({ vocab }) => (vocab ? reference('data/vocab', vocab) : [])))];
      const gateway = await demo(
        files.map((file) => reference('data/records', file)),
        { protocol, vocab },
      );
      const { providers } = await gateway.data('{ providers { id } }');
      const found = [];
      for (const { file, query } of cases) {
        const { total, exact } = await gateway.search(query, 'total exact', {
          providers: [providers[files.indexOf(file)].id],
        });
        found.push({ query, total, exact });
      }
      expect(found).toEqual(cases.map(({ query, total }) => ({ query, total, exact: true })));
    },
    300_000,
  );
});
