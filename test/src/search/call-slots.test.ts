import { expect, it } from 'vitest';
import { CallSlots } from '../../../src/search/call/call-slots.ts';

// Through a gateway only a deadline ends a wait in the queue, and a test of that would race the clock.
it('gives a provider’s slot to the next call, when one ahead of it has given up waiting', async () => {
  const slots = new CallSlots({ shared: false }, 'county', 1);
  const [impatient, patient] = [new AbortController(), new AbortController()];
  const release = await slots.take(new AbortController().signal);
  const first = slots.take(impatient.signal);
  const second = slots.take(patient.signal);

  impatient.abort();
  await expect(first).rejects.toThrow('No slot came free.');
  await release();

  // A call that has its slot keeps it, so this rejects only a call that was left in the queue.
  patient.abort();
  await expect(second).resolves.toBeTypeOf('function');
});
