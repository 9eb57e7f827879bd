// The Historic Environment Division's open layers, which are on the Irish Grid.
import { COUNTIES_OF } from '../../core/vocabulary/built-in-places.ts';
import { OGL, UNDER_OGL, type Register } from './register.ts';

const LAYERS =
  'https://services2.arcgis.com/BdBkthNLO9mzGAMO/arcgis/rest/services/Historic_Environment_Division_GIS_Data/FeatureServer';
const PAGES = 'https://apps.communities-ni.gov.uk';

const DIVISION = {
  protocol: 'arcgis',
  publisher: 'Historic Environment Division, Department for Communities',
  country: 'Northern Ireland',
  licence: OGL,
  rights: `Historic Environment Division, Department for Communities. ${UNDER_OGL}`,
  crs: 29902,
  coverage: {
    counties: [...COUNTIES_OF['Northern Ireland']],
    bounds: { minX: -8.3, minY: 53.9, maxX: -5.3, maxY: 55.4, crs: 'WGS84' },
  },
} satisfies Partial<Register>;

export const NORTHERN_IRELAND: readonly Register[] = [
  {
    ...DIVISION,
    id: 'ni-monuments',
    title: 'Northern Ireland Sites and Monuments Record',
    description: 'Types, periods and townlands, but no names.',
    group: 'NATIONAL_ARCHAEOLOGY',
    url: `${LAYERS}/0`,
    size: 18_521,
    fields: {
      uid: 'SMRNo',
      title: ['Edited_Type', 'General_Type'],
      types: ['Edited_Type', 'General_Type'],
      periods: 'General_Period',
      district: 'Council',
      locality: 'Townland_s_',
    },
    // Such a site has a point all the same, which is not where it is.
    unlocated: { Located: 'Unlocated' },
    link: `${PAGES}/NISMR-public/Details.aspx?MonID={MONID}`,
    numbers: { 'NI SMR': 'SMRNo' },
  },
  {
    ...DIVISION,
    id: 'ni-buildings',
    title: 'Historic buildings in Northern Ireland',
    description: 'Listed and recorded buildings: addresses, grades and dates of building.',
    group: 'STATUTORY',
    url: `${LAYERS}/1`,
    size: 15_884,
    fields: {
      uid: 'HB_ref',
      title: 'Address',
      // What a building is used for now is not what it is.
      summary: 'CurrentUse',
      years: 'Date_Const',
      grade: 'CurrentGra',
      district: 'Council',
      locality: 'Townland',
    },
    link: `${PAGES}/Buildings/buildview.aspx?id={MainID}&js=false`,
    numbers: { 'NI HB': 'HB_ref' },
  },
  {
    ...DIVISION,
    id: 'ni-scheduled-zones',
    title: 'Scheduled monuments in Northern Ireland',
    description: 'The types and outlines of scheduled zones.',
    group: 'STATUTORY',
    url: `${LAYERS}/10`,
    size: 2099,
    // A monument may have several zones, so each keeps the service's own id.
    fields: { title: 'EDITED_TYP', types: 'EDITED_TYP', otherNames: 'SMNO' },
  },
  {
    ...DIVISION,
    id: 'ni-parks',
    title: 'Historic parks and gardens in Northern Ireland',
    description: 'Names and outlines.',
    url: `${LAYERS}/9`,
    size: 252,
    fields: { uid: 'REF_NO', title: 'SITE', grade: 'Grade' },
  },
  {
    ...DIVISION,
    id: 'ni-battles',
    title: 'Battle sites in Northern Ireland',
    description: 'Names and centuries.',
    url: `${LAYERS}/8`,
    size: 324,
    fields: { title: 'BATTLE', periods: 'CENTURY' },
  },
];
