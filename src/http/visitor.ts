import type { FastifyRequest } from 'fastify';
import type { Visitor } from '../../providers/provider.ts';
import type { VerifyToken } from '../access/verify-token.ts';

/** Who is asking. What would identify their browser is kept only when the operator passes it on to providers. */
export async function visitorOf(
  request: FastifyRequest,
  verify: VerifyToken | undefined,
  forward: boolean,
): Promise<Visitor> {
  const {
    authorization = '',
    'user-agent': browser,
    'accept-language': languages,
    referer: referrer,
  } = request.headers;
  const client = forward ? { ip: request.ip, browser, languages, referrer } : undefined;
  const token = /^Bearer\s+(.*)$/i.exec(authorization)?.[1];
  return verify && token !== undefined
    ? { level: 1, passportUid: await verify(token), client }
    : { level: 0, client };
}
