import { unescape } from 'node:querystring';
import { z } from 'zod';
import { commonSettings, textSetting } from '../../settings.ts';
import { attributesSetting } from './translate.ts';
import { coordinateSettings, indexesSetting } from '../../families/bibliographic/access-points.ts';

/** In the order in which they are tried, when the operator names none. */
export const SYNTAXES = ['xml', 'marc21', 'grs-1', 'unimarc', 'ukmarc', 'sutrs'] as const;
export type Syntax = (typeof SYNTAXES)[number];

export interface Address {
  readonly host: string;
  readonly port: number;
  readonly databases: readonly string[];
}

/** Reads "z3950://host:210/database", with RFC 2056's schemes too. "+" joins databases, as in YAZ. */
export function parseAddress(text: string): Address | undefined {
  const match = /^(?:z3950|z39\.50[rs]?|tcp):\/\/([^/@]+)(?:\/(.*))?$/i.exec(text);
  const origin = `z3950://${match?.[1] ?? ''}`;
  if (!match || !URL.canParse(origin)) return undefined;
  const { hostname, port } = new URL(origin);
  const databases = (match[2] ?? '')
    .split('+')
    .filter(Boolean)
    .map((name) => unescape(name));
  return {
    host: hostname.replace(/^\[|\]$/g, ''),
    port: Number(port || 210),
    databases: databases.length > 0 ? databases : ['Default'],
  };
}

export const settings = commonSettings.extend({
  url: z.string().transform((text, context) => {
    const address = parseAddress(text);
    if (!address) context.addIssue('Expected an address such as z3950://host:210/database.');
    return address ?? z.NEVER;
  }),
  syntax: z.enum(SYNTAXES).optional(),
  elementSet: textSetting.optional(),
  attributes: indexesSetting(attributesSetting),
  ...coordinateSettings,
  authentication: z.enum(['idPass', 'open']).default('idPass'),
  userGroup: textSetting.optional(),
});

export type Z3950Settings = z.output<typeof settings>;
