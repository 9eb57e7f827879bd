import { describe, expect, it } from 'vitest';
import { stopClocks } from '../../support/clock.ts';
import { codeOf, gatewayOver, scripted } from '../../support/scripted.ts';

/** A gateway behind a proxy, as a function that makes one request for each client and says how each fared. */
async function limitedTo(requestsPerMinute) {
  const config = { trustedProxies: ['127.0.0.1'], limits: { requestsPerMinute } };
  const gateway = await gatewayOver({ county: scripted([]) }, config);
  return async (...clients) => {
    const outcomes = [];
    for (const client of clients) {
      const reply = await gateway.graphql('{ __typename }', {}, { 'x-forwarded-for': client });
      outcomes.push(codeOf(reply) ?? 'OK');
    }
    return outcomes;
  };
}

describe('the rate limit', () => {
  it('gives a client that has been idle for an hour only one minute’s allowance', async () => {
    const request = await limitedTo(2);
    const advance = stopClocks();
    const client = '203.0.113.9';
    await request(client);
    await advance(3600);
    expect(await request(client, client, client)).toEqual(['OK', 'OK', 'RATE_LIMITED']);
  });

  it('counts neighbouring IPv6 /64 networks apart', async () => {
    const request = await limitedTo(1);
    stopClocks();
    const outcomes = await request('2001:db8:0:1::1', '2001:db8:0:2::1', '2001:db8:0:1::2');
    expect(outcomes).toEqual(['OK', 'OK', 'RATE_LIMITED']);
  });
});
