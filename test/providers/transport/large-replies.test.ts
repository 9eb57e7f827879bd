import { expect, it, onTestFinished } from 'vitest';
import { inSlices } from '../../../core/steps.ts';
import { ReplyTooLarge } from '../../../providers/provider-error.ts';
import { FittingPage, turnToRead } from '../../../providers/transport/large-replies.ts';
import { startGateway } from '../../support/gateway.ts';
import { capabilitiesDocument, monument, startService } from '../protocols/heep/mock-service.ts';

it('halves a page until its reply can be read', async () => {
  const ask = (size) => (size > 200 ? Promise.reject(ReplyTooLarge.over(1)) : Promise.resolve(size));
  expect(await new FittingPage().fetch(500, ask)).toBe(125);
});

it('reads one large reply at a time', async () => {
  const events = [];
  function* reading(name) {
    let turns = 0;
    events.push(`${name} starts`);
    setImmediate(() => setImmediate(() => turns++));
    while (turns === 0) yield;
    events.push(`${name} ends`);
  }
  const read = async (name, { signal } = new AbortController()) => {
    await turnToRead(2 ** 24, signal);
    await inSlices(reading(name), signal);
  };
  await Promise.all([read('a'), read('b')]);
  expect(events).toEqual(['a starts', 'a ends', 'b starts', 'b ends']);
});

async function resultFrom(service) {
  const { url } = await startService(service);
  const gateway = await startGateway({ providers: [{ id: 'a', protocol: 'heep', url, proxy: false }] });
  onTestFinished(gateway.stop);
  return (await gateway.search({ text: 'barrow' }, 'results { fetched message }')).results[0];
}

it('names a reply that is too long, and who can mend it', async () => {
  const answer = () => capabilitiesDocument().replace('The county record.', 'long '.repeat(250_000));
  expect((await resultFrom({ datasets: {}, answer })).message).toMatch(
    /capabilities document was too large to read, with more than 1,048,576 characters.*its publisher/,
  );
});

it('reads a page of records that is longer than any other reply may be', async () => {
  const Sites = ['1', '2', '3'].map((id) => monument(id, `Barrow<!--${'long '.repeat(150_000)}-->`));
  expect(await resultFrom({ datasets: { Sites }, maxLimit: 3 })).toEqual({ fetched: 3, message: null });
});
