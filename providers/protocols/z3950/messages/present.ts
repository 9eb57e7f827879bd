import { ReplyTooLarge } from '../../../provider-error.ts';
import { BerError, UNIVERSAL, type BerElement } from '../ber/element.ts';
import { constructed, integer, octets, oid, type Encoded } from '../ber/encode.ts';
import { APDU } from './apdu.ts';
import { BIB1, Diagnostic, readDiagnostic, writeDiagnostic } from './diagnostic.ts';

export const PRESENT_STATUS = { success: 0, messageFull: 2, targetLimit: 4, failure: 5 } as const;

const MAX_RECORDS_IN_MESSAGE = 10_000;

/** How records are wanted. What is absent is left to the target. */
export interface RecordForm {
  readonly syntax?: string;
  readonly elementSet?: string;
}

export interface PresentRequest extends RecordForm {
  readonly resultSet: string;
  /** From 1. */
  readonly start: number;
  readonly count: number;
}

/**
 * The records in a response. Each is an EXTERNAL, encoded or decoded, or the diagnostic that stands in for it.
 * A `failure` stands in for them all.
 */
export interface Retrieval<External> {
  readonly status?: number;
  readonly records: readonly (External | Diagnostic)[];
  readonly failure?: Diagnostic;
}

export function writePresentRequest({ resultSet, start, count, syntax, elementSet }: PresentRequest): Buffer {
  return constructed(
    APDU.presentRequest,
    octets(31, resultSet),
    integer(30, start),
    integer(29, count),
    writeElementSet(19, elementSet),
    oid(104, syntax),
  );
}

/** @throws Diagnostic for an option that `PresentRequest` cannot hold. */
export function readPresentRequest(request: BerElement): PresentRequest {
  if (request.find(212)) throw new Diagnostic(BIB1.unsupportedRanges);
  if (request.find(209)) throw new Diagnostic(BIB1.unsupportedComposition);
  return {
    resultSet: request.get(31).text(),
    start: request.get(30).integer(),
    count: request.get(29).integer(),
    elementSet: readElementSet(request.find(19)),
    syntax: request.find(104)?.oid(),
  };
}

/** @param next the position after the last record sent, or 0 at the end of the result set. */
export function writePresentResponse(
  retrieval: Retrieval<Buffer>,
  next: number,
  referenceId?: Buffer,
): Buffer {
  return constructed(
    APDU.presentResponse,
    octets(2, referenceId),
    integer(24, retrieval.records.length),
    integer(25, next),
    ...writeRetrieval(retrieval),
  );
}

export function writeRetrieval({ status, records, failure }: Retrieval<Buffer>): Encoded[] {
  const list = records.length > 0 ? constructed(28, ...records.map(writeRecord)) : undefined;
  return [integer(27, status), failure ? writeDiagnostic(130, failure) : list];
}

/** Reads a present response, or the records that came with a search response. */
export function readRetrieval(response: BerElement): Retrieval<BerElement> {
  const failure = response.find(130) ?? response.find(205)?.children[0];
  const sent = response.find(28)?.children ?? [];
  if (sent.length > MAX_RECORDS_IN_MESSAGE) throw ReplyTooLarge.having('more than 10,000 records');
  return {
    status: response.find(27)?.integer(),
    records: sent.map(readRecord),
    failure: failure && readDiagnostic(failure),
  };
}

export function writeElementSet(tag: number, name: string | undefined): Encoded {
  return name === undefined ? undefined : constructed(tag, octets(0, name));
}

/** Of names given database by database, the first. */
export function readElementSet(names: BerElement | undefined): string | undefined {
  return (names?.find(0) ?? names?.find(1)?.inner().get(103))?.text();
}

function writeRecord(record: Buffer | Diagnostic): Buffer {
  const choice =
    record instanceof Diagnostic
      ? constructed(2, writeDiagnostic(UNIVERSAL.sequence, record))
      : constructed(1, record);
  return constructed(UNIVERSAL.sequence, constructed(1, choice));
}

function readRecord(namePlusRecord: BerElement): BerElement | Diagnostic {
  const choice = namePlusRecord.get(1).inner();
  if (choice.tag > 2) throw new BerError('A record came in fragments, which were not agreed to.');
  return choice.tag === 2 ? readDiagnostic(choice.inner()) : choice.inner();
}
