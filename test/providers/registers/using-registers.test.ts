// Registers as an operator meets them. Every address here is on loopback.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { parse } from 'yaml';
import { addRegisters } from '../../../src/cli/add/add-registers.ts';
import { listRegisters } from '../../../src/cli/add/describe-registers.ts';
import { checkConfig } from '../../../src/cli/check/check-config.ts';
import { createLiveDemo } from '../../../src/cli/demo/live-demo.ts';
import { closeProviders, resolveConfig } from '../../../src/config/resolve-config.ts';
import { clientOf, startGateway } from '../../support/gateway.ts';
import { copiesOf, dataFolder } from '../../support/harvesting.ts';
import { freePort } from '../../support/ports.ts';
import { startHttp } from '../../support/processes.ts';
import { startStandIns } from './stand-ins.ts';

async function standInFor(id, options) {
  const standIns = await startStandIns({ ids: [id], sizeOf: () => 30, ...options });
  onTestFinished(standIns.stop);
  return standIns.entries();
}

async function gatewayFor(settings, options) {
  const gateway = await startGateway(settings, options);
  onTestFinished(gateway.stop);
  return {
    ...gateway,
    result: async (query) =>
      (await gateway.search(query, 'results { status total exact message }')).results[0],
  };
}

describe('an entry that names a register', () => {
  it('takes any key of its own, and `fields` one role at a time', async () => {
    const own = {
      id: 'mine',
      title: 'Mine',
      url: 'http://127.0.0.1:1/MapServer/0',
      fields: { types: 'BROADCLASS' },
    };
    const { providers } = await resolveConfig({ providers: [{ register: 'canmore', ...own }] });
    await closeProviders(providers);
    expect(providers[0].settings).toMatchObject({
      ...own,
      country: 'Scotland',
      fields: { types: ['BROADCLASS'], title: ['NMRSNAME'] },
    });
    expect(providers[0].settings.harvest).toBeUndefined();
  });

  it.each([
    [
      { register: 'canmoor' },
      /providers\[0\]\.register: There is no register "canmoor"\. Did you mean "canmore"\?/,
    ],
    [{ register: 'wales' }, /It is a country, and `lychgate add wales`/],
    [{ register: 'canmore', tile: 'x' }, /tile: There is no such setting\. Did you mean "title"\?/],
    [{ register: 'canmore', fields: 'NAME' }, /providers\[0\]\.fields: "NAME" will not do/],
    [{ id: 'a' }, /protocol: This is missing\. Add it, or name a built-in "register"/],
  ])('is refused as %j', async (entry, message) => {
    await expect(resolveConfig({ providers: [entry] })).rejects.toThrow(message);
  });
});

describe('a register that has drifted', () => {
  it('loses only what depends on the column, and `check` says what changed', async () => {
    const alter = ({ FID, SITETYPE, ...rest }) => ({ FID, SITETYPES: SITETYPE, ...rest });
    const providers = await standInFor('canmore', { alter });
    const gateway = await gatewayFor({ providers });
    expect(await gateway.result({ where: { county: 'Highland' } })).toMatchObject({ total: 10, exact: true });
    expect(await gateway.result({ what: { terms: ['Castle'] } })).toMatchObject({
      exact: false,
      message: expect.stringContaining('It gives no types'),
    });

    const { value: report } = await checkConfig(await resolveConfig({ providers })).next();
    expect(report.findings.filter(({ step }) => step === 'columns')).toMatchObject([
      { outcome: 'warning', summary: 'It has no column "SITETYPE" (for types). Did you mean "SITETYPES"?' },
    ]);
    expect(report.findings.filter(({ outcome }) => outcome === 'failed')).toEqual([]);
  });

  it('does not call a search by county exact once one of its two columns has gone', async () => {
    const providers = await standInFor('canmore', {
      alter: ({ COUNCIL, ...rest }) => ({ ...rest, AUTHORITY: COUNCIL }),
    });
    const gateway = await gatewayFor({ providers });
    expect(await gateway.result({ where: { county: 'Highland' } })).toMatchObject({
      exact: false,
      message: expect.stringContaining('one of the fields that named its places'),
    });
    expect(await gateway.result({ text: 'ashford' })).toMatchObject({ exact: true });
  });

  it('has the same doubt about a copy that was made after the column had gone', async () => {
    const [entry] = await standInFor('canmore', {
      alter: ({ COUNCIL, ...rest }) => ({ ...rest, AUTHORITY: COUNCIL }),
    });
    const harvested = { ...entry, protocol: 'arcgis', harvest: true };
    const { dataDir, harvest } = await copiesOf(harvested);
    await harvest();
    const gateway = await gatewayFor({ dataDir, providers: [{ id: 'p', ...harvested }] });
    const county = await gateway.search(
      { where: { county: 'Highland' } },
      'exact notices results { harvestedAt }',
    );
    expect(county).toEqual({
      exact: false,
      notices: [expect.stringContaining('one of the fields that named its places')],
      results: [{ harvestedAt: expect.any(String) }],
    });
    expect(await gateway.result({ text: 'ashford' })).toMatchObject({ exact: true });
  });

  it('does not call a search by words exact once the names have gone', async () => {
    const providers = await standInFor('canmore', {
      alter: ({ NMRSNAME, ...rest }) => ({ ...rest, TITLE: NMRSNAME }),
    });
    expect(await (await gatewayFor({ providers })).result({ text: 'ashford' })).toMatchObject({
      exact: false,
      message: expect.stringContaining('no longer has the field that named its records'),
    });
  });
});

