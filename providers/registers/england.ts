// Historic England's open layers. The National Heritage List names no types, periods or places.
import { COUNTIES_OF } from '../../core/vocabulary/built-in-places.ts';
import { OGL, UNDER_OGL, type Register } from './register.ts';

const SERVICES = 'https://services-eu1.arcgis.com/ZOdPfBS3aqqDYPUQ/arcgis/rest/services';
const LIST = `${SERVICES}/National_Heritage_List_for_England_NHLE_v02_VIEW/FeatureServer`;
const CREDIT =
  '© Historic England {year}. Contains Ordnance Survey data © Crown copyright and database right {year}.';

const HISTORIC_ENGLAND = {
  protocol: 'arcgis',
  publisher: 'Historic England',
  country: 'England',
  licence: OGL,
  rights: `${CREDIT} ${UNDER_OGL}`,
  coverage: {
    counties: [...COUNTIES_OF.England],
    bounds: { minX: -7.5, minY: 49.3, maxX: 2.8, maxY: 56.2, crs: 'WGS84' },
  },
} satisfies Partial<Register>;

const ON_THE_LIST = {
  ...HISTORIC_ENGLAND,
  group: 'STATUTORY',
  link: 'https://historicengland.org.uk/listing/the-list/list-entry/{ListEntry}',
  numbers: { NHLE: 'ListEntry' },
} satisfies Partial<Register>;

const ENTRY = { uid: 'ListEntry', title: 'Name', url: 'hyperlink' };
const PLACED_ENTRY = { ...ENTRY, easting: 'Easting', northing: 'Northing', updated: 'AmendDate' };

export const ENGLAND: readonly Register[] = [
  {
    ...ON_THE_LIST,
    id: 'nhle-listed-buildings',
    title: 'Listed buildings in England',
    description: 'The National Heritage List: names, grades and dates of listing.',
    url: `${LIST}/0`,
    size: 379_685,
    fields: { ...PLACED_ENTRY, grade: 'Grade', listed: 'ListDate' },
  },
  {
    ...ON_THE_LIST,
    id: 'nhle-scheduled-monuments',
    title: 'Scheduled monuments in England',
    description: 'The National Heritage List: names, outlines and dates of scheduling.',
    url: `${LIST}/6`,
    size: 20_006,
    fields: { ...PLACED_ENTRY, listed: 'SchedDate' },
  },
  {
    ...ON_THE_LIST,
    id: 'nhle-parks',
    title: 'Registered parks and gardens in England',
    description: 'The National Heritage List: names, grades, outlines and dates of registration.',
    url: `${LIST}/7`,
    size: 1721,
    fields: { ...PLACED_ENTRY, grade: 'Grade', listed: 'RegDate' },
    optionalColumns: ['AmendDate'],
  },
  {
    ...ON_THE_LIST,
    id: 'nhle-battlefields',
    title: 'Registered battlefields in England',
    description: 'The National Heritage List: names and outlines.',
    url: `${LIST}/8`,
    size: 47,
    fields: ENTRY,
  },
  {
    ...ON_THE_LIST,
    id: 'nhle-wrecks',
    title: 'Protected wrecks in England',
    description: 'The National Heritage List: names and protected areas.',
    url: `${LIST}/9`,
    size: 57,
    fields: { ...ENTRY, latitude: 'Latitude', longitude: 'Longitude' },
  },
  {
    ...ON_THE_LIST,
    id: 'nhle-world-heritage',
    title: 'World Heritage Sites in England',
    description: 'The National Heritage List: names and outlines.',
    url: `${LIST}/10`,
    size: 27,
    // A site and its buffer zone may share a number, so each row keeps the service's own id.
    fields: { title: 'Name', url: 'hyperlink' },
  },
  {
    ...HISTORIC_ENGLAND,
    id: 'he-at-risk',
    title: 'Heritage at Risk in England',
    description: 'The register of 2026: names, kinds of designation and list numbers.',
    // The service has a new name each year.
    url: `${SERVICES}/HAR_2026_OTHR_WGS84/FeatureServer/0`,
    size: 4989,
    // The number in its link is not the list entry's.
    fields: { uid: 'uid', title: 'EntryName', summary: 'HeritageCa', url: 'URL' },
    numbers: { NHLE: 'List_Entry' },
  },
  {
    ...HISTORIC_ENGLAND,
    id: 'he-conservation-areas',
    title: 'Conservation areas in England',
    description: 'Names, outlines and planning authorities.',
    group: 'STATUTORY',
    rights: `${CREDIT} Contains data from local planning authorities. ${UNDER_OGL}`,
    url: `${SERVICES}/Conservation_Areas/FeatureServer/0`,
    size: 8749,
    fields: { uid: 'UID', title: 'NAME', district: 'LPA', listed: 'DATE_OF_DE' },
  },
  {
    ...HISTORIC_ENGLAND,
    id: 'he-aerial-mapping',
    title: 'Aerial archaeology mapping in England',
    description: 'Banks, ditches and structures seen from the air, with types and periods but no names.',
    group: 'NATIONAL_ARCHAEOLOGY',
    url: `${SERVICES}/HE_AIM_data/FeatureServer/0`,
    size: 498_295,
    fields: { title: 'MONUMENT_TYPE', types: 'MONUMENT_TYPE', periods: 'PERIOD', url: 'her_link_1' },
    termSeparator: '\\',
    blanks: ['NONE GIVEN'],
  },
  {
    ...HISTORIC_ENGLAND,
    id: 'he-research-reports',
    title: 'Historic England research reports',
    description: 'The titles of reports, with the places that they cover.',
    url: `${SERVICES}/Historic_England_Research_Spatial_Reports/FeatureServer/475`,
    size: 13_543,
    // Report numbers repeat, and its Year is that of publication.
    fields: { title: 'Report_title', summary: 'Project_type', url: 'Report_URL' },
  },
  {
    ...HISTORIC_ENGLAND,
    id: 'he-delisted',
    title: 'Entries removed from the List in England',
    description: 'The names of places that are no longer designated.',
    url: `${SERVICES}/Delisted/FeatureServer/0`,
    size: 2733,
    fields: { uid: 'ARTICLEUID', title: 'ARTICLEVERSIONNAME', updated: 'DateRemovedFromList' },
  },
  {
    ...HISTORIC_ENGLAND,
    id: 'he-her-areas',
    title: 'Areas of Historic Environment Records in England',
    description: 'Which local record covers a place.',
    url: `${SERVICES}/HER_boundaries_ODH/FeatureServer/2`,
    size: 83,
    byNameOnly: true,
    fields: { title: 'HER_NAME' },
  },
];
