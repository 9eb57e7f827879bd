// Puts a table's portrait into words, for the report.
import { quote } from '../../core/input-error.ts';
import { counted } from '../../core/text/counted.ts';
import { formatSpan } from '../../core/time/years.ts';
import { nearestCounty } from './county-centres.ts';
import type { LoadReport } from './load-report.ts';
import type { Example, MainCriterion, Portrait } from './portrait.ts';
import { STRAY_KM } from './strays.ts';

export type Line = readonly [label: string, text: string];

const CRITERION_NAMES: readonly (readonly [MainCriterion, string])[] = [
  ['title', 'title'],
  ['types', 'type'],
  ['years', 'date'],
  ['places', 'place name'],
  ['location', 'position'],
];
const COUNTIES_NAMED = 4;
/** No more counties are named once they hold this share of what is on land. */
const ENOUGH = 0.9;
/** With more than this share off the land, the system or the order of the columns may be wrong. */
const SUSPECT_SHARE = 0.25;
/** A smaller share off the land is usual, as the coast is known only roughly and small islands not at all. */
const USUAL_SHARE = 0.05;
const LONGEST_LINE = 140;
/** Room for a UUID. A web address would push the examples off the screen. */
const LONGEST_UID = 40;

const all = new Intl.ListFormat('en-GB', { type: 'conjunction' });
const any = new Intl.ListFormat('en-GB', { type: 'disjunction' });

export function portraitLines({ portrait, loaded, mapping }: LoadReport): Line[] {
  const { searchable, years } = portrait;
  const lacking = CRITERION_NAMES.filter(([criterion]) => searchable[criterion] === 0).map(
    ([, name]) => name,
  );
  const patchy = CRITERION_NAMES.flatMap(([criterion, name]) => {
    const missed = loaded - searchable[criterion];
    return missed > 0 && missed < loaded ? `${percent(missed, loaded)} have no ${name}` : [];
  });
  const lines: Line[] = [
    ['where', whereabouts(portrait)],
    ['when', years ? formatSpan(years) : ''],
    ['cannot be searched', lacking.length > 0 ? `by ${any.format(lacking)}` : ''],
    ['gaps', patchy.join(', ')],
    ['words not searched', mapping.unsearched.length > 0 ? `in ${all.format(mapping.unsearched)}` : ''],
  ];
  return lines.filter(([, text]) => text !== '');
}

export function positionNotes({ portrait }: LoadReport): string[] {
  return [...offshoreNote(portrait), ...straysNote(portrait)];
}

function straysNote({ strays }: Portrait): string[] {
  if (!strays) return [];
  const example = strays.example === undefined ? '' : `, such as ${quote(strays.example)}`;
  return [
    `Check the position of ${counted(strays.count, 'record')} over ${STRAY_KM} km from the rest${example}.`,
  ];
}

function offshoreNote({ lands }: Portrait): string[] {
  const offshore = lands.sea + lands.abroad;
  const placed = offshore + lands.Britain + lands.Ireland;
  if (offshore <= placed * USUAL_SHARE) return [];
  const advice =
    offshore > placed * SUSPECT_SHARE
      ? 'name the system with --crs, or check that the columns are the right way round'
      : 'look for lost figures or minus signs, and for rows on another grid';
  return [
    `${percent(offshore, placed)} of the positions are at sea or abroad. If they should not be, ${advice}.`,
  ];
}

export function exampleLines({ portrait }: LoadReport): Line[] {
  return portrait.examples.flatMap((example) => {
    const { uid, title = '(no title)', summary, types, periods, spans, places } = example;
    const what = [types, periods, spans.map(formatSpan)].map((values) => values.join('; '));
    const where = [places.map(({ name }) => name).join(', '), positionOf(example)];
    const details = [what, where, [summary]]
      .map((parts) => parts.filter(Boolean).join(' | '))
      .filter(Boolean);
    return [title, ...details].map((text, line): Line => [
      line === 0 ? cut(uid, LONGEST_UID) : '',
      cut(text),
    ]);
  });
}

/** Such as "98% in or near Galway and Cork, 2% at sea". */
function whereabouts({ counties, lands }: Portrait): string {
  const onLand = lands.Britain + lands.Ireland;
  const placed = onLand + lands.sea + lands.abroad;
  const named: string[] = [];
  let inNamed = 0;
  for (const [name, records] of counties.slice(0, COUNTIES_NAMED)) {
    if (inNamed >= onLand * ENOUGH) break;
    named.push(name);
    inNamed += records;
  }
  const share = (records: number, where: string): string[] =>
    records > 0 ? [`${percent(records, placed)} ${where}`] : [];
  const nearCounties = share(inNamed, `in or near ${all.format(named)}`);
  const islands = [...share(lands.Britain, 'in Britain'), ...share(lands.Ireland, 'in Ireland')];
  const offshore = [
    ...share(lands.sea, 'at sea or on the near continent'),
    ...share(lands.abroad, 'far away'),
  ];
  // A few counties say little of a national register.
  const isLocal = inNamed >= onLand * ENOUGH;
  if (isLocal)
    return [...nearCounties, ...share(onLand - inNamed, 'in other counties'), ...offshore].join(', ');
  return [[...islands, ...offshore].join(', '), ...nearCounties].join('; ');
}

function positionOf({ location, hasOutline }: Example): string {
  if (!location) return 'no position';
  const { latitude, longitude } = location;
  const near = nearestCounty([longitude, latitude]);
  const where = near ? `in or near ${near.county}` : 'at sea or abroad';
  return `${hasOutline ? 'outline at ' : ''}${latitude.toFixed(4)}, ${longitude.toFixed(4)} (${where})`;
}

/** Only all is 100%, and only none is 0%. */
function percent(part: number, whole: number): string {
  const rounded = Math.round((100 * part) / whole);
  if (rounded === 0) return 'under 1%';
  return rounded === 100 && part < whole ? 'over 99%' : `${rounded}%`;
}

function cut(text: string, longest = LONGEST_LINE): string {
  const line = text.replace(/\s+/g, ' ');
  return line.length > longest ? `${line.slice(0, longest - 1)}…` : line;
}
