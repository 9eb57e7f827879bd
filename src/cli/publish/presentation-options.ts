// The flags that say how a Heritage Gateway provider presents itself, and where it logs its visitors.
import { appendFileSync, readFileSync } from 'node:fs';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { InputError, messageOf } from '../../../core/input-error.ts';
import { webAddress } from '../../../core/record.ts';
import { PROVIDER_GROUPS, type Profile } from '../../../providers/provider.ts';
import type { Presentation } from '../../../toolkit/serve/publication.ts';

/** A gateway reads no larger page size from a resource file. */
const LARGEST_PAGE = 1000;

export interface PresentationFlags {
  readonly stylesheet?: string;
  readonly css?: string;
  readonly logo?: string;
  readonly publisherLogo?: string;
  readonly publisher?: string;
  readonly group?: Profile['group'];
  readonly applicationUrl?: string;
  readonly topLevelRecords?: number;
  readonly applicationRecords?: number;
  readonly logUsers?: string;
}

export function withPresentationOptions(command: Command): Command {
  return command
    .optionsGroup('Over heritage-gateway:')
    .option('--stylesheet <file>', 'your own XSLT for showing results')
    .option('--css <file>', 'your own CSS for them')
    .option('--logo <url>', "the resource's logo", address)
    .option('--publisher-logo <url>', 'the logo of the body that runs it', address)
    .option('--publisher <name>', "that body's name, to stand in for its logo")
    .addOption(new Option('--group <name>', 'the group that it is listed in').choices(PROVIDER_GROUPS))
    .option('--application-url <url>', 'your own website for these records', address)
    .option('--top-level-records <number>', 'how many to show in an overview; by default 5', pageSize)
    .option('--application-records <number>', 'how many on a page of their own; by default 20', pageSize)
    .option('--log-users <file>', 'add the userInfo of each request to this file, as a line of JSON');
}

/** @throws InputError for a file that cannot be used, or a protocol that has no place for any of this. */
export async function presentationOf(flags: PresentationFlags, protocol: string): Promise<Presentation> {
  const { stylesheet, css, logo, publisherLogo, publisher, group, applicationUrl, logUsers } = flags;
  const { topLevelRecords, applicationRecords } = flags;
  const shown = { stylesheet, css, logo, publisherLogo, publisher, group, applicationUrl };
  const [given] = flagsAmong({ ...shown, topLevelRecords, applicationRecords, logUsers });
  if (given && protocol !== 'heritage-gateway')
    throw new InputError('BAD_ARGUMENT', `${given} is only for --protocol heritage-gateway. Leave it out.`);

  const { decodeText } = await import('../../../core/text/decode.ts');
  const { parseXml } = await import('../../../core/xml/parse-xml.ts');
  const readXslt = (path: string): string => {
    const text = decodeText(readFileSync(path));
    if (!/^(stylesheet|transform)$/.test(parseXml(text).name))
      throw new Error('It is not XSLT. Give CSS with --css.');
    return text;
  };
  // The log holds visitors' addresses, so only its owner may read it.
  withFile('--log-users', logUsers, (path) => appendFileSync(path, '', { mode: 0o600 }));
  return {
    ...shown,
    stylesheet: withFile('--stylesheet', stylesheet, readXslt),
    css: withFile('--css', css, (path) => decodeText(readFileSync(path))),
    pageSizes: { TOP_LEVEL: topLevelRecords, APPLICATION: applicationRecords },
    userLog: logUsers,
  };
}

/** The flags that have been given, as they are typed. */
export function flagsAmong(flags: object): string[] {
  return Object.entries(flags)
    .filter(([, value]) => value !== undefined)
    .map(([name]) => `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`);
}

function withFile<T>(flag: string, path: string | undefined, use: (path: string) => T): T | undefined {
  try {
    return path === undefined ? undefined : use(path);
  } catch (error) {
    throw new InputError('BAD_ARGUMENT', `${flag} ${path} cannot be used: ${messageOf(error)}`);
  }
}

function address(text: string): string {
  if (webAddress(text) && URL.canParse(text)) return text;
  throw new InvalidArgumentError('Give an address that starts with https:// or http://.');
}

function pageSize(text: string): number {
  if (/^[1-9]\d*$/.test(text) && Number(text) <= LARGEST_PAGE) return Number(text);
  throw new InvalidArgumentError(`Give a whole number from 1 to ${LARGEST_PAGE}.`);
}
