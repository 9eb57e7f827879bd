import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { LoopGuard } from '../../../../providers/protocols/oai-pmh/loop-guard.ts';
import { addProvider } from '../../../../src/cli/add/add-provider.ts';
import { startGateway } from '../../../support/gateway.ts';
import { dataFolder } from '../../../support/harvesting.ts';
import { envelope, harvesterOf, oaiError, startRepository, surveys } from './repository.ts';

const LATER = '2021-06-02T00:00:00Z';
const titlesOf = (...numbers) => numbers.map((number) => `Survey ${number}`);

async function open(items, overrides, entry) {
  const repository = await startRepository(items, overrides);
  return { repository, ...(await harvesterOf(repository, entry)) };
}

describe('the first harvest of a repository', () => {
  it('follows tokens in the richest format, and is what the gateway searches', async () => {
    const formats = ['mets', 'oai_dc', 'dif', 'marine'];
    const { repository, harvest, records, dataDir } = await open(surveys(5), { formats });
    await harvest();
    expect(repository.listings()).toEqual([{ verb: 'ListRecords', metadataPrefix: 'marine' }]);
    expect(records().find(({ uid }) => uid === 's3')).toMatchObject({
      title: 'Survey 3',
      summary: 'In ISO',
      identifiers: [{ name: 'Identifier', value: 'own-s3' }],
      dates: { metadataUpdate: '2020-01-01' },
    });

    const gateway = await startGateway({
      dataDir,
      providers: [{ id: 'p', protocol: 'oai-pmh', url: repository.url }],
    });
    onTestFinished(gateway.stop);
    expect(await gateway.search({ text: 'survey' })).toEqual({ total: 5, exact: true });
  });

  it('takes in Dublin Core the records that the richest format leaves out', async () => {
    const items = surveys(3).with(1, { ...surveys(3)[1], formats: ['oai_dc'] });
    const { harvest, records } = await open(items, { formats: ['oai_dc', 'dif'] });
    await harvest();
    const summaries = Object.fromEntries(records().map(({ uid, summary }) => [uid, summary]));
    expect(summaries).toStrictEqual({ s0: 'In DIF', s1: undefined, s2: 'In DIF' });
  });

  it.each([
    ['odd', [1, 3]],
    [
      ['even', 'empty', 'odd'],
      [0, 1, 2, 3, 4],
    ],
  ])('takes the set %j', async (set, numbers) => {
    const { harvest, titles } = await open(surveys(5), {}, { set });
    await harvest();
    expect(titles()).toEqual(titlesOf(...numbers));
  });

  it.each([
    [{ set: 'evn' }, /no set "evn"\. Did you mean "even"/],
    [{ metadataPrefix: 'iso' }, /no format "iso"\. Set metadataPrefix to one of its own: oai_dc/],
  ])('refuses %j, which the repository lacks', async (entry, reason) => {
    const { harvest } = await open(surveys(1), {}, entry);
    expect((await harvest()).reason).toMatch(reason);
  });

  it('keeps each document as it was written, adding any namespace that it borrowed from the reply', async () => {
    const [own, borrowing] = surveys(2);
    own.xml = `<DIF xmlns='urn:dif'><!-- Checked -->\n<Entry_Title><![CDATA[Sand & gravel]]></Entry_Title></DIF>`;
    borrowing.xml = '<d:DIF><d:Entry_Title>Shingle</d:Entry_Title></d:DIF>';
    const alter = (reply) => reply.replace('<OAI-PMH', '<OAI-PMH xmlns:d="urn:dif"');
    const { harvest, copies, provider } = await open([own, borrowing], { alter });
    await harvest();
    const catalogue = copies.open(provider.current, 0);
    const [first, second] = catalogue.records([catalogue.find('s0'), catalogue.find('s1')], {
      originals: true,
    });
    expect(first.original).toBe(own.xml);
    expect(second.original).toMatch(/^<d:DIF [^>]*xmlns:d="urn:dif"/);
  });

  it('starts again when a token has expired', async () => {
    let refusals = 1;
    const alter = (reply, { resumptionToken }) =>
      resumptionToken?.endsWith('4') && refusals-- > 0 ? envelope(oaiError('badResumptionToken')) : reply;
    const { repository, harvest, titles } = await open(surveys(5), { alter });
    await harvest();
    expect(titles()).toEqual(titlesOf(0, 1, 2, 3, 4));
    expect(repository.listings()).toHaveLength(2);
  });

  it('waits as long as Retry-After asks, even before every request', async () => {
    vi.useFakeTimers({ toFake: ['Date'] });
    onTestFinished(() => vi.useRealTimers());
    let requests = 0;
    const alter = (reply, _, response) => {
      requests++;
      if (requests % 2 === 1) response.writeHead(503, { 'retry-after': '600' });
      return reply;
    };
    const { harvest, titles } = await open(surveys(3), { alter });
    const pauses = [];
    const pause = async (ms) => {
      pauses.push(ms);
      vi.setSystemTime(Date.now() + ms);
    };
    await harvest({ pause });
    expect(titles()).toEqual(titlesOf(0, 1, 2));
    expect(pauses).toEqual([600_000, 600_000, 600_000, 600_000]);
  });
});

