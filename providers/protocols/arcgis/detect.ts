import { z } from 'zod';
import { onlyChoice } from '../../families/features/only-choice.ts';
import { featureSettings } from '../../families/features/settings.ts';
import { ProviderError } from '../../provider-error.ts';
import { Connection, TokenRefused } from './connection.ts';
import { layerInfo, serviceInfo } from './messages.ts';
import { splitAddress } from './settings.ts';

/** Takes a layer's address, or that of a service with one layer. One that wants a token is still found. */
export async function detect(url: string, signal: AbortSignal): Promise<Record<string, unknown> | undefined> {
  const parsed = featureSettings.safeParse({ id: 'candidate', protocol: 'arcgis', url });
  if (!parsed.success) return undefined;
  const { url: address, token } = splitAddress(url);
  const entry = { protocol: 'arcgis', url: address.href, ...(token && { token }) };
  const connection = new Connection(parsed.data);
  try {
    const info = await connection.ask('', {}, z.union([layerInfo, serviceInfo]), signal);
    if ('fields' in info) return entry;
    const layers = [...info.layers, ...info.tables]
      .filter(({ subLayerIds }) => !Array.isArray(subLayerIds) || subLayerIds.length === 0)
      .map(({ id, name }) => ({
        url: new URL(`${address.pathname}/${id}${address.search}`, address),
        title: name,
      }));
    return { ...entry, url: onlyChoice(layers, 'layers').url.href };
  } catch (error) {
    if (error instanceof TokenRefused) return entry;
    if (error instanceof ProviderError) return undefined;
    throw error;
  } finally {
    await connection.close();
  }
}