it("carries a register's credit on its exports and maps", async () => {
  const providers = await standInFor('ie-monuments');
  const gateway = await gatewayFor({ providers });
  const credit =
    'National Monuments Service, Government of Ireland. Licensed under Creative Commons Attribution 4.0 (CC BY 4.0).';
  const found = await gateway.search(
    { text: 'castle' },
    'exportUrl(format: CSV) map { wmsUrl } results { provider { rights publisher licence { name } } }',
  );
  expect(found.results).toEqual([
    { provider: { rights: credit, publisher: 'National Monuments Service', licence: { name: 'CC BY 4.0' } } },
  ]);
  expect(await (await fetch(found.exportUrl)).text()).toContain(credit);
  const address = new URL(found.map.wmsUrl);
  address.search += '&SERVICE=WMS&REQUEST=GetCapabilities';
  const capabilities = await (await fetch(address)).text();
  expect(capabilities).toContain(`<AccessConstraints>${credit}</AccessConstraints>`);
  expect(capabilities.split('<Name>results_ie-monuments</Name>')[1].split('</Layer>')[0]).toContain(
    `<Attribution><Title>${credit}</Title></Attribution>`,
  );
});

describe('county boundaries', () => {
  const square = (CTYUA25CD, CTYUA25NM, x, y) => ({
    type: 'Feature',
    properties: { CTYUA25CD, CTYUA25NM },
    geometry: { type: 'Polygon', coordinates: [[[x, y], [x + 0.02, y], [x + 0.02, y + 0.02], [x, y + 0.02], [x, y]]] }, // prettier-ignore
  });
  // The first square is round the stand-in's first row.
  const features = [
    square('E08000003', 'Manchester', -1.87, 51.42),
    square('E06000054', 'Wiltshire', 1.5, 50),
  ];

  async function start(reply, dataDir = dataFolder()) {
    const ons = await startHttp((_, response) => response.end(JSON.stringify(reply)));
    onTestFinished(ons.stop);
    const notes = [];
    const settings = {
      dataDir,
      countyBoundaries: `${ons.url}/Counties/FeatureServer/0`,
      providers: await standInFor('nhle-listed-buildings'),
    };
    vi.stubEnv('no_proxy', '127.0.0.1');
    return { ons, notes, open: () => gatewayFor(settings, { onNote: (note) => notes.push(note) }) };
  }

  it("are fetched once, and place England's list in counties", async () => {
    const { ons, open } = await start({ type: 'FeatureCollection', features });
    await open();
    const gateway = await open();
    expect(ons.requests.map(({ url }) => url)).toEqual([
      '/Counties/FeatureServer/0/query?where=1%3D1&outFields=*&outSR=4326&f=geojson',
    ]);
    expect(await gateway.result({ where: { county: 'Greater Manchester' } })).toMatchObject({
      total: 1,
      exact: true,
    });
    expect(await gateway.result({ where: { county: 'Wiltshire' } })).toMatchObject({ total: 0, exact: true });
  });

  it.each([
    [{ error: { code: 400, message: 'Invalid URL' } }, 'holds no areas'],
    [
      { type: 'FeatureCollection', properties: { exceededTransferLimit: true }, features },
      'only some of them',
    ],
  ])('are not kept from a bad reply, and a county search says what is missing', async (reply, reason) => {
    const { ons, notes, open } = await start(reply);
    expect(await (await open()).result({ where: { county: 'Wiltshire' } })).toMatchObject({
      status: 'SKIPPED',
      message: expect.stringContaining('The boundary of Wiltshire would place them'),
    });
    expect(notes.at(-1)).toContain(reason);
    await open();
    expect(ons.requests).toHaveLength(2);
  });
});

