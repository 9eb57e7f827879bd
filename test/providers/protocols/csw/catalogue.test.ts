import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { detectProtocol } from '../../../../providers/detect-protocol.ts';
import { startGateway } from '../../../support/gateway.ts';
import { describeWith, reference } from '../../../support/needs.ts';
import { startHttp } from '../../../support/processes.ts';
import { datasets, startCsw } from './stand-in.ts';

const FIRST_FIVE = { where: { box: { minX: -6, minY: 49, maxX: -4.55, maxY: 50.45, crs: 'WGS84' } } };
const SHETLAND = { minX: -2, minY: 59, maxX: 0, maxY: 61, crs: 'WGS84' };
const dated = (target, operator, date) => ({ when: { dates: [{ target, operator, date }] } });

async function open(server, settings = {}) {
  onTestFinished(() => server.stop());
  const gateway = await startGateway({
    providers: [{ id: 'sea', protocol: 'csw', url: server.url, proxy: false, pageSize: 10, ...settings }],
  });
  onTestFinished(() => gateway.stop());
  const ask = async (query, fields = 'total exact') =>
    (await gateway.search(query, `results { ${fields} }`)).results[0];
  const record = async (uid, fields) =>
    (await gateway.data(`{ record(provider: "sea", uid: "${uid}") { ${fields} } }`)).record;
  return { ask, record, sent: () => server.requests.map(({ body }) => body.toString()).filter(Boolean) };
}

describe('a CSW catalogue', () => {
  it.each([
    ['every ability', {}],
    ['a page limit of two', { limit: 2 }],
    ['a count that stops at a limit', { countsUpTo: 10 }],
    ['boxes with longitude first', { longitudeFirst: true }],
    ['a LIKE that heeds case', { heedsCase: true }],
    ['filters that find nothing', { findsNothing: true }],
    ['no sorting', { refusesSort: true }],
  ])('gives every match once, with %s', async (_name, habits) => {
    const { ask } = await open(await startCsw(datasets(24), habits));
    const queries = [
      { text: 'survey' },
      { text: 'mon' },
      { text: 'survey', not: { text: 'wreck' } },
      FIRST_FIVE,
      dated('LAST_REVISION', 'AFTER', '2020-06-15'),
      { uid: 'set-07' },
      { anyOf: [{ text: 'wreck 3' }, { text: 'mon 4' }] },
    ];
    const found = [];
    for (const query of queries) found.push(await ask(query));
    expect(found).toEqual([24, 16, 16, 5, 3, 1, 2].map((total) => ({ total, exact: true })));
  });

  it('is sent the words, box and date', async () => {
    const { ask, sent } = await open(await startCsw(datasets(24)));
    await ask({ text: 'wreck', ...FIRST_FIVE, ...dated('LAST_REVISION', 'BEFORE', '2003-01-01') });
    for (const part of ['%_r_ck%', '<gml:lowerCorner>48.990000 -6.010000', 'ogc:SortBy'])
      expect(sent().find((body) => body.includes('2004-01-02'))).toContain(part);
  });

  it('does not call it exact when a kind of date is lacking', async () => {
    const { ask } = await open(await startCsw(datasets(4)));
    expect(await ask(dated('COVERAGE', 'AFTER', '2000-01-01'), 'exact message')).toEqual({
      exact: false,
      message: expect.stringContaining('no date of the kind that was searched'),
    });
  });

  it('finds a record by its second box, though the catalogue indexes only its first', async () => {
    const records = datasets(24).map((each, index) =>
      index === 15 ? { ...each, alsoInShetland: true } : each,
    );
    const { ask } = await open(await startCsw(records));
    expect(await ask({ where: { box: SHETLAND } })).toEqual({ total: 1, exact: true });
  });

  it.each([
    ['reads a small catalogue through', 80, { total: 1, exact: true, message: null }],
    [
      'doubts a large catalogue',
      501,
      { total: 0, exact: false, message: expect.stringContaining("first of a record's boxes") },
    ],
  ])('%s, when only a late record has a second box', async (_name, count, expected) => {
    const records = datasets(count).map((each, index) => ({
      ...each,
      south: 50,
      alsoInShetland: index === 70,
    }));
    const { ask } = await open(await startCsw(records), { pageSize: 100 });
    expect(await ask({ where: { box: SHETLAND } }, 'total exact message')).toEqual(expected);
  });

  it('reads on past a record that cannot be read, and says so', async () => {
    const { ask } = await open(await startCsw(datasets(24), { spoils: 'set-04' }));
    expect(await ask({ text: 'survey' }, 'total exact')).toEqual({ total: 23, exact: false });
  });

  it('gives one record by its identifier', async () => {
    const { record } = await open(await startCsw(datasets(4)));
    expect([await record('set-01', 'title'), await record('<none>', 'title')]).toEqual([
      { title: 'Survey of Môn 1' },
      null,
    ]);
  });

  it('is detected', async () => {
    const server = await startCsw([]);
    onTestFinished(() => server.stop());
    expect(await detectProtocol(`${server.url}/x?service=CSW&request=GetCapabilities`, 60_000)).toEqual({
      protocol: 'csw',
      url: `${server.url}/x`,
    });
  });
});

describeWith(['reference', 'xmllint'], 'CSW beside its schemas and a real server', () => {
  const captured = (name) => readFileSync(reference('data/captures/pycsw-local', `${name}.xml`));
  const replaying = (name) =>
    startHttp(({ method }, response) => response.end(captured(method === 'GET' ? 'capabilities' : name)));

  it('sends only valid requests', async () => {
    const { ask, record, sent } = await open(await startCsw(datasets(24)));
    await ask({ text: 'wreck tower', ...FIRST_FIVE, ...dated('LAST_REVISION', 'EQUALS', '2003-06-15') });
    await record('set-01', 'title');
    const schema = reference('schemas/csw/ogc/csw/2.0.2/CSW-discovery.xsd');
    expect(sent().at(-1)).toContain('GetRecordById');
    for (const input of new Set(sent()))
      execFileSync('xmllint', ['--noout', '--nonet', '--schema', schema, '-'], { input, stdio: 'pipe' });
  });

  it.each(['records-full-page1', 'records-iso-summary'])("reads pycsw's %s", async (name) => {
    const { ask } = await open(await replaying(name));
    const { records } = await ask(
      { text: 'datasets demonstration' },
      'records { nodes { uid location { latitude longitude } } }',
    );
    expect(records.nodes).toContainEqual({
      uid: 'd9742ffc-5026-42c2-b100-76c3a062edd5',
      location: { latitude: expect.closeTo(49.045), longitude: expect.closeTo(-11.145) },
    });
  });

  it("reports pycsw's exception", async () => {
    const { ask } = await open(await replaying('exception'));
    expect(await ask({ text: 'survey' }, 'status message')).toEqual({
      status: 'FAILED',
      message: expect.stringContaining('Invalid ElementSetName parameter value: huge'),
    });
  });
});
