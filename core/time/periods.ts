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
  period('Early Medieval', 410, 1066, 'Early Mediaeval'),
  period('Anglo-Saxon', 410, 1066, 'Saxon'),
  period('Viking', 800, 1050),
  period('Medieval', 1066, 1540, 'Mediaeval'),
  period('Tudor', 1485, 1603),
  period('Post Medieval', 1540, 1901, 'Post Mediaeval', 'Postmedieval'),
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

/** Periods by name. Of two with one name the later is kept, so that a loaded file corrects the standard list. */
export class Periods {
  /** Earliest first. */
  readonly all: readonly Period[];
  readonly #byName = new Map<string, Period>();

  constructor(periods: readonly Period[] = STANDARD_PERIODS) {
    const named = new Map(periods.map((entry) => [fold(entry.name), entry]));
    for (const { name, aliases = [] } of periods) {
      for (const alias of aliases) this.#byName.set(fold(alias), named.get(fold(name)) ?? { name });
    }
    for (const [name, entry] of named) this.#byName.set(name, entry);
    this.all = [...named.values()].sort((a, b) => startOf(a.years) - startOf(b.years));
  }

  find(name: string): Period | undefined {
    return this.#byName.get(fold(name));
  }

  /**
   * The years that a record's label stands for: "ROMAN", "Post Medieval/Modern" (two spans),
   * "Neolithic to Bronze Age" (one), "12th century". Empty when it names no dated period.
   */
  spansOf(label: string): YearSpan[] {
    const whole = this.find(label)?.years ?? centuryOf(label);
    if (whole) return [whole];
    const parts = label.split(/[/;,|&]|\s(?:and|or)\s/i);
    if (parts.length > 1) return parts.flatMap((part) => this.spansOf(part));
    const ends = label.split(/\s(?:to|[-–])\s/i).map((end) => this.find(end)?.years ?? centuryOf(end));
    const [first, last] = ends;
    if (ends.length !== 2 || !first || !last) return [];
    const [earlier, later] = startOf(first) <= startOf(last) ? [first, last] : [last, first];
    return [{ from: earlier.from, to: later.to }];
  }
}

function startOf(years: YearSpan | undefined): number {
  return years?.from ?? Number.MAX_SAFE_INTEGER;
}

function centuryOf(label: string): YearSpan | undefined {
  const match = /^(?:(\d\d?)(?:st|nd|rd|th) century|c(\d\d?))$/.exec(fold(label));
  const century = Number(match?.[1] ?? match?.[2]);
  return century >= 1 && century <= 21 ? { from: century * 100 - 99, to: century * 100 } : undefined;
}
