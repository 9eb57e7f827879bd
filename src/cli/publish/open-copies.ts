// Opens the harvested copies of a configuration as one dataset, for `lychgate publish --config`.
import { resolve } from 'node:path';
import { pino } from 'pino';
import { InputError } from '../../../core/input-error.ts';
import type { Aspect } from '../../../core/query/aspects.ts';
import { counted } from '../../../core/text/counted.ts';
import { printable } from '../../../core/text/printable.ts';
import type { UserLevel } from '../../../core/user-level.ts';
import { combinedDataset, type Part } from '../../../toolkit/combined-dataset.ts';
import type { Dataset, DatasetFacts } from '../../../toolkit/dataset.ts';
import { loadConfig } from '../../config/load-config.ts';
import { closeProviders } from '../../config/resolve-config.ts';
import { Copies } from '../../harvest/copies.ts';
import { contentsFor, type Contents, type Copy } from '../../harvest/copy.ts';
import type { ProviderCopies } from '../../harvest/provider-copies.ts';
import { chooseHarvested } from '../harvest/run-harvest.ts';

type Description = Partial<Pick<DatasetFacts, 'id' | 'title' | 'description' | 'rights' | 'contact'>>;

interface CopyFlags extends Description {
  readonly config: string;
  readonly vocab: readonly string[];
}

export interface OpenCopies {
  readonly dataset: Dataset;
  readonly dataDir: string;
  /** A line for each copy, and for whatever it lacks. */
  readonly report: string;
  readonly count: number;
  /** Registered users are shown more than others. */
  readonly hasTwoLevels: boolean;
  close(): Promise<void>;
}

/** Copies are refreshed, and new versions taken up, as in a gateway. @throws InputError if one has yet to be made. */
export async function openCopies(ids: readonly string[], flags: CopyFlags): Promise<OpenCopies> {
  const config = await loadConfig(flags.config, { vocabularies: flags.vocab });
  let copies: Copies | undefined;
  const close = async (): Promise<void> => {
    await copies?.close();
    await closeProviders(config.providers);
  };
  try {
    const chosen = chooseHarvested(config, ids, flags.config).map(({ id }) => id);
    const providers = config.providers.filter(({ settings }) => chosen.includes(settings.id));
    const opened = await Copies.open({ ...config, providers }, pino({ level: 'warn' }, process.stderr));
    copies = opened;
    for (const each of opened.providers) checkHasCopy(each, flags.config);
    const source = {
      about: () => factsOf(opened, flags),
      partsFor: (level: UserLevel) => partsOf(opened, level),
    };
    const dataset = combinedDataset(source, config.vocabulary);
    return {
      dataset,
      dataDir: resolve(config.baseDir, config.settings.dataDir),
      report: opened.providers.map(reportOn).join('\n'),
      count: contentsOf(opened, 1).reduce((sum, { count }) => sum + count, 0),
      hasTwoLevels: opened.providers.some(
        (each) => copyOf(each).restricted || copyOf(each).levels.length > 1,
      ),
      close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}

function checkHasCopy({ id, current, failure }: ProviderCopies, file: string): void {
  if (current) return;
  const cause = failure ? ` The last try failed: ${failure.detail ?? failure.reason}` : '';
  throw new InputError(
    'BAD_ARGUMENT',
    `${id} has no copy under its present settings. Run "lychgate harvest --config ${file} ${id}" first.${cause}`,
  );
}

/** A copy that goes missing fails every search, as an answer without it would look whole. */
function copyOf({ id, current }: ProviderCopies): Copy {
  if (!current) throw new Error(`The copy of ${id} is no longer there.`);
  return current;
}

/** Public copies come first, so that no record in one is ever renamed because of a restricted one. */
function partsOf(copies: Copies, level: UserLevel): Part[] {
  return copies.providers
    .filter((each) => contentsFor(copyOf(each), level))
    .sort((a, b) => Number(copyOf(a).restricted) - Number(copyOf(b).restricted))
    .map((each) => ({
      id: each.id,
      scopes: [...(each.settings.scope ?? []), each.id],
      catalogue: copies.open(copyOf(each), level),
      recordLimit: copies.recordLimit(each.id),
    }));
}

function contentsOf({ providers }: Copies, level: UserLevel): Contents[] {
  return providers.flatMap((each) => contentsFor(copyOf(each), level) ?? []);
}

/** Everyone is told these, so nothing is said of a restricted copy. */
function factsOf(copies: Copies, given: Description): DatasetFacts {
  const carriedAt = (level: UserLevel): Aspect[] =>
    contentsOf(copies, level).flatMap(({ carries }) => carries);
  const precisionAt = (level: UserLevel): number | undefined =>
    Math.max(0, ...contentsOf(copies, level).map(({ precision = 0 }) => precision)) || undefined;
  const open = copies.providers.filter((each) => !copyOf(each).restricted);
  const stated = (key: 'title' | 'rights'): string[] => [
    ...new Set(open.flatMap((each) => each.settings[key] ?? copyOf(each).profile[key] ?? [])),
  ];
  const shown = carriedAt(0);
  const carries = [...new Set([...shown, ...carriedAt(1)])];
  return {
    id: given.id ?? 'catalogue',
    title: given.title ?? (stated('title').join('; ') || 'Catalogue'),
    description: given.description,
    rights: given.rights ?? (stated('rights').join(' ') || undefined),
    contact: given.contact,
    // The next harvest may reach further, so no gateway is told to skip any search.
    coverage: {},
    carries,
    restricted: carries.filter((aspect) => !shown.includes(aspect)),
    precision: precisionAt(0),
    registeredPrecision: precisionAt(1),
  };
}

function reportOn(each: ProviderCopies): string {
  const { levels, restricted, harvestedAt } = copyOf(each);
  const { count = 0, caveats = [] } = levels.at(-1) ?? {};
  const facts = [
    `${counted(count, 'record')} as of ${harvestedAt.slice(0, 10)}`,
    each.settings.scope?.length && `in scope ${each.settings.scope.join(' and ')}`,
    restricted && 'for registered users only',
  ];
  const lines = [
    `${each.id}: ${facts.filter(Boolean).join(', ')}.`,
    ...caveats.map((text) => `  Note: ${text}`),
  ];
  return lines.map((line) => printable(line)).join('\n');
}
