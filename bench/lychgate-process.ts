import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { clientOf } from '../test/support/gateway.ts';
import { startProcess } from '../test/support/processes.ts';

export const scratch = mkdtempSync(join(tmpdir(), 'lychgate-bench-'));
let configs = 0;

/** The built `lychgate` command in a process of its own, on a free port. */
export async function lychgate(args, options = {}) {
  const env = { ...process.env, LYCHGATE_CACHE: scratch };
  const server = await startProcess(
    process.execPath,
    (port) => ['dist/src/cli/main.js', ...args, '--port', port],
    { env, ...options },
  );
  const residentMb = () =>
    Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${server.pid}/status`, 'utf8'))[1]) / 1024;
  return { ...server, ...clientOf(`http://127.0.0.1:${server.port}`), residentMb };
}

/** `lychgate serve` with the default settings, but for the rate limits and whatever `config` says. */
export function serve(config, options = {}) {
  const file = join(scratch, `lychgate-${configs++}.yaml`);
  writeFileSync(
    file,
    JSON.stringify({ limits: { requestsPerMinute: 0, mapRequestsPerMinute: 0 }, ...config }),
  );
  return lychgate(['serve', '--config', file], options);
}

/** Publishes model-written rows over Heritage Gateway. Row n is titled with `titleOf(n)`. */
export async function publishRows(count, titleOf) {
  const file = join(scratch, `rows-${count}.csv`);
  const row = (n) =>
    `r${n},${titleOf(n)},Round Barrow,Bronze Age,${400_000 + ((n * 37) % 9000)},${200_000 + ((n * 91) % 9000)}`;
  writeFileSync(
    file,
    ['id,name,type,period,easting,northing', ...Array.from({ length: count }, (_, n) => row(n))].join('\n'),
  );
  const server = await lychgate(['publish', file]);
  return { ...server, url: `${server.url}/GatewayService.asmx` };
}

/** Passes a request that `startHttp` received on to a provider, and gives the reply's bytes. */
export async function relay(request, providerUrl) {
  const { 'content-type': type = 'text/xml', soapaction = '' } = request.headers;
  const reply = await fetch(providerUrl + new URL(request.url, providerUrl).search, {
    method: request.method,
    headers: { 'content-type': type, soapaction },
    body: request.method === 'POST' ? request.body : undefined,
  });
  return Buffer.from(await reply.arrayBuffer());
}
