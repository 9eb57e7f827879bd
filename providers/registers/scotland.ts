// Historic Environment Scotland's open layers. Its server cannot page, so they are read by object id.
import { COUNTIES_OF } from '../../core/vocabulary/built-in-places.ts';
import { OGL, UNDER_OGL, type Register } from './register.ts';

const SERVICES = 'https://inspire.hes.scot/arcgis/rest/services';
const CANMORE_LAYERS = `${SERVICES}/CANMORE/Canmore_Points/MapServer`;
const DESIGNATION_LAYERS = `${SERVICES}/HES/HES_Designations/MapServer`;
const COUNTIES = [...COUNTIES_OF.Scotland];

const HES = {
  protocol: 'arcgis',
  publisher: 'Historic Environment Scotland',
  country: 'Scotland',
  licence: OGL,
  rights:
    'Contains Historic Environment Scotland and Ordnance Survey data © Historic Environment Scotland - Scottish ' +
    `Charity No. SC045925 © Crown copyright and database right {year}. ${UNDER_OGL}`,
  coverage: { counties: COUNTIES, bounds: { minX: -14, minY: 54.5, maxX: 0.5, maxY: 61.2, crs: 'WGS84' } },
} satisfies Partial<Register>;

const CANMORE = {
  ...HES,
  group: 'NATIONAL_ARCHAEOLOGY',
  link: 'https://www.trove.scot/place/{CANMOREID}',
  numbers: { Canmore: 'CANMOREID' },
  fields: {
    uid: 'CANMOREID',
    title: 'NMRSNAME',
    otherNames: 'ALTNAME',
    // Each type has its period in brackets.
    types: 'SITETYPE',
    // The historic county, and the council area that most people would now search for.
    county: ['COUNTY', 'COUNCIL'],
    district: 'COUNCIL',
    parish: 'PARISH',
    easting: 'XCOORD',
    northing: 'YCOORD',
    gridRef: 'GRIDREF',
    updated: 'LASTUPDATE',
    url: 'URL',
  },
  optionalColumns: ['LASTUPDATE'],
} satisfies Partial<Register>;

const DESIGNATED = {
  uid: 'DES_REF',
  title: 'DES_TITLE',
  listed: 'DESIGNATED',
  county: 'LOCAL_AUTH',
  district: 'LOCAL_AUTH',
  parish: ['PARISH', 'PARBUR'],
  url: 'LINK',
};

const DESIGNATION = {
  ...HES,
  group: 'STATUTORY',
  link: 'https://portal.historicenvironment.scot/designation/{DES_REF}',
  numbers: { HES: 'DES_REF' },
  fields: DESIGNATED,
  optionalColumns: ['PARISH', 'PARBUR', 'ENT_TITLE'],
} satisfies Partial<Register>;

export const SCOTLAND: readonly Register[] = [
  {
    ...CANMORE,
    id: 'canmore',
    title: 'Canmore',
    description: "Scotland's national record of sites and buildings, with types, periods and places.",
    url: `${CANMORE_LAYERS}/0`,
    size: 314_598,
  },
  {
    ...CANMORE,
    id: 'canmore-maritime',
    title: 'Canmore at sea',
    description: "The wrecks and losses in Scotland's national record.",
    url: `${CANMORE_LAYERS}/1`,
    size: 25_913,
    // Its wrecks lie far out, so the service's own extent is the only safe one.
    coverage: { counties: COUNTIES },
  },
  {
    ...DESIGNATION,
    id: 'hes-listed-buildings',
    title: 'Listed buildings in Scotland',
    description: 'Names, categories, councils and dates of listing.',
    url: `${DESIGNATION_LAYERS}/0`,
    size: 67_478,
    // Each building of a listing has a row, and a name of its own.
    severalRows: true,
    fields: { ...DESIGNATED, grade: 'CATEGORY', otherNames: 'ENT_TITLE' },
  },
  {
    ...DESIGNATION,
    id: 'hes-scheduled-monuments',
    title: 'Scheduled monuments in Scotland',
    description: 'Names, broad classes, outlines and dates of scheduling.',
    url: `${DESIGNATION_LAYERS}/5`,
    size: 8076,
    // Its category is a broad class, and neither a grade nor a type.
    fields: { ...DESIGNATED, summary: 'CATEGORY' },
  },
  {
    ...DESIGNATION,
    id: 'hes-gardens',
    title: 'Gardens and designed landscapes in Scotland',
    description: 'The Inventory: names and outlines.',
    url: `${DESIGNATION_LAYERS}/4`,
    size: 371,
  },
  {
    ...DESIGNATION,
    id: 'hes-battlefields',
    title: 'Historic battlefields in Scotland',
    description: 'The Inventory: names and outlines.',
    url: `${DESIGNATION_LAYERS}/3`,
    size: 40,
  },
  {
    ...DESIGNATION,
    id: 'hes-conservation-areas',
    title: 'Conservation areas in Scotland',
    description: 'Names, outlines and councils.',
    url: `${DESIGNATION_LAYERS}/2`,
    size: 670,
  },
  {
    ...DESIGNATION,
    id: 'hes-marine-areas',
    title: 'Historic marine protected areas in Scotland',
    description: 'Names and protected areas.',
    url: `${DESIGNATION_LAYERS}/1`,
    size: 27,
  },
  {
    ...DESIGNATION,
    id: 'hes-world-heritage',
    title: 'World Heritage Sites in Scotland',
    description: 'Names and outlines.',
    url: `${DESIGNATION_LAYERS}/6`,
    size: 10,
    // A site and its buffer zone may share a reference, so each row keeps the service's own id.
    fields: { ...DESIGNATED, uid: [] },
  },
];
