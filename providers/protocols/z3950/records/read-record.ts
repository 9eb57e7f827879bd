import { decodeText } from '../../../../core/text/decode.ts';
import type { Periods } from '../../../../core/time/periods.ts';
import { isSmallXml, SMALL_XML } from '../../../../core/xml/limits.ts';
import { parseXml, XmlError } from '../../../../core/xml/parse-xml.ts';
import { readIso2709 } from '../../../formats/marc/iso2709.ts';
import { MarcError } from '../../../formats/marc/marc-field.ts';
import { readMarc } from '../../../formats/marc/read-marc.ts';
import { readXmlRecord } from '../../../formats/read-xml-record.ts';
import { readStatements } from '../../../formats/statements/read-statements.ts';
import { BerError, type BerElement } from '../ber/element.ts';
import { received, type ReceivedRecord } from '../../../families/bibliographic/received-record.ts';
import {
  externalBytes,
  externalElement,
  externalType,
  MAX_ELEMENTS_IN_EXTERNAL,
  SYNTAX_OID,
} from '../messages/apdu.ts';
import { readGrs1 } from './grs1.ts';
import { readSutrs, writeSutrs } from './sutrs.ts';

const MAX_SUTRS_LINES = 10_000;

export interface ReadOptions {
  readonly charset?: string;
  readonly periods: Periods;
}

/** Reads a record in the syntax that it says it is in, which may not be the one asked for. Undefined if it cannot. */
export function readRecord(external: BerElement, options: ReadOptions): ReceivedRecord | undefined {
  const { elements, bytes } = external.size();
  if (elements > MAX_ELEMENTS_IN_EXTERNAL || bytes > SMALL_XML.characters) return undefined;
  try {
    return read(external, options);
  } catch (error) {
    if (error instanceof BerError || error instanceof XmlError || error instanceof MarcError)
      return undefined;
    throw error;
  }
}

function read(external: BerElement, { charset, periods }: ReadOptions): ReceivedRecord | undefined {
  const decode = (bytes: Buffer): string => decodeText(bytes, { charset });
  const syntax = externalType(external);
  switch (syntax) {
    case SYNTAX_OID.xml:
    case SYNTAX_OID['application-xml']: {
      const text = decode(externalBytes(external));
      const root = parseXml(text, SMALL_XML);
      const found = isSmallXml(root) ? readXmlRecord(root, periods) : undefined;
      return found && received(found, () => text);
    }
    case SYNTAX_OID.marc21:
    case SYNTAX_OID.ukmarc:
    case SYNTAX_OID.unimarc: {
      const bytes = externalBytes(external);
      const found = readMarc(bytes, { charset, unimarc: syntax === SYNTAX_OID.unimarc });
      return received(found, () => marcLines(bytes, charset));
    }
    case SYNTAX_OID['grs-1']: {
      const statements = readGrs1(externalElement(external), decode);
      return statements[0] && received(readStatements(statements, periods), () => writeSutrs(statements));
    }
    case SYNTAX_OID.sutrs: {
      const text = decode(externalBytes(external));
      if (text.split(/\r\n?|\n/, MAX_SUTRS_LINES + 1).length > MAX_SUTRS_LINES) return undefined;
      return text.trim() ? received(readStatements(readSutrs(text), periods), () => text) : undefined;
    }
    default:
      return undefined;
  }
}

/** MARC as cataloguers read it, a field to a line. */
function marcLines(bytes: Buffer, charset: string | undefined): string {
  const lines = readIso2709(bytes, () => true, charset).map(({ tag, indicators, subfields }) => {
    const parts = subfields.map((part) => (indicators ? ` $${part.charAt(0)} ` : '') + part.slice(1));
    return `${tag} ${indicators}${parts.join('')}\n`;
  });
  return lines.join('').normalize();
}
