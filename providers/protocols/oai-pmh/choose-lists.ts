// Decides which lists a harvest reads: one for each set that is wanted, in the richest format that is offered.
import { quote } from '../../../core/input-error.ts';
import { didYouMean } from '../../../core/text/did-you-mean.ts';
import { select, textsAt } from '../../../core/xml/element.ts';
import { fitToShow, ProviderError, unlessRefused } from '../../provider-error.ts';
import type { Answer, OaiRequest } from './connection.ts';
import { readFormats, readResumption, type Format } from './messages.ts';
import type { OaiSettings } from './settings.ts';

export interface List {
  readonly metadataPrefix: string;
  readonly set?: string;
}

export type Ask = (request: OaiRequest, meaningNone?: readonly string[]) => Promise<Answer>;

/** Every repository must give every record in this. */
const SIMPLE_DUBLIN_CORE = 'oai_dc';
/** The formats that say more, richest first. A prefix is the repository's own choice, so the namespace decides. */
const RICHER_FORMATS = [
  { namespace: /isotc211\.org\/2005\/gm[di]/, usualPrefix: /^(iso_?19139|gmd|medin|gemini)/i },
  { namespace: /heritage-standards\.org|\bmidas\b/i, usualPrefix: /^midas/i },
  { namespace: /gcmd\..*\/dif\b/i, usualPrefix: /^dif/i },
  { namespace: /loc\.gov\/MARC21\/slim/i, usualPrefix: /^marc_?(21|xml)/i },
  { namespace: /purl\.org\/dc\/terms|\bqdc\b|qualifieddc/i, usualPrefix: /^(oai_)?(qdc|dcterms)$/i },
];
const MOST_PAGES_OF_SETS = 20;

/** In the order in which they are to be read. A record in a later list replaces the same one in an earlier. */
export async function chooseLists(settings: OaiSettings, ask: Ask): Promise<List[]> {
  const offered = readFormats(await ask({ verb: 'ListMetadataFormats' }));
  const metadataPrefix = choosePrefix(offered, settings.metadataPrefix);
  const mayFallBack = settings.metadataPrefix === undefined && metadataPrefix !== SIMPLE_DUBLIN_CORE;
  const simpleLists: List[] = [];
  const richLists: List[] = [];
  for (const set of new Set([settings.set].flat())) {
    // A list leaves out the records that cannot be given in its format, so those are taken in Dublin Core.
    const [rich, simple] = [
      { metadataPrefix, set },
      { metadataPrefix: SIMPLE_DUBLIN_CORE, set },
    ];
    const richSize = mayFallBack ? await sizeOf(rich, ask) : undefined;
    const simpleSize = richSize === undefined ? undefined : await sizeOf(simple, ask);
    const leavesSomeOut = richSize !== undefined && simpleSize !== undefined && richSize < simpleSize;
    if (leavesSomeOut) simpleLists.push(simple);
    if (!leavesSomeOut || richSize > 0) richLists.push(rich);
  }
  return [...simpleLists, ...richLists];
}

function choosePrefix(offered: readonly Format[], wanted: string | undefined): string {
  const prefixes = offered.map(({ prefix }) => prefix);
  const chosen = wanted ?? richestOf(offered)?.prefix ?? SIMPLE_DUBLIN_CORE;
  if (prefixes.includes(chosen)) return chosen;
  const lack = wanted ? `no format ${quote(wanted)}` : 'no format that is known here';
  throw new ProviderError(
    `The provider offers ${lack}. Set metadataPrefix to one of its own: ${fitToShow(prefixes.join(', '))}.`,
    { unsupported: true },
  );
}

function richestOf(offered: readonly Format[]): Format | undefined {
  const [richest] = RICHER_FORMATS.flatMap(({ namespace, usualPrefix }) =>
    offered.filter((format) =>
      format.namespace ? namespace.test(format.namespace) : usualPrefix.test(format.prefix),
    ),
  );
  return richest;
}

/** Undefined if the repository does not say. */
async function sizeOf(list: List, ask: Ask): Promise<number | undefined> {
  const answer = await unlessRefused(
    ask({ verb: 'ListIdentifiers', ...list }, ['noRecordsMatch', 'cannotDisseminateFormat']),
  );
  if (!answer) return undefined;
  const { token, size } = readResumption(answer);
  return token === undefined ? select(answer.body, '//header').length : size;
}

/**
 * A repository answers for a set that it does not have just as it does for an empty one.
 * @throws ProviderError if its list of sets shows that there is no such set.
 */
export async function checkSetExists(set: string, ask: Ask): Promise<void> {
  let known: string[] = [];
  let resumptionToken: string | undefined;
  for (let page = 0; page < MOST_PAGES_OF_SETS; page++) {
    const answer = await ask({ verb: 'ListSets', resumptionToken }, ['noSetHierarchy']);
    known = known.concat(textsAt(answer.body, 'set/setSpec'));
    if (known.some((spec) => spec === set || spec.startsWith(`${set}:`))) return;
    resumptionToken = readResumption(answer).token;
    if (resumptionToken !== undefined) continue;
    const hint = didYouMean(set, known) || ` It has ${fitToShow(known.join(', ')) || 'no sets'}.`;
    throw new ProviderError(`The provider has no set ${quote(set)}.${hint}`, { unsupported: true });
  }
}
