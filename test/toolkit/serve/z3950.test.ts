import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { EVERYTHING } from '../../../core/query/query.ts';
import { loadVocabulary } from '../../../core/vocabulary/vocabulary.ts';
import { decodeBer } from '../../../providers/protocols/z3950/ber/decode-ber.ts';
import { Framer } from '../../../providers/protocols/z3950/ber/framer.ts';
import { APDU, closeMessageOf } from '../../../providers/protocols/z3950/messages/apdu.ts';
import { writeInitRequest } from '../../../providers/protocols/z3950/messages/init.ts';
import { writeSearchRequest } from '../../../providers/protocols/z3950/messages/search.ts';
import { openDataset } from '../../../toolkit/open-dataset.ts';
import { serve } from '../../../toolkit/serve/z3950/serve.ts';
import { describeWith } from '../../support/needs.ts';
import { damaged, openProvider, text, uidsOf } from '../../providers/protocols/z3950/scripted-target.ts';

/** Model-written. */
const TABLE = `id,name,type,period,county,easting,northing
001,Castle Hill,Motte,Medieval,Wiltshire,410000,140000
002,Castle Hill Camp,Hillfort,Iron Age,Somerset,350000,130000
003,Old Castle,Castle,Medieval,Ynys Môn,260000,377000
004,Castleford fort,Fort,Roman,West Yorkshire,442000,425000
005,Tŷ Mawr,Hut Circle,Iron Age,Ynys Môn,221000,382000
`;

let folder, dataset, limited, publication, limitedPublication;
const options = { host: '127.0.0.1', port: 0, credentials: { username: 'reader', password: 'open/sesame' } };

beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), 'lychgate-z3950-'));
  writeFileSync(join(folder, 'sites.csv'), TABLE);
  const opening = { vocabulary: await loadVocabulary([]), indexDir: folder };
  dataset = await openDataset(join(folder, 'sites.csv'), opening);
  limited = await openDataset(join(folder, 'sites.csv'), { ...opening, mapping: { recordLimit: 2 } });
  [publication, limitedPublication] = [await serve(dataset, options), await serve(limited, options)];
});

afterAll(async () => {
  for (const each of [publication, limitedPublication, dataset, limited]) await each.close();
  rmSync(folder, { recursive: true });
});

async function yaz(commands, before = []) {
  const client = spawn('yaz-client', { cwd: folder, env: { ...process.env, HOME: folder } });
  client.stdin.end(
    [...before, `open ${publication.url.replace('z3950://', '')}`, ...commands, 'quit', ''].join('\n'),
  );
  return Buffer.concat(await client.stdout.toArray()).toString();
}

const bath = (use, position, structure, truncation, completeness) =>
  `@attr 1=${use} @attr 2=3 @attr 3=${position} @attr 4=${structure} @attr 5=${truncation} @attr 6=${completeness}`;

describeWith(['yaz-client'], 'yaz-client', () => {
  it.each([
    ['castle', '001 002 003'],
    [`${bath(4, 3, 2, 100, 1)} hill`, '001 002'],
    [`${bath(4, 3, 2, 1, 1)} castle`, '001 002 003 004'],
    [`${bath(4, 1, 1, 100, 3)} "castle hill"`, '001'],
    [`${bath(4, 1, 1, 100, 1)} castle`, '001 002'],
    [`${bath(4, 1, 1, 1, 1)} castle`, '001 002 004'],
    [`${bath(21, 3, 2, 100, 1)} fort`, '004'],
    [`${bath(12, 1, 1, 100, 1)} 003`, '003'],
    ['@attr 1=1110 Môn', '003 005'],
    ['@attr 1=5006 @attr 4=1 "iron age"', '002 005'],
    ['@not @attr 5=1 castle @attr 1=4 @attr 3=1 castle', '003 004'],
    ['@or ty @and castle motte', '001 005'],
    ['@and @attr 1=5001 @attr 2=4 260000 @attr 1=5001 @attr 2=1 410000', '002 003'],
    ['@and @attr 1=5005 OSGB @attr 1=5001 @attr 2=2 260000', '003 005'],
    // Holyhead is about 420 km east of the Irish Grid's origin, and Beaumaris about 460 km.
    ['@and @attr 1=5005 OSI @and @attr 1=5001 @attr 2=4 400000 @attr 1=5001 @attr 2=1 440000', '005'],
    ['@and @attr 1=5005 LL @attr 1=5002 @attr 2=4 53.5', '004'],
    ['@or @and @attr 1=5005 LL @attr 1=5002 @attr 2=5 53.5 @attr 1=5002 @attr 2=2 130000', '002 004'],
    ['@attr 1=5007 @attr 2=4 43', '001 003 004'],
    ['@attr 1=5008 @attr 2=2 43', '002 005'],
    ['@attrset Geo-attset @attr 1=2060 @attr 2=7 @attr 4=201 "54 -5 53 -4"', '003 005'],
  ])('finds %s', async (query, uids) => {
    const output = await yaz(['format sutrs', `find ${query}`, 'show 1+9']);
    expect([...output.matchAll(/^identifier: (\d+)/gm)].map(([, uid]) => uid).join(' ')).toBe(uids);
  });

  it.each([
    ['xml', 'F', '<dc:title>Tŷ Mawr</dc:title>'],
    ['xml', 'oai_dc', '<dc:coverage>Iron Age</dc:coverage>'],
    ['xml', 'midas', '<monumenttype>Hut Circle</monumenttype>'],
    ['grs-1', 'F', '(2,21) Hut Circle'],
    ['sutrs', 'B', 'subject: Hut Circle'],
    ['usmarc', 'F', '650  4 $a Hut Circle'],
  ])('reads %s with the element set %s', async (format, elements, expected) => {
    expect(await yaz([`format ${format}`, `elements ${elements}`, 'find mawr', 'show 1'])).toContain(
      expected,
    );
  });

  it.each([
    ['find @attr 1=7 x', 114],
    ['find @attr 1=5005 UTM', 125],
    ['find @and @attr 1=5005 OSI @attr 1=5005 LL', 123],
    ['find @attr 2=5 x', 117],
    ['find @attr 4=5 x', 118],
    ['find @attr 3=9 x', 119],
    ['find @attr 5=2 x', 120],
    ['find @attrset exp1 @attr 1=1 x', 121],
    ['find @attr 6=9 x', 122],
    ['find @attr 9=1 x', 113],
    ['find @attr 1=5001 east', 125],
    ['find @prox 0 1 1 2 k 2 a b', 110],
    ['find @set 9', 30],
    ['querytype ccl\nfind x', 107],
    ['base elsewhere\nfind x', 235],
    ['find castle\nshow 4', 13],
    ['find castle\nformat opac\nshow 1', 239],
    ['find castle\nelements mods\nshow 1', 25],
    ['find castle\ndelete 1\nshow 1', 30],
  ])('gets a diagnostic for %j', async (commands, condition) => {
    expect(await yaz([commands])).toContain(`[${condition}]`);
  });

  it('gets records with the count, and searches within an earlier result', async () => {
    const output = await yaz(['format sutrs', 'ssub 1', 'find castle', 'find @and @set 1 camp']);
    expect(output.match(/Number of hits: \d|^identifier: \d+/gm)).toEqual([
      'Number of hits: 3',
      'Number of hits: 1',
      'identifier: 002',
    ]);
  });

  it('negotiates UTF-8, and is told of a wrong password', async () => {
    expect(await yaz([], ['negcharset UTF-8', 'auth idPass - reader open/sesame'])).toMatch(
      /accepted by v3[^]*Accepted character set : UTF-8/,
    );
    expect(await yaz([], ['auth open reader/guess'])).toMatch(/rejected by v3[^]*1011/);
  });
});

