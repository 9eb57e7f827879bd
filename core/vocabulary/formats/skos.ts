import type { BaseQuad } from 'n3';
import { InputError } from '../../input-error.ts';
import { tidy } from '../../text/words.ts';
import { repairXml } from '../../xml/parse-xml.ts';
import { ListMap } from '../list-map.ts';
import type { TermEntry } from '../term.ts';
import { thesaurusNamed } from './thesaurus-named.ts';

const SKOS = 'http://www.w3.org/2004/02/skos/core#';
const TITLES = [
  'http://purl.org/dc/terms/title',
  'http://purl.org/dc/elements/1.1/title',
  `${SKOS}prefLabel`,
];

/** Only in Historic England's and FISH's schemes is a concept's number the uid that providers know. */
const FISH_CONCEPT = /\/heritagedata\/schemes\/(?:eh_|mda_)\w+\/concepts\/(\d+)$/;

export function isSkos(text: string): boolean {
  return text.includes(SKOS);
}

/** The concepts of a SKOS file in RDF/XML, Turtle or N-Triples. Labels in other languages become synonyms. */
export async function readSkos(text: string): Promise<TermEntry[]> {
  const english = new ListMap<string, string>();
  const others = new ListMap<string, string>();
  const labelled = new Set<string>();
  const schemes = new Set<string>();
  for (const { subject, predicate, object } of await statementsOf(text)) {
    const isForeign = object.termType === 'Literal' && !/^(en\b|$)/i.test(object.language);
    (isForeign ? others : english).add(`${subject.value} ${predicate.value}`, tidy(object.value));
    if (predicate.value === `${SKOS}narrower`) english.add(`${object.value} ${SKOS}broader`, subject.value);
    if (predicate.value === `${SKOS}prefLabel`) labelled.add(subject.value);
    if (object.value === `${SKOS}ConceptScheme`) schemes.add(subject.value);
    if (object.value === `${SKOS}Collection`) schemes.add(subject.value);
  }
  const values = (subject: string, property: string): string[] =>
    [english, others].flatMap((statements) => statements.at(`${subject} ${property}`));
  const skos = (subject: string, name: string): string[] => values(subject, SKOS + name);

  return [...labelled]
    .filter((address) => !schemes.has(address))
    .map((address) => {
      const [label = '', ...translations] = skos(address, 'prefLabel');
      const scheme = skos(address, 'inScheme')[0] ?? [...schemes][0] ?? address;
      const schemeName = [scheme, ...TITLES.flatMap((title) => values(scheme, title))].join(' ');
      if (/period/i.test(schemeName)) {
        throw new InputError('BAD_FILE', 'SKOS gives periods no years. Use the CSV file of periods instead.');
      }
      return {
        uid: FISH_CONCEPT.exec(address)?.[1] ?? address,
        label,
        thesaurus: thesaurusNamed(schemeName),
        note: skos(address, 'scopeNote')[0] ?? skos(address, 'definition')[0],
        broader: skos(address, 'broader').flatMap((parent) => skos(parent, 'prefLabel').slice(0, 1)),
        synonyms: [...translations, ...skos(address, 'altLabel'), ...skos(address, 'hiddenLabel')].map(
          (synonym) => ({ label: synonym }),
        ),
        aliases: [address],
      };
    });
}

async function statementsOf(text: string): Promise<BaseQuad[]> {
  const baseIRI = 'urn:thesaurus:';
  if (!/^\s*<(\?xml|!|[\w.-]*:?RDF\b)/.test(text)) {
    const { Parser } = await import('n3');
    return new Parser({ baseIRI }).parse(text);
  }
  // The parser streams, and never notices a document that stops short.
  if (!/<\/[\w.-]*:?RDF\s*>/.test(text)) throw new InputError('BAD_FILE', 'The RDF is cut short.');
  const { RdfXmlParser } = await import('rdfxml-streaming-parser');
  const parser = new RdfXmlParser({ baseIRI, trackPosition: true, validateUri: false });
  const statements: BaseQuad[] = [];
  await new Promise((resolve, reject) => {
    parser.on('data', (statement: BaseQuad) => statements.push(statement));
    parser.on('error', reject).on('end', resolve).end(repairXml(text));
  });
  return statements;
}
