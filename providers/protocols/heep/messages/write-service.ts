import type { XmlElement } from '../../../../core/xml/element.ts';
import { optionalXml, xml, type XmlContent } from '../../../../core/xml/write-xml.ts';
import { writeDeclaration } from '../../../formats/declaration.ts';
import type { Description, HeepOperation, ServedDataset, Service } from './read-service.ts';
import { SERVICE_NAME, writeLayout } from './requests.ts';

export function writeService(service: Service): XmlElement {
  const { url, contacts, defaults, declaration } = service;
  return xml(
    'FISHXML_Capabilities',
    { version: service.version, 'xmlns:xlink': 'http://www.w3.org/1999/xlink' },
    xml(
      'service',
      {},
      optionalXml('sessionID', service.sessionId),
      xml('name', {}, SERVICE_NAME),
      summary(service),
      link('onlineResource', url),
      contactInformation(contacts),
      defaults && xml('defaults', {}, writeLayout(defaults)),
    ),
    xml('availableData', {}, service.datasets.map(dataset)),
    xml(
      'capability',
      {},
      xml(
        'request',
        {},
        Object.entries(service.operations).map(([name, offered]) => offered && operation(name, offered)),
      ),
      service.vendor && xml('vendor', { name: service.vendor }, declaration && writeDeclaration(declaration)),
    ),
  );
}

function summary({ title, abstract, fees, constraints, maxLimit }: Description): XmlContent {
  return [
    xml('title', {}, title),
    xml('abstract', {}, abstract),
    optionalXml('fees', fees),
    optionalXml(
      'accessConstraints',
      optionalXml('statement', constraints),
      optionalXml('maxLimit', maxLimit),
    ),
  ];
}

function dataset(served: ServedDataset): XmlElement {
  const { boxes, accuracy } = served;
  return xml(
    'dataset',
    {},
    summary(served),
    optionalXml('weblink', link('onlineResource', served.url)),
    contactInformation(served.contacts),
    boxes.length > 0 &&
      xml(
        'spatial',
        { queryable: Number(served.queryable) },
        boxes.map(({ srs, box: { minX, minY, maxX, maxY, crs } }) => {
          const units = crs === 'WGS84' ? 'loglat' : 'meters';
          return xml('boundingBox', { srs, units, minx: minX, miny: minY, maxx: maxX, maxy: maxY });
        }),
        xml(
          'entity',
          {},
          xml('type', {}, 'point'),
          accuracy && xml('accuracy', { units: 'meters' }, accuracy),
        ),
      ),
  );
}

function contactInformation(contacts: Description['contacts']): XmlContent {
  return contacts.map(({ email }) =>
    optionalXml('contactInformation', optionalXml('contactElectronicMailAddress', email)),
  );
}

function operation(name: string, { address, needsAuth, formats, charsets }: HeepOperation): XmlElement {
  return xml(
    name,
    { auth: Number(needsAuth) },
    formats.map((format) => xml('format', {}, format)),
    charsets.map((charset) => xml('charset', {}, charset)),
    xml('DCPType', {}, xml('HTTP', {}, link('post', address))),
  );
}

function link(tag: string, address: string | undefined): XmlContent {
  return address && xml(tag, { 'xlink:type': 'simple', 'xlink:href': address });
}
