import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import sharp from 'sharp';
import { afterAll, describe, expect, it } from 'vitest';
import { convert } from '../../../../core/geo/crs.ts';
import { toMercator } from '../../../../core/geo/web-mercator.ts';
import { open, soon, startMock } from './mock-provider.ts';

const folder = mkdtempSync(join(tmpdir(), 'lychgate-resource-'));
afterAll(() => rmSync(folder, { recursive: true }));

async function withFile(content, settings) {
  writeFileSync(join(folder, 'her.xml'), content);
  return (await open({ resource: 'her.xml', ...settings }, folder)).provider;
}
const withParts = (parts, settings) =>
  withFile(
    `<r><access><webservice_url>http://127.0.0.1:1/Her.asmx</webservice_url></access>${parts}</r>`,
    settings,
  );

const FULL = `<?xml version="1.0" encoding="utf-8"?>
<Base_Resource xmlns="urn:any">
  <display>
    <title>Ynys Môn’s record</title>
    <provider_image>council.gif</provider_image><provider_alt>The council</provider_alt>
    <image_url>https://images.example/her.gif</image_url><image_alt>The record</image_alt>
    <description_short>Short.</description_short><description_long>Long.</description_long>
    <top_level_records>3</top_level_records><application_records>25</application_records>
    <css_url>/css/her.css</css_url><group>2</group>
    <contact_link>mailto:her@her.example</contact_link><isWMSLayer>False</isWMSLayer>
  </display>
  <access><webservice_url>http://127.0.0.1:1/Her.asmx</webservice_url><application_url>https://her.example/online/</application_url></access>
  <search_params>
    <related_counties><county>Anglesey</county><county>Bristol, City of</county></related_counties>
    <spatial><xmin>220000</xmin><ymin>360000</ymin><xmax>266000</xmax><ymax>396000</ymax></spatial>
    <temporal><date_from adbc="bc" year="4000"/><date_to adbc="ad" year="1945"/></temporal>
    <listed_building_info>true</listed_building_info><uid_search_enabled>false</uid_search_enabled>
  </search_params>
  <WMSAttributes><path>https://her.example/map?sessionID=%sessionID%</path></WMSAttributes>
</Base_Resource>`;
const bounds = { minX: 220000, minY: 360000, maxX: 266000, maxY: 396000, crs: 'BRITISH_GRID' };

