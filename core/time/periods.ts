import { remembering } from '../text/remembering.ts';
import { fold } from '../text/words.ts';
import type { YearSpan } from './years.ts';

export interface Period {
  readonly name: string;
  /** Absent for a period such as "Uncertain". */
  readonly years?: YearSpan;
  readonly aliases?: readonly string[];
}

function period(name: string, from: number, to: number, ...aliases: string[]): Period {
  return { name, years: { from, to }, aliases };
}

/** The broad periods and their main parts, with Historic England's years. */
export const STANDARD_PERIODS: readonly Period[] = [
  period('Prehistoric', -1_000_000, 43),
  period('Early Prehistoric', -1_000_000, -4000),
  period('Palaeolithic', -1_000_000, -10_000, 'Paleolithic'),
  period('Lower Palaeolithic', -1_000_000, -150_000),
  period('Middle Palaeolithic', -150_000, -40_000),
  period('Upper Palaeolithic', -40_000, -10_000),
  period('Mesolithic', -10_000, -4000),
  period('Early Mesolithic', -10_000, -7000),
  period('Late Mesolithic', -7000, -4000),
  period('Later Prehistoric', -4000, 43),
  period('Neolithic', -4000, -2200),
  period('Early Neolithic', -4000, -3300),
  period('Middle Neolithic', -3300, -2900),
  period('Late Neolithic', -2900, -2200),
  period('Bronze Age', -2600, -700),
  period('Early Bronze Age', -2600, -1600),
  period('Middle Bronze Age', -1600, -1200),
  period('Late Bronze Age', -1200, -700),
  period('Iron Age', -800, 43),
  period('Early Iron Age', -800, -300),
  period('Middle Iron Age', -300, -100),
  period('Late Iron Age', -100, 43),
  period('Roman', 43, 410, 'Romano-British'),
  period('Early Medieval', 410, 1066, 'Early Mediaeval', 'Early Med'),
  period('Anglo-Saxon', 410, 1066, 'Saxon'),
  period('Viking', 800, 1050),
  period('Medieval', 1066, 1540, 'Mediaeval'),
  period('Tudor', 1485, 1603),
  period('Post Medieval', 1540, 1901, 'Post Mediaeval', 'Postmedieval', 'Post Med'),
  period('Elizabethan', 1558, 1603),
  period('Stuart', 1603, 1714),
  period('Jacobean', 1603, 1625),
  period('Georgian', 1714, 1830),
  period('Victorian', 1837, 1901),
  period('Modern', 1901, 2100),
  period('20th Century', 1901, 2000),
  period('Edwardian', 1902, 1910),
  period('First World War', 1914, 1918, 'World War I', 'World War One', 'WWI', 'WW1'),
  period('Second World War', 1939, 1945, 'World War II', 'World War Two', 'WWII', 'WW2'),
  period('Cold War', 1946, 1991),
  period('21st Century', 2001, 2100),
];

/** By their folded names. Each has the years of its English name, whichever list gives them. */
const WELSH_NAMES: Readonly<Record<string, string>> = {
  cynhanesyddol: 'Prehistoric',
  cynhanes: 'Prehistoric',
  palaeolithig: 'Palaeolithic',
  paleolithig: 'Palaeolithic',
  mesolithig: 'Mesolithic',
  neolithig: 'Neolithic',
  'oes yr efydd': 'Bronze Age',
  'yr oes efydd': 'Bronze Age',
  'oes efydd': 'Bronze Age',
  'oes yr haearn': 'Iron Age',
  'yr oes haearn': 'Iron Age',
  'oes haearn': 'Iron Age',
  rhufeinig: 'Roman',
  'canoloesol cynnar': 'Early Medieval',
  'canoloesoedd cynnar': 'Early Medieval',
  canoloesol: 'Medieval',
  canoloesoedd: 'Medieval',
  'yr oesoedd canol': 'Medieval',
  'ol ganoloesol': 'Post Medieval',
};

/** Periods by name. Of two with one name the later is kept, so that a loaded file corrects the standard list. */
export class Periods {
  /** Earliest first. */
  readonly all: readonly Period[];
  /** The list as it was given, from which another thread or process can make the same periods. */
  readonly given: readonly Period[];
  readonly #byName = new Map<string, Period>();
  readonly #periodNamed = remembering((name) => ({ period: this.#byName.get(fold(name)) }));
  readonly #spansOfLabel = remembering((label) => this.#readLabel(label));

