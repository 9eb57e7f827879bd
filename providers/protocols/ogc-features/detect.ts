import { onlyChoice } from '../../families/features/only-choice.ts';
import { featureSettings } from '../../families/features/settings.ts';
import { ProviderError } from '../../provider-error.ts';
import { Connection } from './connection.ts';
import { collectionInfo, collectionList } from './messages.ts';
import { isCollection } from './settings.ts';

/** Takes a collection's address, or that of an API with one collection. */
export async function detect(url: string, signal: AbortSignal): Promise<Record<string, unknown> | undefined> {
  const protocol = 'ogc-features';
  const parsed = featureSettings.safeParse({ id: 'candidate', protocol, url });
  if (!parsed.success) return undefined;
  const connection = new Connection(parsed.data);
  try {
    if (isCollection(url)) {
      await connection.get(connection.url, collectionInfo, signal);
      return { protocol, url: connection.url.href };
    }
    const path = connection.url.pathname.endsWith('/collections') ? '' : '/collections';
    const { collections } = await connection.get(connection.at(path), collectionList, signal);
    const choices = collections.map(({ id, title = '' }) => ({
      url: connection.at(`${path}/${encodeURIComponent(id)}`),
      title,
    }));
    return { protocol, url: onlyChoice(choices, 'collections').url.href };
  } catch (error) {
    if (error instanceof ProviderError) return undefined;
    throw error;
  } finally {
    await connection.close();
  }
}
