import { SignJWT } from 'jose';
import { describe, expect, it, onTestFinished } from 'vitest';
import { describeWith } from '../../support/needs.ts';
import { startRedis } from '../../support/redis.ts';
import { barrows, codeOf, gatewayOver, scripted } from '../../support/scripted.ts';

const secret = 'a secret of at least thirty-two characters';
const BARROW = { text: 'barrow' };

async function signedIn(claims = {}) {
  const token = new SignJWT({ sub: 'passport-7', ...claims }).setProtectedHeader({ alg: 'HS256' });
  return { authorization: `Bearer ${await token.sign(Buffer.from(secret))}` };
}

describe('a token', () => {
  it('is refused when it was issued for another audience, or for none', async () => {
    const gateway = await gatewayOver({ county: scripted([]) }, { auth: { secret, audience: 'lychgate' } });
    const outcomes = [];
    for (const aud of ['lychgate', 'payroll', undefined]) {
      const headers = await signedIn({ aud });
      const reply = await gateway.graphql('{ search(query: { text: "barrow" }) { total } }', {}, headers);
      outcomes.push(codeOf(reply) ?? 'OK');
    }
    expect(outcomes).toEqual(['OK', 'UNAUTHENTICATED', 'UNAUTHENTICATED']);
  });
});

describe('a registered user who opens an anonymous search', () => {
  it('is not named to the provider, because its answers are shared', async () => {
    const visitors = [];
    const details = async ({ visitor }) => {
      visitors.push(visitor);
      return [null];
    };
    const gateway = await gatewayOver({ county: scripted(barrows(1), { details }) }, { auth: { secret } });
    const { id } = await gateway.search(BARROW, 'id');
    const document = `{ session(id: "${id}") { records { nodes { detail { description } } } } }`;
    await gateway.data(document, {}, await signedIn());
    expect(visitors).toEqual([{ level: 0 }]);
  });
});

describeWith(['redis-server'], 'a signed address', () => {
  it('outlives a change of the tokens’ secret, and is revoked by a change of urlSecret', async () => {
    const redis = await startRedis();
    onTestFinished(() => redis.stop());
    const auth = { secret, urlSecret: 'the secret that signs map and export addresses' };
    const another = 'another secret of at least thirty-two characters';
    const gatewayWith = (changes) =>
      gatewayOver({ county: scripted(barrows(1)) }, { redis: redis.url, auth: { ...auth, ...changes } });

    const first = await gatewayWith({});
    const { exportUrl } = await first.search(BARROW, 'exportUrl(format: CSV)', { headers: await signedIn() });
    const downloadsAfter = async (changes) => {
      const { url } = await gatewayWith(changes);
      return (await (await fetch(exportUrl.replace(first.url, url))).text()).includes('Barrow 0');
    };
    expect(await downloadsAfter({ secret: another })).toBe(true);
    expect(await downloadsAfter({ urlSecret: another })).toBe(false);
  });
});