describe('a resource file', () => {
  it.each([
    ['UTF-8', FULL],
    ['UTF-8 with a byte-order mark and CRLF', `\ufeff${FULL.replaceAll('\n', '\r\n')}`],
    ['UTF-16', Buffer.from(`\ufeff${FULL}`, 'utf16le')],
    ['windows-1252', iconv.encode(FULL, 'cp1252')],
  ])('saved as %s describes its provider', async (_, content) => {
    const provider = await withFile(content);
    expect(provider.profile).toEqual({
      title: 'Ynys Môn’s record',
      description: 'Short.',
      longDescription: 'Long.',
      group: 'LOCAL_RECORDS',
      logo: { url: 'https://images.example/her.gif', alt: 'The record' },
      publisherLogo: { url: 'https://her.example/online/council.gif', alt: 'The council' },
      url: 'https://her.example/online/',
      stylesheetUrl: 'https://her.example/css/her.css',
      pageSizes: { TOP_LEVEL: 3, APPLICATION: 25 },
      coverage: { counties: ['Anglesey', 'Bristol, City of'], bounds, years: { from: -4000, to: 1945 } },
    });
    expect((await provider.describe(soon())).refuses).toEqual({
      uid: 'It does not offer searches by reference number.',
    });
    expect(provider.drawMap).toBeUndefined();
  });

  it.each([
    [
      '<related_counties>Devon, Cornwall;\nSomerset</related_counties>',
      { counties: ['Devon', 'Cornwall', 'Somerset'] },
    ],
    [
      '<spatial><bottom_left>220000360000</bottom_left><top_right>266000396000</top_right></spatial>',
      { bounds },
    ],
    ['<spatial><sw>SH 20 60</sw><ne>SH 65 95</ne></spatial>', { bounds }],
    ['<spatial>220000, 360000, 266000, 396000</spatial>', { bounds }],
    ['<spatial>220000360000 266000396000</spatial>', { bounds }],
    ['<spatial north="396000" south="360000" east="266000" west="220000"/>', { bounds }],
    [
      '<spatial><max_y>396000</max_y><max_x>266000</max_x><min_y>360000</min_y><min_x>220000</min_x></spatial>',
      { bounds },
    ],
    [
      '<spatial><a>000000000000</a><b>7000001300000</b></spatial>',
      { bounds: { ...bounds, minX: 0, minY: 0, maxX: 7e5, maxY: 13e5 } },
    ],
    ['<temporal><from>800 BC</from><to>1540-12-31</to></temporal>', { years: { from: -800, to: 1540 } }],
    ['<spatial left_x="220000" right_x="266000" bottom_y="360000" top_right_y="396000"/>', { bounds }],
    [
      '<related_counties><list><county>Devon</county><county name="Dorset"/></list></related_counties>',
      { counties: ['Devon', 'Dorset'] },
    ],
    ['<temporal><from>1066</from><to>present</to></temporal>', { years: { from: 1066 } }],
    ['<temporal year_from="43"/>', { years: { from: 43 } }],
    [
      '<related_counties><county/></related_counties><spatial><x>0</x><y/></spatial><temporal><date_from adbc="ad" year=""/></temporal>',
      {},
    ],
  ])('gives the coverage in %s', async (parts, coverage) => {
    expect((await withParts(parts)).profile.coverage).toEqual(coverage);
  });

  it.each([
    ['<spatial>Devon</spatial>', '<spatial> holds "Devon", which cannot be read. Give two grid references'],
    ['<spatial>-4, 50, -3, 51</spatial>', '<spatial> holds "-4, 50, -3, 51", which cannot be read.'],
    ['<temporal><from>long ago</from></temporal>', '<temporal> holds "long ago", which cannot be read.'],
    ['<group>7</group>', '<group> holds "7". Give a whole number from 1 to 4.'],
    [
      '<uid_search_enabled>maybe</uid_search_enabled>',
      '<uid_search_enabled> holds "maybe". Give true or false.',
    ],
    ['<title>A & B</title>', 'Malformed XML at line 1'],
  ])('is refused for %s', async (parts, message) => {
    await expect(withParts(parts)).rejects.toThrow(`her.xml" cannot be used. ${message}`);
  });

  it('must exist, and it or the entry must give an address', async () => {
    await expect(open({ resource: 'none.xml' }, folder)).rejects.toThrow('There is no such file.');
    await expect(withFile('<r><display/></r>')).rejects.toMatchObject({ issues: [{ path: ['resource'] }] });
    await expect(open({})).rejects.toMatchObject({ issues: [{ path: ['url'] }] });
  });

  it.each([
    ['https://her.example/form?id={uid}', 'https://her.example/form?id=A%2F1%20%26b'],
    ['mailto:her@her.example', 'mailto:her@her.example?subject=Feedback%20on%20record%20A%2F1%20%26b'],
    ['her@her.example?subject=HER', 'mailto:her@her.example?subject=HER%20A%2F1%20%26b'],
    ['javascript:alert(1)', undefined],
  ])('turns the contact %s into a feedback link', async (contact, link) => {
    expect((await withParts(`<contact_link>${contact}</contact_link>`)).feedbackUrl('A/1 &b')).toBe(link);
  });
});