describe('a later harvest', () => {
  it.each([
    ['YYYY-MM-DDThh:mm:ssZ', '2021-06-01T12:00:00Z'],
    ['YYYY-MM-DD', '2021-06-01'],
  ])('asks for changes and deletions at a granularity of %s', async (granularity, from) => {
    const { repository, harvest, titles } = await open(surveys(3), { granularity });
    await harvest();
    Object.assign(repository.items[0], { deleted: true, datestamp: LATER });
    Object.assign(repository.items[1], { title: 'Wreck', datestamp: LATER });
    repository.now = '2021-06-03T00:00:00Z';
    await harvest();
    // Nothing has changed this time, so the answer is noRecordsMatch.
    expect((await harvest()).kind).toBe('harvested');
    expect(titles()).toEqual(['Survey 2', 'Wreck']);
    expect(repository.listings().map((asked) => asked.from)).toEqual([
      undefined,
      from,
      repository.now.slice(0, from.length),
    ]);
  });

  it.each([
    ['deletions are not reported', (repository) => (repository.deletedRecord = 'no')],
    ['a richer format has come', (repository) => repository.formats.push('dif')],
    ['a month has passed', () => vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 31 * 86_400_000 })],
  ])('lists everything when %s', async (_, change) => {
    onTestFinished(() => vi.useRealTimers());
    const { repository, harvest, titles } = await open(surveys(5));
    await harvest();
    repository.items.shift();
    change(repository);
    await harvest();
    expect(titles()).toEqual(titlesOf(1, 2, 3, 4));
  });
});

describe('bad records', () => {
  it('cost only themselves, and are reported until they are mended', async () => {
    const items = surveys(6);
    items[0].title = 'Sand & gravel';
    items[3].xml = '<unknown/>';
    items[5].title = '<b>Unclosed';
    const { repository, harvest, titles } = await open(items);
    const notes = [];
    const first = await harvest({ onNote: (note) => notes.push(note) });
    expect(titles()).toEqual(titlesOf(1, 2, 4));
    expect(first.copy.levels[0].caveats).toEqual(['Its copy lacks 3 records that could not be read.']);
    expect(notes).toEqual(['These records could not be read: "s0", "s3", "s5".']);

    Object.assign(items[0], { title: 'Survey 0', datestamp: LATER });
    Object.assign(items[3], { deleted: true, datestamp: LATER });
    const second = await harvest();
    expect(repository.listings().at(-1).from).toBeDefined();
    expect(titles()).toEqual(titlesOf(0, 1, 2, 4));
    expect(second.copy.levels[0].caveats).toEqual(['Its copy lacks 1 record that could not be read.']);
  });

  it('make no copy when there are no others', async () => {
    const { harvest } = await open([{ ...surveys(1)[0], xml: '<unknown/>' }]);
    expect((await harvest()).reason).toBe("None of the provider's records could be read.");
  });
});

describe('a repository that fails halfway', () => {
  let tokens = 0;
  const withToken = (reply, token) => reply.replace(/(<resumptionToken[^>]*>)[^<]*/, `$1${token}`);
  const SECOND_PAGE = 'metadataPrefix=oai_dc&amp;start=2';

  const FAULTS = [
    [/same resumption token/, (reply) => withToken(reply, SECOND_PAGE)],
    [/same page/, (reply) => withToken(reply, `${SECOND_PAGE}&amp;n=${tokens++}`)],
    [/badResumptionToken/, () => envelope(oaiError('badResumptionToken'))],
    [/badArgument: It went wrong/, () => envelope(oaiError('badArgument'))],
    [/an HTML page in place of XML/, () => '<!DOCTYPE html><html><body>Down for repairs<br></body></html>'],
    [/malformed or cut short/, (reply) => reply.slice(0, reply.lastIndexOf('<resumptionToken'))],
    [/HTTP 500/, (reply, response) => (response.writeHead(500), reply)],
    [/has 5 records, but only 4/, (reply) => withToken(reply, '')],
  ];

  it('ends the harvest with the cause, and leaves the last copy', async () => {
    const { repository, harvest, titles } = await open(surveys(5));
    await harvest();
    for (const item of repository.items) item.title = 'Changed';
    for (const [reason, fail] of FAULTS) {
      repository.alter = (reply, { resumptionToken }, response) =>
        resumptionToken ? fail(reply, response) : reply;
      expect((await harvest({ fresh: true })).reason).toMatch(reason);
      expect(titles()).toEqual(titlesOf(0, 1, 2, 3, 4));
    }
  });
});

it('gives up on a list that stays empty under new tokens', () => {
  const guard = new LoopGuard();
  for (let page = 1; page < 1000; page++) guard.check(page, `token ${page}`, []);
  expect(() => guard.check(1000, 'another', [])).toThrow('1,000 empty pages in a row');
});

describe('lychgate add', () => {
  it('detects a repository, and keeps the set that its address names', async () => {
    const { url } = await startRepository(surveys(3));
    const config = join(dataFolder(), 'lychgate.yaml');
    const { report } = await addProvider(`${url}?verb=ListRecords&set=even`, { config });
    expect(report.findings.map(({ step }) => step)).toEqual(['describe', 'list', 'records']);
    expect(readFileSync(config, 'utf8')).toContain(
      ['- id: seabed-surveys', 'protocol: oai-pmh', 'title: Seabed surveys', `url: ${url}`, 'set: even'].join(
        '\n    ',
      ),
    );
  });
});
