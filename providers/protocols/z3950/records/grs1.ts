import { tidy } from '../../../../core/text/words.ts';
import { labelled, labelOf, type Statement } from '../../../formats/statements/statement.ts';
import { UNIVERSAL, type BerElement } from '../ber/element.ts';
import { constructed, integer, octets } from '../ber/encode.ts';

const [TAG_SET_M, TAG_SET_G, STRING_TAGS] = [1, 2, 3];
const SUBTREE = 6;

/** The elements of tagSet-G that have a meaning in Dublin Core. */
const GENERIC = new Map([
  [1, 'title'],
  [2, 'creator'],
  [8, 'date'],
  [17, 'description'],
  [20, 'language'],
  [21, 'subject'],
  [22, 'type'],
  [27, 'format'],
  [28, 'identifier'],
  [29, 'rights'],
  [30, 'relation'],
  [31, 'publisher'],
  [32, 'contributor'],
  [33, 'source'],
  [34, 'coverage'],
]);
const GENERIC_TAGS = new Map([...GENERIC].map(([tag, name]) => [name, tag]));

const METADATA = new Map([
  [12, 'url'],
  [14, 'localControlNumber'],
]);
/** In tagSet-M: the content of the element above, when that has others under it too. */
const WELL_KNOWN = 19;

const TEXTS = new Set([UNIVERSAL.generalString, UNIVERSAL.octetString, UNIVERSAL.generalizedTime]);

/** The leaves of a generic record, however they are nested. */
export function readGrs1(record: BerElement, decode: (bytes: Buffer) => string, above = ''): Statement[] {
  return record.children.flatMap((element) => {
    const label = labelFor(element, decode, above);
    const content = element.get(4).inner();
    if (content.tag === SUBTREE) return readGrs1(content.inner(), decode, label);
    if (content.tag === UNIVERSAL.integer) return labelled(label, String(content.integer()));
    return TEXTS.has(content.tag) ? labelled(label, tidy(decode(content.bytes()))) : [];
  });
}

export function writeGrs1(statements: readonly Statement[]): Buffer {
  const elements = statements.map((statement) => {
    const label = labelOf(statement);
    const tag = GENERIC_TAGS.get(label);
    return constructed(
      UNIVERSAL.sequence,
      integer(1, tag === undefined ? STRING_TAGS : TAG_SET_G),
      constructed(2, integer(2, tag) ?? octets(1, label)),
      constructed(4, octets(UNIVERSAL.generalString, statement.value)),
    );
  });
  return constructed(UNIVERSAL.sequence, ...elements);
}

function labelFor(element: BerElement, decode: (bytes: Buffer) => string, above: string): string {
  const value = element.get(2).inner();
  if (value.tag === 1) return decode(value.bytes());
  const [type, tag] = [element.find(1)?.integer() ?? TAG_SET_G, value.integer()];
  if (type === TAG_SET_M && tag === WELL_KNOWN) return above;
  const names = type === TAG_SET_G ? GENERIC : type === TAG_SET_M ? METADATA : undefined;
  return names?.get(tag) ?? `(${type},${tag})`;
}
