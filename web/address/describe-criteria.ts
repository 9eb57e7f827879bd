import { counted, distance, figure, GRADES, monthName, years } from '../wording.ts';
import { DEFAULT_RANGE, type Criteria } from './criteria.ts';
import { isGrade, readBox } from './search-variables.ts';
import { bufferOf } from './study-area.ts';

export interface Clause {
  readonly label: string;
  /** What to change in the criteria to be rid of it. */
  readonly undo: Criteria;
}

/** Each criterion in a few words. */
export function describeCriteria(criteria: Criteria): Clause[] {
  const { text, match, near, range = DEFAULT_RANGE, box, county, district, parish, place } = criteria;
  const { terms = [], grade, period, from, to, listed, who, ref, providers = [] } = criteria;
  const span = years(from ? Number(from) : null, to ? Number(to) : null);
  const clauses: [label: string | false | undefined, undo: Criteria][] = [
    [text && wordsOf(text, match), { text: '' }],
    [terms.join(' or '), { terms: [] }],
    [grade && isGrade(grade) ? GRADES[grade] : grade, { grade: '' }],
    [[period, span].filter(Boolean).join(': '), { period: '', from: '', to: '' }],
    [listed && `Listed in ${listedOf(listed)}`, { listed: '' }],
    [near && `Within ${distance(Number(range))} of ${near}`, { near: '' }],
    [box && describeBox(box), { box: '' }],
    [criteria.area && describeStudyArea(criteria), { area: '' }],
    [parish && `${parish} (parish)`, { parish: '' }],
    [district && `${district} (district)`, { district: '' }],
    [county, { county: '' }],
    [place && `Place: ${place}`, { place: '' }],
    [who && `Who: ${who}`, { who: '' }],
    [ref && `Reference ${ref}`, { ref: '' }],
    [providers.length > 0 && !ref && `${counted(providers.length, 'provider')} chosen`, { providers: [] }],
  ];
  return clauses.flatMap(([label, undo]) => (label ? [{ label, undo }] : []));
}

function wordsOf(text: string, match = ''): string {
  const manner = { any: 'Any of ', exact: 'The phrase ' }[match.toLowerCase()];
  return `${manner ?? ''}“${text}”`;
}

function listedOf(listed: string): string {
  const [year = '', month] = listed.split('-');
  return month ? `${monthName(Number(month))} ${year}` : year;
}

function describeStudyArea(criteria: Criteria): string {
  const metres = bufferOf(criteria);
  if (metres === undefined) return 'Near the site';
  if (metres === 0) return 'On the site';
  // A buffer of 1,250 m must not be rounded to 1.3 km.
  return `Within ${metres % 100 === 0 ? distance(metres) : `${figure(metres)} m`} of the site`;
}

function describeBox(text: string): string {
  const box = readBox(text);
  return box ? `A box, ${distance(box.maxX - box.minX)} by ${distance(box.maxY - box.minY)}` : 'A box';
}
