import { InputError } from '../../../core/input-error.ts';
import { onlyChoice } from '../../families/features/only-choice.ts';
import { OwsConnection, parameterIn } from '../../families/ogc/ows.ts';
import { ProviderError } from '../../provider-error.ts';
import { fetchService, noSuchType, typeNamed } from './capabilities.ts';
import { settings } from './settings.ts';

/** Takes a service's address with a `typeName` parameter, or that of a service with one feature type. */
export async function detect(url: string, signal: AbortSignal): Promise<Record<string, unknown> | undefined> {
  const protocol = 'wfs';
  const parsed = settings.safeParse({ id: 'candidate', protocol, url });
  if (!parsed.success || /^csw$/i.test(parameterIn(url, /^service$/i) ?? '')) return undefined;
  const { typeName, version } = parsed.data;
  const connection = new OwsConnection(parsed.data);
  try {
    const { types } = await fetchService(connection, parsed.data, signal);
    const choices = types.map(({ name, title = '' }) => ({
      name,
      title,
      url: connection.url,
      query: `?typeName=${name}`,
    }));
    const chosen = typeName === undefined ? onlyChoice(choices, 'feature types') : typeNamed(types, typeName);
    if (!chosen) throw new InputError('BAD_ARGUMENT', noSuchType(types, typeName));
    return { protocol, url: connection.url.href, typeName: chosen.name, ...(version && { version }) };
  } catch (error) {
    if (error instanceof ProviderError) return undefined;
    throw error;
  } finally {
    await connection.close();
  }
}
