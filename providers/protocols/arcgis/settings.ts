import type { z } from 'zod';
import { featureSettings } from '../../families/features/settings.ts';
import { httpUrlSetting, textSetting } from '../../settings.ts';

/** What follows a layer's address when it is copied from a query in a browser. */
const QUERY = /\/query\/?$/i;

/** A layer's or a service's address without a query on its end, and the token that came with it. */
export function splitAddress(address: string): { url: URL; token?: string } {
  const url = new URL(address);
  const token = url.searchParams.get('token') ?? undefined;
  if (QUERY.test(url.pathname)) url.search = '';
  for (const name of ['f', 'token']) url.searchParams.delete(name);
  url.pathname = url.pathname.replace(QUERY, '').replace(/\/+$/, '');
  return { url, token };
}

export const settings = featureSettings
  .extend({
    url: httpUrlSetting.refine(
      (url) => !/\/(Feature|Map)Server\/?($|\?)/i.test(url),
      'That is a whole service. Name one of its layers, as in …/FeatureServer/0.',
    ),
    /** A token or an API key. */
    token: textSetting.optional(),
    /** Where to exchange the user name and password for a token. By default the server is asked. */
    tokenUrl: httpUrlSetting.optional(),
    /** For a token or key that is tied to a website. */
    referer: httpUrlSetting.optional(),
  })
  .refine(({ tokenUrl, username }) => tokenUrl === undefined || username !== undefined, {
    path: ['tokenUrl'],
    error: 'Give a username and password to send there.',
  });

export type ArcgisSettings = z.output<typeof settings>;
