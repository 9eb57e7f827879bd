import { boxIn } from '../../../core/geo/box.ts';
import { webAddress } from '../../../core/record.ts';
import type { UserLevel } from '../../../core/user-level.ts';
import { TOOLKIT_DIALECT, TOOLKIT_VENDOR } from '../../../providers/protocols/heep/dialect.ts';
import type { Service } from '../../../providers/protocols/heep/messages/read-service.ts';
import { GZIP } from '../../../providers/protocols/heep/messages/requests.ts';
import type { DatasetFacts } from '../../dataset.ts';
import { declarationFor } from '../declaration-for.ts';

export const MAX_LIMIT = 1000;
export const CHARSETS = ['UTF-8', 'ISO-8859-1'];

const SYSTEMS = [
  ['BRITISH_GRID', 'EPSG:27700'],
  ['WGS84', 'EPSG:4326'],
  ['IRISH_GRID', 'EPSG:29903'],
] as const;

/** A dataset's capabilities. No operation demands a login, though one unlocks the restricted records. */
export function serviceOf(
  about: DatasetFacts,
  level: UserLevel,
  address: string,
  sessionId: string | undefined,
): Service {
  const { title, description, rights, contact, coverage, accuracy } = about;
  const url = webAddress(contact);
  const contacts = contact && !url ? [{ email: contact.replace(/^mailto:/i, '') }] : [];
  const described = { title, abstract: description, constraints: rights, url, contacts };
  const boxes = SYSTEMS.flatMap(([crs, srs]) => {
    const box = coverage.bounds && boxIn(coverage.bounds, crs);
    return box ? [{ box, srs }] : [];
  });
  const operation = { address, needsAuth: false, formats: ['text/xml', GZIP], charsets: CHARSETS };
  return {
    ...described,
    version: '0.1',
    vendor: TOOLKIT_VENDOR,
    declaration: declarationFor(about, level),
    sessionId,
    maxLimit: MAX_LIMIT,
    defaults: { objects: [TOOLKIT_DIALECT.objects.record ?? '/'], sort: [] },
    datasets: [{ ...described, boxes, queryable: true, accuracy }],
    operations: { getCap: operation, getQuerySummary: operation, getData: operation },
  };
}