  constructor(periods: readonly Period[] = STANDARD_PERIODS) {
    this.given = periods;
    const named = new Map(periods.map((entry) => [fold(entry.name), entry]));
    for (const { name, aliases = [] } of periods) {
      for (const alias of aliases) this.#byName.set(fold(alias), named.get(fold(name)) ?? { name });
    }
    for (const [name, entry] of named) this.#byName.set(name, entry);
    for (const [welsh, english] of Object.entries(WELSH_NAMES)) {
      const meant = this.#byName.get(fold(english));
      if (meant && !this.#byName.has(welsh)) this.#byName.set(welsh, meant);
    }
    this.all = [...named.values()].sort((a, b) => startOf(a.years) - startOf(b.years));
  }

  find(name: string): Period | undefined {
    return this.#periodNamed(name).period;
  }

  /**
   * The years that a record's label stands for: "ROMAN", "Post Medieval/Modern" (two spans),
   * "Early to Middle Iron Age" (one), "12th century". Empty when it names no dated period.
   */
  spansOf(label: string): readonly YearSpan[] {
    return this.#spansOfLabel(label);
  }

  #readLabel(label: string): YearSpan[] {
    const whole = this.find(label)?.years;
    if (whole) return [whole];
    return namesIn(label)
      .filter((name) => name.length <= LONGEST_LABEL)
      .flatMap((name) => this.#yearsOf(name) ?? this.#rangeOf(name) ?? []);
  }

  /** A part of a period that has no years of its own, such as "Late Roman", is given the whole period's. */
  #yearsOf(name: string): YearSpan | undefined {
    const key = fold(name);
    const listed = this.#byName.get(key) ?? this.#byName.get(key.replace(/^mid /, 'middle '));
    if (listed) return listed.years;
    return centuryOf(key) ?? (QUALIFIER.test(key) ? this.#yearsOf(key.replace(QUALIFIER, '')) : undefined);
  }

  /** Any hyphen may be the one between the ends: "Post-Medieval-Modern". */
  #rangeOf(name: string): YearSpan | undefined {
    for (const { index, 0: joint } of name.matchAll(/\sto\s|[-–]/gi)) {
      const first = this.#yearsOf(name.slice(0, index));
      const last = first && this.#yearsOf(name.slice(index + joint.length));
      if (!first || !last) continue;
      const [earlier, later] = startOf(first) <= startOf(last) ? [first, last] : [last, first];
      return { from: earlier.from, to: later.to };
    }
    return undefined;
  }
}

/** For reading that must not depend on which lists are loaded. */
export const standardPeriods = new Periods();

/** "Early Modern" is no part of the Modern period. */
const QUALIFIER = /^(early(?! modern)|earlier|mid|middle|high|later?|(possibl|probabl)[ey]) /;
const PART = '(?:early|middle|mid|late|lower|upper)';
const ORDINAL = '\\d\\d?(?:st|nd|rd|th)';
const JOINT = '(\\s?[-–/&]\\s?|\\s(?:to|and|or)\\s)';
const SHARED_ENDINGS = [
  new RegExp(`\\b(${PART})${JOINT}(${PART}[ -]([\\p{L}\\d ]+?))(?=${JOINT}|[;,|?]|$)`, 'giu'),
  new RegExp(`\\b(${ORDINAL})${JOINT}((?:${PART} )?${ORDINAL}[ -](century))`, 'gi'),
];
/** Anything longer is prose, which would be slow to search for periods. */
const LONGEST_LABEL = 200;

/** The periods or ranges that a label lists, each in full: "Early/Middle Iron Age" has two. */
export function namesIn(label: string): string[] {
  const patterns = label.length > LONGEST_LABEL ? [] : SHARED_ENDINGS;
  return patterns
    .reduce((text, pattern) => text.replace(pattern, '$1 $4$2$3'), label)
    .split(/[/;,|&]|\s(?:and|or)\s/i)
    .map((name) => name.trim())
    .filter(Boolean);
}

function startOf(years: YearSpan | undefined): number {
  return years?.from ?? Number.MAX_SAFE_INTEGER;
}

function centuryOf(key: string): YearSpan | undefined {
  const match = /^(?:(\d\d?)(?:st|nd|rd|th) century|c(\d\d?))$/.exec(key);
  const century = Number(match?.[1] ?? match?.[2]);
  return century >= 1 && century <= 21 ? { from: century * 100 - 99, to: century * 100 } : undefined;
}
