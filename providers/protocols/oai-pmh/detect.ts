// Recognises an OAI-PMH repository by its answer to Identify.
import { ProviderError } from '../../provider-error.ts';
import { Connection } from './connection.ts';
import { settings } from './settings.ts';

/** Takes a repository's address, with or without the arguments of a request. A set or format among them is kept. */
export async function detect(url: string, signal: AbortSignal): Promise<Record<string, unknown> | undefined> {
  const protocol = 'oai-pmh';
  const parsed = settings.safeParse({ id: 'candidate', protocol, url });
  if (!parsed.success) return undefined;
  const { set, metadataPrefix } = parsed.data;
  const connection = new Connection(parsed.data);
  try {
    await connection.ask({ verb: 'Identify' }, signal);
    return {
      protocol,
      url: connection.url.href,
      ...(set && { set }),
      ...(metadataPrefix && { metadataPrefix }),
    };
  } catch (error) {
    if (error instanceof ProviderError) return undefined;
    throw error;
  } finally {
    await connection.close();
  }
}
