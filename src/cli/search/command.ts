import { Command, InvalidArgumentError, Option } from 'commander';
import type { SearchFlags } from './run-search.ts';
import { configOption, vocabOption } from '../options.ts';

/** 2 is every command's code for bad input. */
const EXIT_CODES = { complete: 0, failed: 1, partial: 3 };

const FORMATS = ['table', 'json', 'csv', 'geojson', 'geopackage'];
const ORDERS = ['relevance', 'title', 'earliest', 'latest', 'distance', 'updated'];

const AFTERWORD = `
Examples:
  lychgate search barrow --near SU122422 --within 2km --period "bronze age" --format csv
  lychgate search --area site.geojson --buffer 1km --numbered --format csv --map figure.png

Exit codes: 0 complete, 3 partial, 1 failed, 2 bad input.`;

export function searchCommand(): Command {
  return new Command('search')
    .description('search from a terminal, through a configuration or a running gateway')
    .argument('[words...]', 'words to find in any descriptive field')
    .optionsGroup('What to find:')
    .addOption(
      new Option('--match <how>', 'how the words must occur').choices(['all', 'any', 'exact']).default('all'),
    )
    .option('--title <words>', 'words in the title')
    .option('--near <point>', 'a grid reference, EASTING,NORTHING or LATITUDE,LONGITUDE')
    .option('--within <distance>', 'how near, such as 500m, 2km or 3mi (default: 1km)')
    .option('--box <edges>', 'WEST,SOUTH,EAST,NORTH, in grid metres or degrees')
    .option(
      '--area <file>',
      'a site or route: GeoJSON, GeoPackage, KML, a shapefile, WKT, or a table of positions',
    )
    .option('--buffer <distance>', 'also search this far around --area, such as 500m or 1km')
    .option('--area-crs <code>', "the system of the area's co-ordinates, as in EPSG:27700")
    .option('--area-sheet <name>', "the area's sheet, its layer, or its table in a zip")
    .option('--county <name>', 'a county, by its whole name')
    .option('--district <name>', 'a district')
    .option('--parish <name>', 'a parish')
    .option('--place <words>', 'words in any place name')
    .option('--type <term>', 'a thesaurus term, with its narrower terms; may be repeated', collect)
    .option('--grade <grade>', 'a listing grade, such as I, II* or II')
    .option('--period <name>', 'a period, such as "bronze age"')
    .option('--from <year>', 'the first year, such as 1066, -800 or 800BC')
    .option('--to <year>', 'the last year')
    .option('--who <name>', 'a surname, creator or publisher')
    .option('--uid <reference>', "one provider's own reference")
    .option('--query <json>', "further criteria, as the API's SearchInput")
    .option('--provider <id>', 'search only this provider; may be repeated', collect)
    .optionsGroup('What to write:')
    .addOption(new Option('--format <name>', 'the form of the data').choices(FORMATS).default('table'))
    .option('--output <file>', 'write the data here, and not to standard output')
    .option(
      '--map <file>',
      'also save a map, as PNG; with --area, --numbered or --map-title, a figure for print',
    )
    .option('--map-title <text>', "the figure's title")
    .option('--numbered', 'number the records outwards from the site, in the data and on the map')
    .option('--outlines', "export each record's own lines and polygons, and not one point")
    .option('--filter <field=value>', 'keep the records with a facet value; may be repeated', collect)
    .option('--collapse', 'list records of the same thing once')
    .addOption(
      new Option('--order <by>', 'the order of the records, and so of their numbers').choices(ORDERS),
    )
    .option('--limit <count>', 'for table and json: a number, or all (default: 20 in a table)', parseLimit)
    .option('--strict', 'exit with 3 on any notice, such as a provider that could not be searched')
    .option('--quiet', 'write nothing to standard error but what went wrong')
    .optionsGroup('Where to search:')
    .addOption(configOption())
    .addOption(vocabOption())
    .addOption(
      new Option('--gateway <url>', 'a running gateway').argParser(parseUrl).conflicts(['config', 'vocab']),
    )
    .addOption(new Option('--token <jwt>', "a registered user's token").env('LYCHGATE_TOKEN'))
    .addHelpText('after', AFTERWORD)
    .action(async (words: string[], flags: SearchFlags) => {
      const { runSearch } = await import('./run-search.ts');
      process.exitCode = EXIT_CODES[await runSearch(words, flags)];
    });
}

function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

function parseLimit(text: string): number {
  if (text === 'all') return Infinity;
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number from 1, or all.');
}

function parseUrl(text: string): string {
  if (/^https?:\/\//i.test(text) && URL.canParse(text)) return text;
  throw new InvalidArgumentError('Give an address such as http://127.0.0.1:4000.');
}
