import { ProviderError } from '../../provider-error.ts';
import { Connection } from './connection.ts';
import { settings } from './settings.ts';

/** The entry for an address that answers GetCap, with or without that request on its end. */
export async function detect(url: string, signal: AbortSignal): Promise<Record<string, unknown> | undefined> {
  const entry = { protocol: 'heep', url: url.replace(/[?&]request=getcap$/i, '') };
  const parsed = settings.safeParse({ id: 'candidate', ...entry });
  if (!parsed.success) return undefined;
  const connection = new Connection(parsed.data);
  try {
    const { title } = (await connection.refresh(signal)).service;
    return { ...entry, ...(title && { title }) };
  } catch (error) {
    if (error instanceof ProviderError) return undefined;
    throw error;
  } finally {
    await connection.close();
  }
}
