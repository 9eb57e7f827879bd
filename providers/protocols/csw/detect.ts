import { OwsConnection, parameterIn } from '../../families/ogc/ows.ts';
import { ProviderError } from '../../provider-error.ts';
import { fetchService, UNCOMPRESSED } from './connection.ts';
import { settings } from './settings.ts';

/** Takes a catalogue's address, with or without the parameters of a request. */
export async function detect(url: string, signal: AbortSignal): Promise<Record<string, unknown> | undefined> {
  const protocol = 'csw';
  const parsed = settings.safeParse({ id: 'candidate', protocol, url });
  // One address may answer as both a catalogue and a WFS.
  if (!parsed.success || /^wfs$/i.test(parameterIn(url, /^service$/i) ?? '')) return undefined;
  const connection = new OwsConnection(parsed.data, UNCOMPRESSED);
  try {
    await fetchService(connection, signal);
    return { protocol, url: connection.url.href };
  } catch (error) {
    if (error instanceof ProviderError) return undefined;
    throw error;
  } finally {
    await connection.close();
  }
}
