import type { XmlElement } from '../../../../core/xml/element.ts';
import { optionalXml, writeXmlDocument, xml } from '../../../../core/xml/write-xml.ts';
import { PROVIDER_GROUPS, type Coverage } from '../../../provider.ts';
import type { Resource, WmsAttributes } from './read-resource.ts';

const MAX_SHORT_DESCRIPTION = 250;

/** A resource file (section 4.2). What the provider has yet to fill in, such as its logo, is left empty. */
export function writeResource({
  profile,
  serviceUrl,
  feedback,
  listedBuildings,
  uidSearch,
  wms,
}: Resource): string {
  const { description = '', coverage = {} } = profile;
  const root = xml(
    'resource',
    {},
    section('display', {
      title: profile.title,
      provider_image: profile.publisherLogo?.url,
      provider_alt: profile.publisherLogo?.alt,
      image_url: profile.logo?.url,
      image_alt: profile.logo?.alt,
      description_short:
        description.length > MAX_SHORT_DESCRIPTION
          ? `${description.slice(0, MAX_SHORT_DESCRIPTION).replace(/\s*\S*$/, '')}…`
          : description,
      description_long: description,
      top_level_records: profile.pageSizes?.TOP_LEVEL,
      application_records: profile.pageSizes?.APPLICATION,
      css_url: profile.stylesheetUrl,
      group: profile.group && PROVIDER_GROUPS.indexOf(profile.group) + 1,
      contact_link: feedback,
      isWMSLayer: String(wms !== undefined),
    }),
    section('access', { webservice_url: serviceUrl, application_url: profile.url }),
    xml(
      'search_params',
      {},
      coverageParts(coverage),
      xml('listed_building_info', {}, String(listedBuildings)),
      xml('uid_search_enabled', {}, String(uidSearch)),
    ),
    xml('xslt', {}, xml('record_type', { uid: 1, filename: 'results.xsl' })),
    wms && wmsAttributes(wms),
  );
  return `${writeXmlDocument(indented(root))}\n`;
}

function coverageParts({ counties = [], bounds, years }: Coverage): (XmlElement | undefined)[] {
  const year = (tag: string, value: number | undefined): XmlElement | undefined =>
    value === undefined ? undefined : xml(tag, { adbc: value < 0 ? 'bc' : 'ad', year: Math.abs(value) });
  return [
    optionalXml(
      'related_counties',
      counties.map((county) => xml('county', {}, county)),
    ),
    bounds?.crs === 'BRITISH_GRID'
      ? section('spatial', {
          minx: Math.floor(bounds.minX),
          miny: Math.floor(bounds.minY),
          maxx: Math.ceil(bounds.maxX),
          maxy: Math.ceil(bounds.maxY),
        })
      : undefined,
    optionalXml('temporal', year('date_from', years?.from), year('date_to', years?.to)),
  ];
}

function wmsAttributes({ title, path, layers, version }: WmsAttributes): XmlElement {
  return section('WMSAttributes', {
    layerTitle: title,
    path,
    layerNamesSelection: layers.selection,
    layerNamesSingle: layers.single,
    layerNamesAll: layers.all,
    Version: version,
    Wkid: 27700,
  });
}

function section(tag: string, values: Record<string, string | number | undefined>): XmlElement {
  return xml(
    tag,
    {},
    Object.entries(values).map(([name, value]) => xml(name, {}, value)),
  );
}

/** People edit this file. */
function indented(element: XmlElement, margin = '\n'): XmlElement {
  const children = element.children.filter((node) => typeof node !== 'string');
  if (children.length === 0) return element;
  const inner = `${margin}  `;
  return { ...element, children: [...children.flatMap((child) => [inner, indented(child, inner)]), margin] };
}
