// The Republic of Ireland's open layers, which are in Irish Transverse Mercator.
import { COUNTIES_OF } from '../../core/vocabulary/built-in-places.ts';
import type { Register } from './register.ts';

const SERVICES = 'https://services-eu1.arcgis.com/HyjXgkV6KGMSF3jt/arcgis/rest/services';
const UNDER_CC_BY = 'Licensed under Creative Commons Attribution 4.0 (CC BY 4.0).';

const IRISH = {
  protocol: 'arcgis',
  country: 'Ireland',
  licence: { name: 'CC BY 4.0', url: 'https://creativecommons.org/licenses/by/4.0/' },
  crs: 2157,
  coverage: {
    counties: [...COUNTIES_OF.Ireland],
    bounds: { minX: -11, minY: 51.2, maxX: -5.8, maxY: 55.5, crs: 'WGS84' },
  },
} satisfies Partial<Register>;

export const IRELAND: readonly Register[] = [
  {
    ...IRISH,
    id: 'ie-monuments',
    title: 'Sites and Monuments Record of Ireland',
    description: 'Classes, townlands and notes, but no names or periods.',
    publisher: 'National Monuments Service',
    group: 'NATIONAL_ARCHAEOLOGY',
    rights: `National Monuments Service, Government of Ireland. ${UNDER_CC_BY}`,
    url: `${SERVICES}/SMROpenData/FeatureServer/0`,
    size: 151_308,
    fields: {
      uid: 'SMRS',
      title: 'MONUMENT_CLASS',
      types: 'MONUMENT_CLASS',
      summary: 'WEB_NOTES',
      county: 'COUNTY',
      locality: 'TOWNLAND',
      easting: 'ITM_E',
      northing: 'ITM_N',
      latitude: 'LATITUDE',
      longitude: 'LONGITUDE',
      url: 'WEBSITE_LINK',
    },
    numbers: { 'Irish SMR': 'SMRS' },
  },
  {
    ...IRISH,
    id: 'ie-buildings',
    title: 'National Inventory of Architectural Heritage',
    description: "Ireland's surveyed buildings: names, types, dates, descriptions and photographs.",
    publisher: 'National Inventory of Architectural Heritage',
    rights: `National Inventory of Architectural Heritage, Government of Ireland. ${UNDER_CC_BY}`,
    url: `${SERVICES}/NIAHBuildingsOpenData/FeatureServer/0`,
    fields: {
      uid: 'REG_NO',
      title: ['NAME', 'ORIGINAL_TYPE'],
      types: 'ORIGINAL_TYPE',
      summary: 'DESCRIPTION',
      description: 'APPRAISAL',
      from: 'DATEFROM',
      to: 'DATETO',
      county: 'COUNTY',
      locality: ['TOWN', 'TOWNLAND'],
      latitude: 'LATITUDE',
      longitude: 'LONGITUDE',
      images: 'IMAGE_LINK',
      url: 'WEBSITE_LINK',
    },
    numbers: { NIAH: 'REG_NO' },
  },
];