describe("the gateway's client", () => {
  async function using(entry, work) {
    const opened = await openProvider(entry);
    return work(opened).finally(() => opened.provider.close());
  }

  it.each([{}, { elementSet: 'midas' }, { syntax: 'grs-1' }, { syntax: 'sutrs' }])(
    'gets every record whole with %j',
    async (entry) => {
      const { records } = await using({ url: publication.url, ...entry }, ({ page }) => page(EVERYTHING));
      expect(records).toEqual(dataset.search(EVERYTHING, 0).page(0, 10));
    },
  );

  it.each(['idPass', 'open'])('is a registered user with credentials sent as %s', async (authentication) => {
    const search = vi.spyOn(dataset, 'searchInSlices');
    await using({ url: publication.url, ...options.credentials, authentication }, ({ page }) =>
      page(text('fort')),
    );
    await using({ url: publication.url }, ({ page }) => page(text('fort')));
    expect(search.mock.calls.map(([, level]) => level)).toEqual([1, 0]);
    search.mockRestore();
  });

  it('is told of the record limit', async () => {
    const result = await using(limitedPublication.settings, ({ page }) => page(text('castle')));
    expect([result.total, result.limit, uidsOf(result)]).toEqual([3, 2, ['001', '002']]);
  });
});

describe('bad input', () => {
  const INIT = writeInitRequest({ messageSize: 9000, recordSize: 9000, proposesUtf8: true });
  const term = { kind: 'term', attributes: [{ type: 1, value: 4 }], term: Buffer.from('castle') };
  const search = (query) => writeSearchRequest({ resultSet: 'a', databases: ['sites'], query }, 2, {});

  async function repliesTo(bytes) {
    const framer = new Framer(2 ** 20);
    const replies = [];
    const socket = connect(new URL(publication.url).port, '127.0.0.1').end(bytes);
    socket
      .on('data', (chunk) => replies.push(...framer.push(chunk).map((bytes) => decodeBer(bytes))))
      .on('error', () => undefined);
    await new Promise((closed) => socket.on('close', closed));
    return replies;
  }

  it.each([
    ['GET / HTTP/1.1\r\n\r\n', 'This is not Z39.50.'],
    [search(term), 'Send an Init request first.'],
    [Buffer.from('b6847fffffff', 'hex'), 'A message is over 262144 bytes.'],
    [Buffer.from('b680'.repeat(300), 'hex'), 'Elements are nested more than 256 deep.'],
  ])('ends the session with a reason (%#)', async (bytes, reason) => {
    expect((await repliesTo(bytes)).map(closeMessageOf)).toEqual([reason]);
  });

  it('refuses a query of a thousand terms', async () => {
    const doubled = (times) =>
      times === 0 ? term : { kind: 'or', left: doubled(times - 1), right: doubled(times - 1) };
    const [, response] = await repliesTo(Buffer.concat([INIT, search(doubled(10))]));
    expect(response.get(130).children[1].integer()).toBe(6);
  });

  it('never troubles the server', async () => {
    const logged = vi.spyOn(console, 'error');
    const good = Buffer.concat([INIT, search({ kind: 'and-not', left: term, right: term })]);
    await fc.assert(
      fc.asyncProperty(damaged(good), async (bytes) => void (await repliesTo(bytes))),
      { numRuns: 400 },
    );
    expect(logged).not.toHaveBeenCalled();
    expect((await repliesTo(good)).map(({ tag }) => tag)).toEqual([APDU.initResponse, APDU.searchResponse]);
  });
});