describe('lychgate add', () => {
  const file = (text) => {
    const config = join(dataFolder(), 'lychgate.yaml');
    if (text) writeFileSync(config, text);
    return { config };
  };
  const written = ({ config }) => readFileSync(config, 'utf8');

  it('lists each register with its size and licence', () => {
    expect(listRegisters()).toMatch(/^scotland\n {2}canmore +314,598 {2}OGL v3 +Canmore$/m);
  });

  it('writes weekly harvests and county boundaries, and repeats nothing', async () => {
    const options = file('# Ours\ntitle: Ours\n');
    await addRegisters(['coflein', 'ireland'], options);
    const { added, present } = await addRegisters(['Wales'], options);
    expect([added.length, present.length]).toEqual([4, 1]);
    const cadw = ['scheduled-monuments', 'listed-buildings', 'parks', 'landscapes'].map(
      (name) => `cadw-${name}`,
    );
    expect(written(options)).toMatch(/^# Ours\n/);
    expect(parse(written(options))).toEqual({
      title: 'Ours',
      countyBoundaries: true,
      providers: ['coflein', 'ie-monuments', 'ie-buildings', ...cadw].map((register) => ({
        register,
        harvest: { every: '7d' },
      })),
    });
  });

  it.each([
    [['england', 'whales'], /no register or country "whales"\. Did you mean "wales"\?/],
    [['scotland'], /already has another provider called "canmore"/],
  ])('writes nothing for %j', async (names, message) => {
    const text = 'providers:\n  - { id: canmore, protocol: file, path: a.csv }\n';
    const options = file(text);
    await expect(addRegisters(names, options)).rejects.toThrow(message);
    expect(written(options)).toBe(text);
  });
});

describe('the live demo', () => {
  const closed = async () => ({ id: 'canmore', url: `http://127.0.0.1:${await freePort()}/MapServer/0` });
  const settings = () => ({
    dataDir: dataFolder(),
    countyBoundaries: false,
    logLevel: 'silent',
    drainSeconds: 0,
  });

  it('says that there is no network when no host answers', async () => {
    vi.stubEnv('no_proxy', '127.0.0.1');
    await expect(
      createLiveDemo({ registers: [await closed()], settings: settings(), onNote() {} }),
    ).rejects.toThrow(/^There seems to be no network.*\n.*Without --live/);
  });

  it('names a host that is down, and searches the rest', async () => {
    vi.stubEnv('no_proxy', '127.0.0.1');
    const [{ url }] = await standInFor('coflein');
    const [down, notes] = [await closed(), []];
    const registers = [down, { id: 'coflein', url }];
    const demo = await createLiveDemo({
      registers,
      settings: settings(),
      onNote: (note) => notes.push(note),
    });
    onTestFinished(() => demo.close());
    expect(notes).toEqual([expect.stringContaining(`No answer came from ${new URL(down.url).host}.`)]);
    const { results } = await clientOf(await demo.listen({ port: 0 })).search(
      { text: 'castle' },
      'results { status }',
    );
    expect(results).toEqual([{ status: 'FAILED' }, { status: 'OK' }]);
  });
});
