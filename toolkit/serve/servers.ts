import { InputError, quote } from '../../core/input-error.ts';
import type { Serve } from './publication.ts';

const SERVERS = new Map<string, () => Promise<{ readonly serve: Serve }>>([
  ['heritage-gateway', () => import('./heritage-gateway/serve.ts')],
  ['heep', () => import('./heep/serve.ts')],
  ['z3950', () => import('./z3950/serve.ts')],
  ['medin', () => import('./medin/serve.ts')],
]);

/** The protocols that a table can be published over. */
export const SERVED_PROTOCOLS: readonly string[] = [...SERVERS.keys()];

export async function serverFor(protocol: string): Promise<Serve> {
  const load = SERVERS.get(protocol);
  if (load) return (await load()).serve;
  throw new InputError(
    'BAD_ARGUMENT',
    `A table cannot be published over ${quote(protocol)}. Choose from ${SERVED_PROTOCOLS.join(', ')}.`,
  );
}
