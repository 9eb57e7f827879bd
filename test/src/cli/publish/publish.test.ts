import { readFileSync, renameSync } from 'node:fs';
import sharp from 'sharp';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { parse } from 'yaml';
import { textAt } from '../../../../core/xml/element.ts';
import { parseXml } from '../../../../core/xml/parse-xml.ts';
import { watchDataset } from '../../../../toolkit/watch-dataset.ts';
import { startGateway } from '../../../support/gateway.ts';
import { open, save, useTables } from '../../../toolkit/tables.ts';
import { publish } from './run-publish.ts';
import { SLOW_SUITE } from '../../../support/needs.ts';

useTables();

const FINDS = 'Code,Enw,NGR,Secret\nA1,Bronze axe,SU 12245 42195,no\nA2,Bronze hoard,SU 13377 43311,yes\n';

async function gatewayFor(entries) {
  const gateway = await startGateway({ providers: entries.map((entry) => ({ ...entry, proxy: false })) });
  onTestFinished(() => gateway.stop());
  return gateway;
}

describe('lychgate publish', SLOW_SUITE, () => {
  it('prints an entry that a gateway can use, follows saves, outlasts a bad one, and stops cleanly', async () => {
    const path = save('County Finds.csv', FINDS);
    const run = publish([path, '--field', 'uid=Code', '--title', 'Finds: "all"', '--watch']);
    const entries = await run.entries();
    expect(entries).toMatchObject([
      { id: 'county-finds', title: 'Finds: "all"', protocol: 'heritage-gateway' },
    ]);
    const gateway = await gatewayFor(entries);
    expect(await gateway.search({ text: 'bronze' })).toEqual({ total: 2, exact: true });
    expect(
      await (await fetch(new URL('/wms?service=WMS&request=GetCapabilities', entries[0].url))).text(),
    ).toContain('WMS_Capabilities');

    renameSync(save('next.csv', `${FINDS}A3,Iron nail,,no\n`), path);
    await run.says('Published again.');
    save('County Finds.csv', '%PDF-1.7');
    await run.says('The last good version is still being served.');
    expect(await gateway.search({ text: 'nail' })).toEqual({ total: 1, exact: true });

    run.child.kill('SIGTERM');
    expect(await run.closed).toEqual([0, null]);
  }, 120_000);

  it("presents itself in its publisher's own way, and logs who asks", async () => {
    const xslt =
      '<stylesheet xmlns="http://www.w3.org/1999/XSL/Transform" version="1.0"><template match="/">Ours</template></stylesheet>';
    const log = save('users.log', '');
    const run = publish([
      ...[
        save('own.csv', FINDS),
        '--stylesheet',
        save('own.xsl', xslt),
        '--css',
        save('own.css', 'p { color: red }'),
      ],
      ...[
        '--logo',
        'https://her.example/a.png',
        '--publisher-logo',
        'https://her.example/b.png',
        '--publisher',
        'A & B',
      ],
      ...['--group', 'LOCAL_RECORDS', '--application-url', 'https://her.example/', '--log-users', log],
      ...['--top-level-records', '3', '--application-records', '50'],
    ]);
    const entries = await run.entries();
    const get = async (path) => (await fetch(new URL(path, entries[0].url))).text();
    const resource = parseXml(await get('/resource.xml'));
    const names =
      'image_url provider_image provider_alt group application_url top_level_records application_records';
    expect(names.split(' ').map((name) => textAt(resource, `*/${name}`))).toEqual([
      ...[
        'https://her.example/a.png',
        'https://her.example/b.png',
        'A & B',
        '2',
        'https://her.example/',
        '3',
        '50',
      ],
    ]);
    expect(await get('/results.css')).toBe('p { color: red }');
    const body =
      '<Envelope xmlns="http://schemas.xmlsoap.org/soap/envelope/"><Body><GetXsltTemplate/></Body></Envelope>';
    const reply = await fetch(entries[0].url, {
      method: 'POST',
      body,
      headers: { 'content-type': 'text/xml' },
    });
    expect(textAt(parseXml(await reply.text()), '//GetXsltTemplateResult')).toBe(xslt);

    await (await gatewayFor(entries)).search({ text: 'axe' });
    const [line] = readFileSync(log, 'utf8').split('\n');
    expect(JSON.parse(line)).toMatchObject({ source_app: 'Lychgate', source_app_uid: '1', user_level: '0' });
  }, 120_000);

  it('keeps watching at the same pace after the machine has stalled', async () => {
    const dataset = await open(save('stalled.csv', FINDS));
    const stopping = new AbortController();
    let now = performance.now();
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += 60_000));
    onTestFinished(() => clock.mockRestore());
    save('stalled.csv', `${FINDS}A3,Iron nail,,no\n`);
    await watchDataset(dataset, { reloaded: () => stopping.abort(), failed: expect.fail }, stopping.signal);
    expect(dataset.report.loaded).toBe(3);
  });

  it.each(['heritage-gateway', 'heep', 'z3950', 'medin'])(
    "keeps registered users' records from a gateway's anonymous visitors over %s",
    async (protocol) => {
      const flags = ['--protocol', protocol, '--registered-where', 'Secret=yes', '--username', 'gateway'];
      const run = publish([save(`${protocol}.csv`, FINDS), ...flags], { LYCHGATE_PASSWORD: 'opensesame' });
      const gateway = await gatewayFor(await run.entries());
      expect((await gateway.search({ text: 'bronze' })).total).toBe(1);
      expect(run.output()).not.toContain('opensesame');
    },
  );

  it('saves a map and the mapping, but never over a mapping that is there', async () => {
    const path = save('trial.csv', FINDS);
    const [map, mapping] = ['png', 'lychgate.yaml'].map((extension) => path.replace(/csv$/, extension));
    expect(await publish([path, '--write-mapping', '--map', map, '--hide', 'Secret']).closed).toEqual([
      0,
      null,
    ]);
    const written = readFileSync(mapping, 'utf8');
    expect(parse(written)).toEqual({
      version: 2,
      fields: { uid: 'Code', title: 'Enw', gridRef: 'NGR' },
      hide: ['Secret'],
    });
    expect(await sharp(map).metadata()).toMatchObject({ format: 'png', width: 1000, height: 1000 });

    const again = publish([path, '--write-mapping', '--title', 'Finds']);
    expect(await again.closed).toEqual([2, null]);
    expect(again.output()).toContain('is there already');
    expect(readFileSync(mapping, 'utf8')).toBe(written);
  });

  it('reports without serving on a dry run, and exits with 2 on a mistake', async () => {
    const path = save('dry.csv', FINDS);
    const [good, bad] = [
      publish([path, '--dry-run', '--blur', '1000', '--blur-where', 'Secret=yes']),
      publish([path, '--field', 'title=Name']),
    ];
    expect([await good.closed, await bad.closed]).toEqual([
      [0, null],
      [2, null],
    ]);
    expect(good.output()).toContain(
      '2 loaded, 0 unlocated, 0 repeated, 0 refused\n  blurred  1 record, to 1,000 m',
    );
    expect(bad.output()).toBe('There is no column "Name". The columns are "Code", "Enw", "NGR", "Secret".\n');
  });
});
