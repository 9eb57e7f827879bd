// `lychgate demo --live`: a gateway over the national registers themselves. It first sees which of their hosts
// answer, so that someone with no network is told so at once, and not by thirty failed searches.
import { join } from 'node:path';
import { indexFolder } from '../../../catalogue/index-cache.ts';
import { InputError } from '../../../core/input-error.ts';
import { COUNTRIES, registersNamed } from '../../../providers/registers/registers.ts';
import { HttpClient } from '../../../providers/transport/http/http-client.ts';
import { resolveConfig } from '../../config/resolve-config.ts';
import { createGateway } from '../../gateway.ts';
import type { Demo, DemoOptions } from './create-demo.ts';

export interface LiveOptions extends Pick<DemoOptions, 'vocab' | 'settings'> {
  /** By default, every country's registers at their own addresses. */
  readonly registers?: readonly { readonly id: string; readonly url: string }[];
  readonly onNote: (note: string) => void;
}

const PATIENCE_MS = 5000;
const MOST_BYTES = 2 ** 20;
/** Any reply shows that a host is there. A proxy that wants a password (407) shows nothing of the kind. */
const ANY_STATUS = Array.from({ length: 300 }, (_, index) => 300 + index).filter((status) => status !== 407);

/** @throws InputError when none of the registers can be reached. */
export async function createLiveDemo(options: LiveOptions): Promise<Demo> {
  const { registers = [...COUNTRIES.keys()].flatMap(registersNamed), vocab = [], onNote } = options;
  const origins = [...new Set(registers.map(({ url }) => new URL(url).origin))];
  const answers = await Promise.all(origins.map(isAnswering));
  const silent = origins.filter((_, index) => !answers[index]).map((origin) => new URL(origin).host);
  if (silent.length === origins.length) {
    throw new InputError(
      'BAD_ARGUMENT',
      `There seems to be no network: none of the registers' hosts could be reached (${silent.join(', ')}).\n` +
        'Check your connection, or set HTTPS_PROXY if you need a proxy. Without --live, the demo runs offline on a sample.',
    );
  }
  if (silent.length > 0)
    onNote(`No answer came from ${silent.join(', ')}. The other registers can be searched.`);

  const settings = {
    logLevel: 'warn',
    dataDir: join(await indexFolder(), 'demo'),
    countyBoundaries: true,
    vocabularies: vocab,
    cache: { memoryMb: 256 },
    ...options.settings,
    providers: registers.map(({ id, url }) => ({ register: id, url })),
  };
  return { ...(await createGateway(await resolveConfig(settings, { onNote }))), exampleText: 'hillfort' };
}

async function isAnswering(origin: string): Promise<boolean> {
  const http = new HttpClient({ proxy: true, timeoutMs: PATIENCE_MS, maxReplyBytes: MOST_BYTES });
  try {
    await http.send({ url: origin, readStatuses: ANY_STATUS }, AbortSignal.timeout(PATIENCE_MS));
    return true;
  } catch {
    return false;
  } finally {
    await http.close();
  }
}
