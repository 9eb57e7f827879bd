import { expect, it } from 'vitest';
import { inSlices } from '../../../core/steps.ts';
import { ReplyTooLarge } from '../../../providers/provider-error.ts';
import { FittingPage, turnToRead } from '../../../providers/transport/large-replies.ts';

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
