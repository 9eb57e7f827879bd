import { readFile } from 'node:fs/promises';
import { InputError, messageOf, quote } from '../../../../core/input-error.ts';
import { webAddress, type Image } from '../../../../core/record.ts';
import { decodeText } from '../../../../core/text/decode.ts';
import { select, textAt, textsAt, type XmlElement } from '../../../../core/xml/element.ts';
import { parseXml } from '../../../../core/xml/parse-xml.ts';
import { PROVIDER_GROUPS, type Profile } from '../../../provider.ts';
import { feedbackTemplate } from '../feedback-link.ts';
import { readCoverage } from './read-coverage.ts';

/** What a provider's resource file says (section 4.2). */
export interface Resource {
  readonly profile: Profile;
  readonly serviceUrl?: string;
  /** An address for `feedbackLink`. */
  readonly feedback?: string;
  readonly listedBuildings: boolean;
  readonly uidSearch: boolean;
  readonly wms?: WmsAttributes;
}

export interface WmsAttributes {
  readonly title?: string;
  /** The map's address, with `%sessionID%` in it. */
  readonly path: string;
  /** Each a list of layers, joined by commas. */
  readonly layers: Readonly<Partial<Record<'selection' | 'all' | 'single', string>>>;
  readonly version: string;
  /** The number of the reference system in which it draws, such as 27700. */
  readonly wkid?: string;
}

/** @throws InputError, naming the file, when it cannot be read or understood. */
export async function loadResource(path: string): Promise<Resource> {
  try {
    return readResource(parseXml(decodeText(await readFile(path))));
  } catch (cause) {
    const isMissing = cause instanceof Error && 'code' in cause && cause.code === 'ENOENT';
    const reason = isMissing
      ? 'There is no such file. Paths are relative to the configuration.'
      : messageOf(cause);
    throw new InputError('BAD_FILE', `The resource file ${quote(path)} cannot be used. ${reason}`, { cause });
  }
}

/** Elements are found by name at any depth, as the toolkit's text does not give the root or the nesting. */
function readResource(root: XmlElement): Resource {
  const text = (name: string): string | undefined => textAt(root, `//${name}`);
  if (
    ['display', 'access', 'title', 'webservice_url'].every((name) => select(root, `//${name}`).length === 0)
  ) {
    throw bad(`Its root, <${root.tag}>, has no display or access section.`);
  }
  const serviceUrl = text('webservice_url');
  return {
    profile: readProfile(root),
    serviceUrl,
    feedback: feedbackTemplate(text('contact_link') ?? ''),
    listedBuildings: flag(root, 'listed_building_info') ?? false,
    uidSearch: flag(root, 'uid_search_enabled') ?? false,
    wms: flag(root, 'isWMSLayer') === false ? undefined : readWms(select(root, '//WMSAttributes')[0]),
  };
}

function readProfile(root: XmlElement): Profile {
  const text = (name: string): string | undefined => textAt(root, `//${name}`);
  const url = webAddress(text('application_url'));
  // A bare file name meant a file on the original gateway. The provider's website is the only other place to look.
  const address = (name: string): string | undefined => {
    const written = text(name);
    return written && URL.canParse(written, url) ? webAddress(new URL(written, url).href) : undefined;
  };
  const image = (name: string, alt: string): Image | undefined => {
    const found = address(name);
    return found === undefined ? undefined : { url: found, alt: text(alt) };
  };
  const number = (name: string, most: number): number | undefined => {
    const written = text(name) ?? '0';
    if (/^\d+$/.test(written) && Number(written) <= most) return Number(written) || undefined;
    throw bad(`<${name}> holds ${quote(written)}. Give a whole number from 1 to ${most}.`);
  };
  return {
    title: text('display/title') ?? text('title'),
    description: text('description_short'),
    longDescription: text('description_long'),
    group: PROVIDER_GROUPS[(number('group', PROVIDER_GROUPS.length) ?? 0) - 1],
    logo: image('image_url', 'image_alt'),
    publisherLogo: image('provider_image', 'provider_alt'),
    url,
    stylesheetUrl: address('css_url'),
    coverage: readCoverage(root),
    pageSizes: {
      TOP_LEVEL: number('top_level_records', 1000),
      APPLICATION: number('application_records', 1000),
    },
  };
}

function readWms(attributes: XmlElement | undefined): WmsAttributes | undefined {
  const path = textAt(attributes, 'path');
  if (path === undefined) return undefined;
  if (!webAddress(path) || !URL.canParse(path)) {
    throw bad(`The map's <path> is ${quote(path)}. Give an address that starts with http:// or https://.`);
  }
  const layers = (name: string): string | undefined =>
    textsAt(attributes, name).join().replace(/ ?, ?/g, ',') || undefined;
  return {
    title: textAt(attributes, 'layerTitle'),
    path,
    layers: {
      selection: layers('layerNamesSelection'),
      all: layers('layerNamesAll'),
      single: layers('layerNamesSingle'),
    },
    version: textAt(attributes, 'Version') ?? '1.3.0',
    wkid: /\d+$/.exec(textAt(attributes, 'Wkid') ?? '')?.[0],
  };
}

function flag(root: XmlElement, name: string): boolean | undefined {
  const written = textAt(root, `//${name}`);
  if (written === undefined) return undefined;
  if (/^(true|1|yes)$/i.test(written)) return true;
  if (/^(false|0|no)$/i.test(written)) return false;
  throw bad(`<${name}> holds ${quote(written)}. Give true or false.`);
}

function bad(message: string): InputError {
  return new InputError('BAD_FILE', message);
}
