import type { HeritageRecord } from '../../../core/record.ts';
import type { XmlElement } from '../../../core/xml/element.ts';
import { writeXmlDocument } from '../../../core/xml/write-xml.ts';
import { writeDublinCore } from '../../../providers/formats/dublin-core.ts';
import { MarcError } from '../../../providers/formats/marc/marc-field.ts';
import { writeMarc } from '../../../providers/formats/marc/write-marc.ts';
import { writeMidas } from '../../../providers/formats/midas/write-midas.ts';
import { writeStatements } from '../../../providers/formats/statements/write-statements.ts';
import { UNIVERSAL } from '../../../providers/protocols/z3950/ber/element.ts';
import { octets } from '../../../providers/protocols/z3950/ber/encode.ts';
import { SYNTAX_OID, writeExternal } from '../../../providers/protocols/z3950/messages/apdu.ts';
import { BIB1, Diagnostic } from '../../../providers/protocols/z3950/messages/diagnostic.ts';
import type { RecordForm } from '../../../providers/protocols/z3950/messages/present.ts';
import { writeGrs1 } from '../../../providers/protocols/z3950/records/grs1.ts';
import { writeSutrs } from '../../../providers/protocols/z3950/records/sutrs.ts';

type Content = Parameters<typeof writeExternal>[2];
type Writer = (record: HeritageRecord) => Content;

const asXml =
  (write: (record: HeritageRecord) => XmlElement): Writer =>
  (record) => ({
    bytes: Buffer.from(writeXmlDocument(write(record))),
  });

const SYNTAXES = new Map<string, Writer>([
  [SYNTAX_OID.xml, asXml(writeDublinCore)],
  [SYNTAX_OID['application-xml'], asXml(writeDublinCore)],
  [SYNTAX_OID.marc21, (record) => ({ bytes: writeMarc(record) })],
  [SYNTAX_OID['grs-1'], (record) => ({ asn1: writeGrs1(writeStatements(record)) })],
  [
    SYNTAX_OID.sutrs,
    (record) => ({ asn1: octets(UNIVERSAL.generalString, writeSutrs(writeStatements(record))) }),
  ],
]);

/** In XML, an element set may name a schema. */
const SCHEMAS = new Map<string, Writer>([
  ['dc', asXml(writeDublinCore)],
  ['oai_dc', asXml((record) => writeDublinCore(record, 'oai'))],
  ['midas', asXml(writeMidas)],
]);

/**
 * What turns a record into an EXTERNAL of the form asked for, or into the diagnostic that must stand in for it.
 * @throws Diagnostic when there is no such form.
 */
export function recordWriter(form: RecordForm): (record: HeritageRecord) => Buffer | Diagnostic {
  const { syntax = SYNTAX_OID.xml, elementSet = 'F' } = form;
  const usual = SYNTAXES.get(syntax);
  if (!usual) throw new Diagnostic(BIB1.unsupportedSyntax, syntax);
  const name = elementSet.toLowerCase();
  const isXml = syntax === SYNTAX_OID.xml || syntax === SYNTAX_OID['application-xml'];
  const write = name === 'f' || name === 'b' ? usual : isXml && SCHEMAS.get(name);
  if (!write) throw new Diagnostic(BIB1.badElementSet, elementSet);

  return (record) => {
    try {
      return writeExternal(UNIVERSAL.external, syntax, write(name === 'b' ? brief(record) : record));
    } catch (error) {
      if (error instanceof MarcError) return new Diagnostic(BIB1.recordTooLarge, error.message);
      throw error;
    }
  };
}

function brief({ uid, title, types, periods, location, url }: HeritageRecord): HeritageRecord {
  return { uid, title, types, periods, location, url, spans: [], places: [], people: [] };
}
