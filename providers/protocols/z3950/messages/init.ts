import { VERSION } from '../../../../core/version.ts';
import { readDeclaration, writeDeclaration, type Declaration } from '../../../formats/declaration.ts';
import { UNIVERSAL, type BerElement } from '../ber/element.ts';
import { bits, boolean, constructed, integer, octets, oid, type Encoded } from '../ber/encode.ts';
import { APDU, externalElement, externalType, OID, writeExternal } from './apdu.ts';
import { Diagnostic, readDiagnostic, writeExternalDiagnostic } from './diagnostic.ts';

export const IMPLEMENTATION_NAME = 'Lychgate';

const OPTION = { search: 0, present: 1, deleteSet: 2, namedResultSets: 14, negotiation: 17 } as const;

/** The tag of a unit of other information that is plain text. */
const CHARACTER_INFO = 2;

export interface Credentials {
  readonly username: string;
  readonly password?: string;
  readonly group?: string;
}

export interface InitRequest {
  /** The most bytes that a message should hold, and the most that it may hold for the sake of one record. */
  readonly messageSize: number;
  readonly recordSize: number;
  readonly credentials?: Credentials;
  /** Send the credentials as one string, "user/password", which is all that some targets read. */
  readonly openAuthentication?: boolean;
  readonly proposesUtf8: boolean;
}

export interface InitResponse {
  readonly accepted: boolean;
  readonly implementation: string;
  readonly refusal?: Diagnostic;
  /** Only the toolkit's server makes one. */
  readonly declaration?: Declaration;
}

export function writeInitRequest(request: InitRequest): Buffer {
  const { messageSize, recordSize, proposesUtf8 } = request;
  const proposal = constructed(1, constructed(1, utf8Charset()), boolean(3, true));
  return constructed(
    APDU.initRequest,
    bits(3, [0, 1, 2]),
    bits(4, [OPTION.search, OPTION.present, ...(proposesUtf8 ? [OPTION.negotiation] : [])]),
    integer(5, messageSize),
    integer(6, recordSize),
    writeAuthentication(request),
    ...implementation(),
    proposesUtf8 ? otherInformation(negotiation(proposal)) : undefined,
  );
}

export function readInitRequest(request: BerElement): InitRequest {
  const proposed = externalsIn(request.find(201))
    .filter((external) => externalType(external) === OID.charsetNegotiation)
    .flatMap((external) => externalElement(external).find(1)?.children ?? []);
  return {
    messageSize: request.get(5).integer(),
    recordSize: request.get(6).integer(),
    credentials: readAuthentication(request.find(7)?.inner()),
    proposesUtf8: proposed.some((charset) => charset.tag === 2 && charset.find(2)?.oid() === OID.utf8),
  };
}

/** Agrees to what the request proposed, once the caller has cut its sizes down, or refuses with a diagnostic. */
export function writeInitResponse(
  agreed: InitRequest,
  outcome: Declaration | Diagnostic,
  referenceId?: Buffer,
): Buffer {
  const refusal = outcome instanceof Diagnostic ? outcome : undefined;
  const declaration =
    outcome instanceof Diagnostic ? undefined : octets(CHARACTER_INFO, writeDeclaration(outcome));
  const { negotiation: negotiated, ...services } = OPTION;
  const selection = constructed(2, constructed(1, utf8Charset()), boolean(3, true));
  const reasons = refusal && otherInformation(writeExternalDiagnostic(4, refusal));
  return constructed(
    APDU.initResponse,
    octets(2, referenceId),
    bits(3, [0, 1, 2]),
    bits(4, [...Object.values(services), ...(agreed.proposesUtf8 ? [negotiated] : [])]),
    integer(5, agreed.messageSize),
    integer(6, agreed.recordSize),
    boolean(12, !refusal),
    ...implementation(),
    reasons && constructed(11, writeExternal(UNIVERSAL.external, OID.initDiagnostics, { asn1: reasons })),
    otherInformation(agreed.proposesUtf8 ? negotiation(selection) : undefined, declaration),
  );
}

export function readInitResponse(response: BerElement): InitResponse {
  const information = response.find(11)?.children[0];
  const reasons =
    information && externalType(information) === OID.initDiagnostics
      ? externalElement(information)
      : undefined;
  const reason = externalsIn(reasons).find((external) => externalType(external) === OID.diagnosticFormat);
  const notes = response.find(201)?.children.flatMap((unit) => unit.find(CHARACTER_INFO)?.text() ?? []);
  return {
    accepted: response.get(12).boolean(),
    implementation: response.find(111)?.text() ?? '',
    refusal: reason && readDiagnostic(reason),
    declaration: readDeclaration(notes ?? []),
  };
}

function writeAuthentication({ credentials, openAuthentication }: InitRequest): Encoded {
  if (!credentials) return undefined;
  const { group, username, password } = credentials;
  return constructed(
    7,
    openAuthentication
      ? octets(UNIVERSAL.visibleString, password === undefined ? username : `${username}/${password}`)
      : constructed(UNIVERSAL.sequence, octets(0, group), octets(1, username), octets(2, password)),
  );
}

function readAuthentication(choice: BerElement | undefined): Credentials | undefined {
  if (choice?.tag === UNIVERSAL.visibleString) {
    const [username = '', ...rest] = choice.text().split('/');
    return { username, password: rest.join('/') };
  }
  const username = choice?.tag === UNIVERSAL.sequence ? choice.find(1)?.text() : undefined;
  return username === undefined ? undefined : { username, password: choice?.find(2)?.text() };
}

function implementation(): Encoded[] {
  return [octets(111, IMPLEMENTATION_NAME), octets(112, VERSION)];
}

function utf8Charset(): Buffer {
  return constructed(2, oid(2, OID.utf8));
}

function negotiation(asn1: Buffer): Buffer {
  return writeExternal(4, OID.charsetNegotiation, { asn1 });
}

function otherInformation(...contents: Encoded[]): Encoded {
  const units = contents.flatMap((content) => (content ? constructed(UNIVERSAL.sequence, content) : []));
  return units.length > 0 ? constructed(201, ...units) : undefined;
}

function externalsIn(information: BerElement | undefined): BerElement[] {
  return information?.children.flatMap((unit) => unit.find(4) ?? []) ?? [];
}