describe("a provider's own map", () => {
  async function drawn(version, request, type = 'image/png') {
    const map = await startMock(
      () => '',
      (_, response) => response.setHeader('content-type', type).end('picture'),
    );
    const provider = await withParts(
      `<WMSAttributes><path>${map.url}/mapserv.exe?map=C:\\maps\\her.map&amp;service=wms&amp;sessionID=%sessionID%</path>
        <layerNamesSelection>points, areas</layerNamesSelection><layerNamesSingle>one</layerNamesSingle>
        <layerNamesAll>every</layerNamesAll><Version>${version}</Version></WMSAttributes>`,
      { username: 'gateway', password: 'secret' },
    );
    const bytes = await provider.drawMap(
      { token: 'g-1', bbox: [1, 52, 2, 53], width: 20, height: 10, ...request },
      soon(),
    );
    const [{ url, headers }] = map.requests;
    return [String(bytes), decodeURIComponent(url), headers.authorization];
  }

  it.each([
    [
      '1.3.0',
      { layer: 'selection', crs: 'EPSG:27700' },
      'LAYERS=points,areas&STYLES=&CRS=EPSG:27700&BBOX=1,52,2,53',
      '',
    ],
    ['1.3.0', { layer: 'all', crs: 'EPSG:4326' }, 'LAYERS=every&STYLES=&CRS=EPSG:4326&BBOX=52,1,53,2', ''],
    [
      '1.1.1',
      { layer: 'single', uid: '7', crs: 'EPSG:4326' },
      'LAYERS=one&STYLES=&SRS=EPSG:4326&BBOX=1,52,2,53',
      '&UID=7',
    ],
  ])(
    "is asked for in WMS %s as %j, without the web service's credentials",
    async (version, request, view, record) => {
      expect(await drawn(version, request)).toEqual([
        'picture',
        `/mapserv.exe?map=C:\\maps\\her.map&sessionID=g-1&SERVICE=WMS&VERSION=${version}&REQUEST=GetMap&${view}` +
          `&WIDTH=20&HEIGHT=10&FORMAT=image/png&TRANSPARENT=TRUE${record}`,
        undefined,
      ]);
    },
  );

  it('is asked for in the system of its Wkid, and moved into that of the view', async () => {
    const site = [150_000, 40_000];
    const map = await startMock(
      () => '',
      async ({ url }, response) => {
        const asked = Object.fromEntries(new URLSearchParams(url));
        const [west, south, east, north] = asked.BBOX.split(',').map(Number);
        const x = ((site[0] - west) / (east - west)) * asked.WIDTH;
        const y = ((north - site[1]) / (north - south)) * asked.HEIGHT;
        const dot = `<svg width="${asked.WIDTH}" height="${asked.HEIGHT}"><circle cx="${x}" cy="${y}" r="3"/></svg>`;
        response.setHeader('content-type', 'image/png').end(await sharp(Buffer.from(dot)).png().toBuffer());
      },
    );
    const provider = await withParts(
      `<WMSAttributes><path>${map.url}/wms</path><layerNamesAll>a</layerNamesAll><Wkid>27700</Wkid></WMSAttributes>`,
    );
    const [x, y] = toMercator(convert(site, 'BRITISH_GRID', 'WGS84'));
    const bbox = [x - 2000, y - 23_600, x + 23_600, y + 2000];
    const picture = await provider.drawMap(
      { token: 'g', layer: 'all', crs: 'EPSG:3857', bbox, width: 256, height: 256 },
      soon(),
    );
    const alpha = await sharp(picture).extractChannel(3).raw().toBuffer();
    expect(map.requests[0].url).toContain('CRS=EPSG%3A27700');
    expect([14, 20, 26].flatMap((at) => [alpha[20 * 256 + at], alpha[at * 256 + 20]])).toEqual([
      0, 0, 255, 255, 0, 0,
    ]);
  });

  it('fails on a service exception', async () => {
    await expect(drawn('1.3.0', { layer: 'all', crs: 'EPSG:3857' }, 'text/xml')).rejects.toThrow(
      'sent no picture',
    );
  });
});
