import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { loadVocabulary } from '../../../../core/vocabulary/vocabulary.ts';
import { defineProtocol } from '../../../../providers/protocol.ts';
import { ProviderError } from '../../../../providers/provider-error.ts';
import { commonSettings } from '../../../../providers/settings.ts';
import { checkConfig } from '../../../../src/cli/check/check-config.ts';
import { resolveConfig } from '../../../../src/config/resolve-config.ts';
import { SAMPLE } from '../../../../src/cli/demo/sample/sample.ts';
import { openDataset } from '../../../../toolkit/open-dataset.ts';
import { SERVED_PROTOCOLS, serverFor } from '../../../../toolkit/serve/servers.ts';
import { folderOf } from '../../../core/vocabulary/vocabulary-files.ts';
import { builtCommand } from '../../../support/built.ts';
import { describeWith, reference } from '../../../support/needs.ts';
import { freePort } from '../../../support/ports.ts';
import { startProcess } from '../../../support/processes.ts';
import { startZebra } from '../../../providers/protocols/z3950/peers.ts';

const root = join(import.meta.dirname, '../../../..');
const patient = { id: 'a', proxy: false, timeoutMs: 120_000 };

function lychgateCheck(providers, ...args) {
  const config = join(folderOf({ 'c.yaml': JSON.stringify({ providers }) }), 'c.yaml');
  const command = [builtCommand(), 'check', '--config', config];
  return new Promise((done) => {
    execFile(process.execPath, [...command, ...args], { cwd: root }, (error, stdout, stderr) =>
      done({ code: error?.code ?? 0, stdout: stdout.replace(/ +(\d+ ms +)?/g, ' '), stderr }),
    );
  });
}

async function findingsOf(entry, options) {
  const { value } = await checkConfig(
    await resolveConfig({ providers: [{ ...patient, ...entry }] }, options),
  ).next();
  return value.findings;
}

const complaints = (findings) =>
  findings.filter(({ outcome }) => outcome === 'warning' || outcome === 'failed');

it.each(SERVED_PROTOCOLS)("finds no fault with the toolkit's own %s server", async (protocol) => {
  const dataset = await openDataset(SAMPLE[1].path, { vocabulary: await loadVocabulary([]) });
  const publication = await (await serverFor(protocol))(dataset, { host: '127.0.0.1', port: 0 });
  onTestFinished(() => publication.close().then(() => dataset.close()));
  const findings = await findingsOf(publication.settings);
  expect(complaints(findings)).toEqual([]);
  expect(findings.at(-1).summary).toMatch(/^heeds: text, /);
});

describe('a broken provider', () => {
  it('is explained, and fails the command', async () => {
    const port = await freePort();
    const { code, stdout } = await lychgateCheck([
      { ...patient, protocol: 'z3950', url: `z3950://127.0.0.1:${port}/x` },
    ]);
    expect(stdout).toMatch(
      /^a \(z3950\)\n FAILED describe .*ECONNREFUSED.*\n → Check the host and port in `url`/,
    );
    expect([code, stdout.split('\n').at(-2)]).toEqual([1, 'Checked 1 provider. Failed: a.']);
  });

  it('cannot put a password or a terminal code into the report', async () => {
    const cause = new Error('Bad hunter2\u001b[2J');
    const describe = () => Promise.reject(new ProviderError('It failed.', { cause }));
    const protocol = defineProtocol({ name: 'rude', settings: commonSettings, create: () => ({ describe }) });
    const [{ summary }] = await findingsOf(
      { protocol: 'rude', password: 'hunter2' },
      { protocols: [protocol] },
    );
    expect(summary).toBe('It failed. (Bad … [2J)');
  });
});

it('refuses an unknown provider', async () => {
  const devon = { id: 'devon', protocol: 'z3950', url: 'z3950://127.0.0.1:1/x' };
  expect(await lychgateCheck([devon], 'devn')).toEqual({
    code: 2,
    stdout: '',
    stderr: 'There is no provider "devn". Did you mean "devon"?\n',
  });
});

describeWith(['reference', 'mono', 'mcs'], 'checking an ASP.NET provider', () => {
  let peer, entry;
  beforeAll(async () => {
    peer = await startProcess(reference('peers/asmx/run'), (port) => [port]);
    entry = { ...patient, protocol: 'heritage-gateway', url: `http://127.0.0.1:${peer.port}/Gateway.asmx` };
  });
  afterAll(() => peer?.stop());

  it('finds what it ignores, and is content once that is configured', async () => {
    const { code, stdout } = await lychgateCheck([entry]);
    expect(code).toBe(0);
    expect(stdout).toContain(' ok search 4,542 matches for "barrow"; 10 records read\n');
    const ignores = /ignores: \[(.*)\]/.exec(stdout)[1].split(', ');
    expect(ignores.toSorted().join(' ')).toBe(
      'what.specificType what.terms what.text when.period when.years ' +
        'where.county where.district where.parish where.place who',
    );
    expect(complaints(await findingsOf({ ...entry, ignores }))).toEqual([]);
  });

  it('fails on its warnings when strict', async () => {
    const { code, stdout } = await lychgateCheck([entry], '--strict', '--json');
    expect([code, complaints(JSON.parse(stdout)[0].findings).map(({ step }) => step)]).toEqual([
      1,
      ['criteria'],
    ]);
  });
});

describeWith(['reference', 'zebrasrv', 'cs2cs'], 'checking Zebra', () => {
  let zebra;
  beforeAll(async () => (zebra = await startZebra()));
  afterAll(() => zebra?.stop());
  const target = (easting, northing) => ({
    protocol: 'z3950',
    url: `z3950://127.0.0.1:${zebra.port}/heir`,
    attributes: { easting: `1=${easting} 4=109`, northing: `1=${northing} 4=109` },
  });

  it('finds no fault', async () => {
    const findings = await findingsOf(target(5001, 5002));
    expect(complaints(findings)).toEqual([]);
    expect(findings.at(-1).summary).toMatch(/^heeds: [^;]*where\.near/);
  });

  it('notices when the easting and northing indexes are swapped', async () => {
    const steps = complaints(await findingsOf(target(5002, 5001))).map(({ step }) => step);
    expect(steps).toEqual(['where.near', 'where.box', 'where.polygon', 'where.area']);
  });
});
