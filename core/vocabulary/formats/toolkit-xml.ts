import { InputError } from '../../input-error.ts';
import { tidy, words } from '../../text/words.ts';
import { attribute, elementsOf, select, textAt, type XmlElement } from '../../xml/element.ts';
import type { Contents } from '../contents.ts';
import type { PlaceEntry } from '../place-entry.ts';
import type { TermEntry, ThesaurusName } from '../term.ts';
import { periodOf } from './periods.ts';
import type { Row } from './table.ts';
import { thesaurusNamed } from './thesaurus-named.ts';

const LEVELS = ['COUNTY', 'DISTRICT', 'PARISH'] as const;

/** The Heritage Gateway toolkit's com.xml (3.3.3), periods.xml (3.3.5) or cdp.xml (3.3.7). */
export function readToolkitXml(root: XmlElement): Contents | undefined {
  if (root.name === 'thesauri') {
    return { terms: elementsOf(root).flatMap((group) => termsUnder(group, thesaurusNamed(group.name), [])) };
  }
  if (root.name === 'cdp_lookup') return { places: placesUnder(root) };
  if (!root.name.includes('period')) return undefined;
  const elements = [...select(root, '//period'), ...select(root, '//term')];
  return { periods: elements.map((element) => periodOf(valuesOf(element))) };
}

function termsUnder(parent: XmlElement, thesaurus: ThesaurusName, broader: string[]): TermEntry[] {
  return select(parent, 'term').flatMap((element) => {
    const label = nameOf(element);
    const uid = attribute(element, 'uid')?.trim() ?? label;
    return [{ uid, label, thesaurus, broader }, ...termsUnder(element, thesaurus, [label])];
  });
}

function placesUnder(parent: XmlElement, within?: PlaceEntry): PlaceEntry[] {
  return elementsOf(parent).flatMap((element) => {
    const kind = LEVELS.find((level) => level.toLowerCase() === element.name);
    if (!kind) return [];
    const place = { kind, name: nameOf(element), within };
    return [place, ...placesUnder(element, place)];
  });
}

function nameOf(element: XmlElement): string {
  const name = tidy(attribute(element, 'name') ?? '');
  if (name !== '') return name;
  throw new InputError('BAD_FILE', `A <${element.tag}> element has no "name" attribute.`);
}

/** The toolkit's document does not show periods.xml, so values may be attributes, children or the text. */
function valuesOf(element: XmlElement): Row {
  const ownText = element.children.filter((node) => typeof node === 'string').join('');
  const children = elementsOf(element).filter((child) => child.name !== element.name);
  const values: (readonly [string, string | undefined])[] = [
    ['name', ownText],
    ...Object.entries(element.attributes),
    ...children.map((child) => [child.name, valueOf(child)] as const),
  ];
  return Object.fromEntries(
    values
      .map(([name, value = '']) => [words(name).join('_').toUpperCase(), tidy(value)] as const)
      .filter(([, value]) => value !== ''),
  );
}

/** An element's text, or a year in the search message's form: `<year_from adbc="bc" year="800"/>`. */
function valueOf(element: XmlElement): string | undefined {
  const value = attribute(element, 'year') ?? textAt(element);
  return value && `${value} ${attribute(element, 'adbc') ?? ''}`;
}
