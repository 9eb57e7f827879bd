import { InvalidArgumentError, Option, type Command } from 'commander';

type Assignments = Readonly<Record<string, readonly string[]>>;

/** The flags that stand for a mapping file's settings. Their values are checked with the file's. */
export interface MappingFlags {
  readonly mapping?: string;
  readonly field?: Assignments;
  readonly crs?: string;
  readonly dateOrder?: string;
  readonly charset?: string;
  readonly separator?: string;
  readonly headerRow?: number;
  readonly sheet?: string;
  readonly title?: string;
  readonly description?: string;
  readonly rights?: string;
  readonly contact?: string;
  readonly hide?: readonly string[];
  readonly recordLimit?: number;
  readonly registeredColumn?: readonly string[];
  readonly registeredWhere?: Assignments;
  readonly blur?: number;
  readonly blurWhere?: Assignments;
  readonly blurAllow?: readonly string[];
}

export function withMappingOptions(command: Command): Command {
  return command
    .optionsGroup('Reading the file:')
    .option('--mapping <file>', 'these settings as YAML; by default NAME.lychgate.yaml beside the table')
    .option('--field <role=column>', 'what a column is, as in title=SiteName; may be repeated', assignment)
    .option('--crs <code>', 'the system of the co-ordinates, as in EPSG:29903')
    .addOption(
      new Option('--date-order <order>', 'how to read 01/02/2024').choices(['day-first', 'month-first']),
    )
    .option('--charset <name>', 'the encoding, as in windows-1252')
    .option('--separator <character>', 'what separates cells; "tab" for a tab')
    .option('--header-row <number>', 'the row that names the columns', wholeNumber)
    .option('--sheet <name>', "a workbook's sheet, a layer, or a table in a zip or a database")
    .optionsGroup('Describing it:')
    .option('--title <text>', 'its name; by default taken from the file')
    .option('--description <text>', 'what it holds')
    .option('--rights <text>', 'its licence or copyright statement')
    .option('--contact <address>', 'an email or web address for corrections')
    .optionsGroup('Withholding:')
    .option('--hide <column>', 'leave a column out altogether; may be repeated', repeated)
    .option('--record-limit <number>', 'the most records that one search hands over', wholeNumber)
    .option('--registered-column <column>', 'a column for registered users only; may be repeated', repeated)
    .option(
      '--registered-where <column=value>',
      'records for registered users only; may be repeated',
      assignment,
    )
    .option('--blur <metres>', 'give positions only to a grid square of this size', wholeNumber)
    .option('--blur-where <column=value>', 'blur only these records; may be repeated', assignment)
    .option(
      '--blur-allow <column>',
      'show everyone this column of blurred records; may be repeated',
      repeated,
    );
}

/** The flags in the shape of a mapping file. */
export function mappingOf(flags: MappingFlags): Record<string, unknown> {
  const { crs, dateOrder, charset, separator, headerRow, sheet, title, description, rights, contact } = flags;
  const { blur: metres, blurWhere: where, blurAllow: allow } = flags;
  return {
    ...{ crs, dateOrder, charset, separator, headerRow, sheet, title, description, rights, contact },
    // "--field summary=" names no column.
    fields: Object.fromEntries(
      Object.entries(flags.field ?? {}).map(([role, columns]) => [role, columns.filter(Boolean)]),
    ),
    hide: flags.hide,
    recordLimit: flags.recordLimit,
    registeredOnly: { columns: flags.registeredColumn, where: flags.registeredWhere },
    blur: (metres ?? where ?? allow) === undefined ? undefined : { metres, where, allow },
  };
}

/** The flags that mean nothing without a table: all but those that describe what is published. */
export function tableFlagsOf(flags: MappingFlags): MappingFlags {
  const { mapping, field, crs, dateOrder, charset, separator, headerRow, sheet } = flags;
  const { hide, recordLimit, registeredColumn, registeredWhere, blur, blurWhere, blurAllow } = flags;
  return {
    ...{ mapping, field, crs, dateOrder, charset, separator, headerRow, sheet },
    ...{ hide, recordLimit, registeredColumn, registeredWhere, blur, blurWhere, blurAllow },
  };
}

function repeated(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

function assignment(text: string, earlier: Assignments = {}): Assignments {
  const [, name, value = ''] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError('Give a name and a value with = between them.');
  return { ...earlier, [name]: repeated(value, Object.hasOwn(earlier, name) ? earlier[name] : []) };
}

function wholeNumber(text: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number.');
}
