import { boxAround, outlineOf, type Box } from '../../../../core/geo/box.ts';
import { convert, crsNamed, isKept } from '../../../../core/geo/crs.ts';
import { webAddress, type Image } from '../../../../core/record.ts';
import {
  attribute,
  elementsOf,
  select,
  selectOne,
  textAt,
  textsAt,
  type XmlElement,
} from '../../../../core/xml/element.ts';
import { readDeclaration, type Declaration } from '../../../formats/declaration.ts';
import { ProviderError } from '../../../provider-error.ts';
import type { Contact } from '../../../provider.ts';
import { readAccuracy } from './read-accuracy.ts';
import { readLayout, type Layout, type HeepOperationName } from './requests.ts';

/** A capabilities document. */
export interface Service extends Description {
  readonly version?: string;
  readonly vendor?: string;
  /** Only the toolkit's server makes one. */
  readonly declaration?: Declaration;
  readonly sessionId?: string;
  readonly datasets: readonly ServedDataset[];
  readonly operations: Readonly<Record<HeepOperationName, HeepOperation | undefined>>;
}

/** What is said in the same way of a service and of each dataset. */
export interface Description {
  readonly title?: string;
  readonly abstract?: string;
  readonly fees?: string;
  readonly constraints?: string;
  /** The most records in one reply. */
  readonly maxLimit?: number;
  readonly url?: string;
  readonly logo?: Image;
  readonly contacts: readonly Contact[];
  readonly defaults?: Layout;
}

export interface ServedDataset extends Description {
  /** Its extent in each system that the gateway knows, with the service's name for that system. */
  readonly boxes: readonly { readonly box: Box; readonly srs?: string }[];
  readonly queryable: boolean;
  /** The metres to which the service blurs positions. */
  readonly accuracy?: number;
  /** Its positions are on a grid of its own, `srs="none"`, and so cannot be placed on the Earth. */
  readonly hasLocalGrid?: boolean;
}

export interface HeepOperation {
  readonly address?: string;
  readonly needsAuth: boolean;
  readonly formats: readonly string[];
  readonly charsets: readonly string[];
}

export function readService(root: XmlElement): Service {
  const service = selectOne(root, 'service');
  if (!/^fish(xml)?_capabilities$/.test(root.name) || !service) {
    throw new ProviderError("The provider's reply was not a HEEP capabilities document.");
  }
  const operation = (name: HeepOperationName): HeepOperation | undefined => {
    const element = selectOne(root, `capability//${name}`);
    return element && readOperation(element);
  };
  return {
    ...readDescription(service),
    version: attribute(root, 'version'),
    vendor: attribute(selectOne(root, 'capability/vendor'), 'name'),
    declaration: readDeclaration(textsAt(root, 'capability/vendor')),
    sessionId: textAt(service, 'sessionID'),
    datasets: select(root, 'availableData/dataset').map(readDataset),
    operations: {
      getCap: operation('getCap'),
      getQuerySummary: operation('getQuerySummary'),
      getData: operation('getData'),
    },
  };
}

function readDescription(element: XmlElement): Description {
  const [defaults, logo] = [selectOne(element, '//defaults'), selectOne(element, 'logo')];
  const [title, logoUrl] = [textAt(element, 'title'), webAddress(linkIn(logo))];
  const constraints = selectOne(element, 'accessConstraints');
  const maxLimit = Math.floor(Number(textAt(element, '//maxLimit')));
  return {
    title,
    abstract: textAt(element, 'abstract'),
    fees: textAt(element, 'fees'),
    constraints:
      elementsOf(constraints).length > 0
        ? textsAt(constraints, 'statement').join(' ') || undefined
        : textAt(constraints),
    maxLimit: maxLimit > 0 ? maxLimit : undefined,
    url: webAddress(linkIn(selectOne(element, 'weblink')) ?? linkIn(element)),
    logo: logoUrl === undefined ? undefined : { url: logoUrl, alt: title },
    contacts: select(element, 'contactInformation').flatMap((contact) => readContact(contact) ?? []),
    defaults: defaults && readLayout(defaults),
  };
}

function readDataset(dataset: XmlElement): ServedDataset {
  const spatial = selectOne(dataset, 'spatial');
  const stated = select(spatial, 'boundingBox');
  const boxes = stated.flatMap((box) => readBox(box) ?? []);
  const systems = stated.map((box) => attribute(box, 'srs')?.trim() ?? '');
  const accuracies = select(spatial, '//accuracy').map((accuracy) => readAccuracy(accuracy) ?? 0);
  return {
    ...readDescription(dataset),
    boxes,
    queryable: isTrue(attribute(spatial, 'queryable')),
    accuracy: Math.max(0, ...accuracies) || undefined,
    hasLocalGrid: systems.some((srs) => /^none$/i.test(srs)) && !systems.some(crsNamed),
  };
}

function readBox(element: XmlElement): ServedDataset['boxes'][number] | undefined {
  const srs = attribute(element, 'srs') ?? '';
  const crs = crsNamed(srs);
  const edge = (name: string): number => parseFloat(attribute(element, name) ?? '');
  const extent = { minX: edge('minx'), minY: edge('miny'), maxX: edge('maxx'), maxY: edge('maxy') };
  const isBox = extent.minX <= extent.maxX && extent.minY <= extent.maxY;
  if (!crs || !isBox || !Object.values(extent).every((value) => Number.isFinite(value))) return undefined;
  // Zeros stand for an extent that was never worked out, and would have every area skipped.
  if (Object.values(extent).every((value) => value === 0)) return undefined;
  if (isKept(crs)) return { box: { ...extent, crs }, srs };
  const corners = outlineOf(extent, 1).map((corner) => convert(corner, crs, 'WGS84'));
  const box = boxAround(corners, 'WGS84');
  return box && { box };
}

/** The chapter calls these elements self-evident and does not name them, so they are known by sense. */
function readContact(element: XmlElement): Contact | undefined {
  const leaves = select(element, '//*').filter((part) => elementsOf(part).length === 0);
  const texts = (name: RegExp): string[] =>
    leaves.flatMap((leaf) => (name.test(leaf.name) && textAt(leaf)) || []);
  const contact = {
    name: texts(/^(contact|individual)?(person|name)$/)[0],
    organisation: texts(/organi[sz]ation/)[0],
    email: texts(/mail/)[0],
    phone: texts(/^(?!.*(fax|facsimile)).*(phone|voice)/)[0],
    address:
      texts(/^(contact)?(address|street|city|town|state|county|post|country)(?!type)/).join(', ') ||
      undefined,
  };
  return Object.values(contact).some(Boolean) ? contact : undefined;
}

function readOperation(element: XmlElement): HeepOperation {
  const post = selectOne(element, 'DCPType/HTTP/post');
  return {
    address: attribute(post, 'href') ?? linkIn(post),
    needsAuth: isTrue(attribute(element, 'auth')),
    formats: textsAt(element, 'format').map((format) => format.toLowerCase()),
    charsets: textsAt(element, 'charset'),
  };
}

function linkIn(parent: XmlElement | undefined): string | undefined {
  const resource = selectOne(parent, 'onlineResource');
  return attribute(resource, 'href') ?? textAt(resource);
}

function isTrue(value: string | undefined): boolean {
  return /^(1|true)$/i.test(value?.trim() ?? '');
}
