// The open layers of Cadw and the Royal Commission, which DataMapWales serves over WFS.
import { COUNTIES_OF } from '../../core/vocabulary/built-in-places.ts';
import { OGL, type Register } from './register.ts';

const DATA_MAP_WALES = {
  protocol: 'wfs',
  url: 'https://datamap.gov.wales/geoserver/ows',
  country: 'Wales',
  licence: OGL,
  coverage: {
    counties: [...COUNTIES_OF.Wales],
    bounds: { minX: -6, minY: 51.2, maxX: -2.5, maxY: 53.7, crs: 'WGS84' },
  },
} satisfies Partial<Register>;

const CADW = {
  ...DATA_MAP_WALES,
  publisher: 'Cadw',
  group: 'STATUTORY',
  rights:
    'Designated Historic Asset GIS Data, The Welsh Historic Environment Service (Cadw), {date}, licensed under ' +
    'the Open Government Licence v3.0.',
} satisfies Partial<Register>;

const ROYAL_COMMISSION = {
  ...DATA_MAP_WALES,
  publisher: 'Royal Commission on the Ancient and Historical Monuments of Wales',
  rights:
    'This site data is from the National Monuments Record of Wales (NMRW), produced by the Royal Commission on the ' +
    'Ancient and Historical Monuments of Wales (RCAHMW). © Crown Database Right: RCAHMW, licensed under the Open ' +
    'Government Licence 3.0.',
} satisfies Partial<Register>;

export const WALES: readonly Register[] = [
  {
    ...CADW,
    id: 'cadw-scheduled-monuments',
    title: 'Scheduled monuments in Wales',
    description: 'Names, types, periods and outlines, in English and Welsh.',
    typeName: 'inspire-wg:Cadw_SAM',
    size: 4239,
    fields: {
      uid: 'SAMNumber',
      title: 'Name',
      // As other names the Welsh words are searched, and no type or period is counted twice.
      otherNames: ['Name_cy', 'SiteType_cy', 'Period_cy'],
      types: 'SiteType',
      periods: 'Period',
      county: ['UnitaryAuthority', 'UnitaryAuthority_cy'],
      district: 'UnitaryAuthority',
      parish: 'Community',
      listed: 'DesignationDate',
      easting: 'easting',
      northing: 'northing',
      url: 'Report',
    },
    link: 'http://cadwpublic-api.azurewebsites.net/reports/sam/FullReport?lang=en&id={RecordNumber}',
    numbers: { 'Cadw SAM': 'SAMNumber' },
  },
  {
    ...CADW,
    id: 'cadw-listed-buildings',
    title: 'Listed buildings in Wales',
    description: 'Names, grades and dates of listing.',
    typeName: 'inspire-wg:Cadw_ListedBuildings',
    size: 30_110,
    fields: {
      uid: 'RecordNumber',
      title: 'Name',
      otherNames: 'Name_cy',
      grade: 'Grade',
      listed: 'DesignationDate',
      easting: 'Easting',
      northing: 'Northing',
      url: 'Report',
    },
    optionalColumns: ['Name_cy'],
    numbers: { 'Cadw LB': 'RecordNumber' },
  },
  {
    ...CADW,
    id: 'cadw-parks',
    title: 'Registered parks and gardens in Wales',
    description: 'Names, grades, descriptions and outlines.',
    typeName: 'geonode:cadw_rhpg_registeredareas',
    size: 385,
    fields: {
      uid: 'reference_number',
      title: 'site_name_en',
      otherNames: 'site_name_cy',
      summary: 'site_type_en',
      description: 'main_phase_en',
      grade: 'grade_gradd',
      url: 'report_en',
    },
    optionalColumns: ['site_name_cy'],
  },
  {
    ...CADW,
    id: 'cadw-landscapes',
    title: 'Registered historic landscapes in Wales',
    description: 'Names and outlines.',
    typeName: 'inspire-wg:Cadw_HistoricLandscapes',
    size: 58,
    fields: { uid: 'RecordNumber', title: 'Name', otherNames: 'Name_cy', url: 'Report' },
    optionalColumns: ['Name_cy'],
  },
  {
    ...ROYAL_COMMISSION,
    id: 'coflein',
    title: 'Coflein',
    description: 'The National Monuments Record of Wales: sites on land, with types, periods and places.',
    group: 'NATIONAL_ARCHAEOLOGY',
    typeName: 'geonode:rcahmw_nmrw_terrestrialsites_rcahmw_bng',
    size: 112_894,
    fields: {
      uid: 'nprn',
      title: 'name',
      types: 'site_type',
      periods: 'period',
      county: ['unitary_au', 'old_county'],
      district: 'unitary_au',
      parish: 'community',
      easting: 'osgb36east',
      northing: 'osgb36notr',
      gridRef: 'osgb_ngr',
      url: 'url',
    },
    link: 'https://coflein.gov.uk/en/site/{nprn}',
    numbers: { NPRN: 'nprn' },
  },
  {
    ...ROYAL_COMMISSION,
    id: 'wales-place-names',
    title: 'Historic place names of Wales',
    description: 'Names as old maps and documents record them.',
    typeName: 'geonode:rcahmw_historicplacenames_wales_recordednames',
    size: 666_308,
    byNameOnly: true,
    fields: { title: 'enw_name', types: 'place_type', parish: 'parish', county: 'county', url: 'url_en' },
  },
];
