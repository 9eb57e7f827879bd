// Agrees a version with a service, and reads its capabilities. A national service lists thousands of feature
// types, so they are read one to a step.
import type { Box } from '../../../core/geo/box.ts';
import { quote } from '../../../core/input-error.ts';
import { mapInSlices } from '../../../core/steps.ts';
import {
  attribute,
  briefTextAt,
  localName,
  select,
  selectOne,
  textAt,
  textsAt,
  type XmlElement,
} from '../../../core/xml/element.ts';
import { isSmallXml } from '../../../core/xml/limits.ts';
import { plainText } from '../../families/features/plain-text.ts';
import { countIn, readProfile, type OwsConnection } from '../../families/ogc/ows.ts';
import { degreesBox } from '../../formats/dataset-extent.ts';
import { ProviderError, ReplyTooLarge, unlessRefused } from '../../provider-error.ts';
import type { Profile } from '../../provider.ts';
import { VERSIONS, type Version, type WfsSettings } from './settings.ts';

export interface Service {
  readonly version: Version;
  readonly profile: Profile;
  readonly types: readonly FeatureType[];
  /** The output formats of every type that lists none of its own. */
  readonly formats: readonly string[];
  /** The most features that it sends at once, if it says. */
  readonly pageLimit: number | undefined;
}

export interface FeatureType {
  readonly name: string;
  readonly title: string | undefined;
  readonly description: string | undefined;
  /** The system in which it is stored. */
  readonly srsName: string | undefined;
  readonly formats: readonly string[];
  readonly extent: Box | undefined;
}

const NAMES_SUGGESTED = 5;

export async function fetchService(
  connection: OwsConnection,
  { version, typeName }: Pick<WfsSettings, 'version' | 'typeName'>,
  signal: AbortSignal,
): Promise<Service> {
  const ask = async (wanted: Version, namespace?: string): Promise<Service> => {
    const request = { service: 'WFS', request: 'GetCapabilities', version: wanted, acceptVersions: wanted };
    const reply = await connection.get({ ...request, namespace }, signal);
    return readService(await connection.read(reply, 'wfs_capabilities', signal), signal);
  };
  // GeoServer lists only one workspace when it is named, which is far quicker. Other servers pay no heed.
  const [, workspace] = /^(.+):/.exec(typeName ?? '') ?? [];
  if (workspace !== undefined && typeName !== undefined) {
    const narrowed = await unlessRefused(ask(version ?? '2.0.0', workspace));
    if (narrowed && typeNamed(narrowed.types, typeName)) return narrowed;
  }
  if (version) return ask(version);
  return (await unlessRefused(ask('2.0.0'))) ?? ask('1.1.0');
}

/** MapServer gives a name its prefix in one version and not in the other, so a prefix on one side only is passed over. */
export function typeNamed(types: readonly FeatureType[], wanted: string): FeatureType | undefined {
  const alike = types.filter(
    ({ name }) => localName(name) === localName(wanted) && !(name.includes(':') && wanted.includes(':')),
  );
  return types.find(({ name }) => name === wanted) ?? (alike.length === 1 ? alike[0] : undefined);
}

/** Says why no type could be chosen, and suggests some. */
export function noSuchType(types: readonly FeatureType[], wanted: string | undefined): string {
  const alike = types.filter(({ name }) => localName(name).includes(localName(wanted ?? '')));
  const suggested = (alike.length > 0 ? alike : types)
    .slice(0, NAMES_SUGGESTED)
    .map(({ name }) => quote(name));
  const fault =
    wanted === undefined
      ? `The service has ${types.length} feature types.`
      : `The service has no feature type called ${quote(wanted)}.`;
  return suggested.length > 0 ? `${fault} Give a "typeName" such as ${suggested.join(', ')}.` : fault;
}

async function readService(root: XmlElement, signal: AbortSignal): Promise<Service> {
  const stated = attribute(root, 'version') ?? '';
  const version = VERSIONS.find((known) => stated.startsWith(known.slice(0, 3)));
  if (!version) throw new ProviderError('The provider speaks neither WFS 2.0 nor WFS 1.1.');
  const operations = selectOne(root, 'OperationsMetadata');
  const getFeature = select(operations, 'Operation').filter(
    (each) => attribute(each, 'name') === 'GetFeature',
  );
  if (!getFeature.every(isSmallXml)) throw ReplyTooLarge.having('too long an account of its operations');
  const named = (path: string, name: RegExp): XmlElement[] =>
    [...select(getFeature, path), ...select(operations, path)].filter((each) =>
      name.test(attribute(each, 'name') ?? ''),
    );
  const [limit] = named('Constraint', /^(CountDefault|DefaultMaxFeatures)$/i);
  const types = await mapInSlices(select(root, 'FeatureTypeList/FeatureType'), readType, signal);
  return {
    version,
    profile: readProfile(root),
    types: types.filter((type) => type !== undefined),
    formats: textsAt(named('Parameter', /^outputFormat$/i).filter(isSmallXml), '//Value'),
    pageLimit: countIn(briefTextAt(limit)) || undefined,
  };
}

function readType(type: XmlElement): FeatureType | undefined {
  const name = isSmallXml(type) ? textAt(type, 'Name') : undefined;
  if (name === undefined) return undefined;
  const [west, south] = textAt(type, 'WGS84BoundingBox/LowerCorner')?.split(' ') ?? [];
  const [east, north] = textAt(type, 'WGS84BoundingBox/UpperCorner')?.split(' ') ?? [];
  return {
    name,
    title: plainText(briefTextAt(type, 'Title')),
    description: plainText(briefTextAt(type, 'Abstract')),
    srsName: textAt(type, 'DefaultCRS') ?? textAt(type, 'DefaultSRS'),
    formats: textsAt(type, 'OutputFormats/Format'),
    extent: degreesBox(west, south, east, north),
  };
}
