// Seeded fuzzing. LYCHGATE_FUZZ_RUNS sets how many inputs each test tries.
import fc from 'fast-check';

const runs = Number(process.env.LYCHGATE_FUZZ_RUNS ?? 100);

/** A test's options. A long run has no deadline. */
export const FUZZING = process.env.LYCHGATE_FUZZ_RUNS ? { timeout: 0 } : {};

export const fuzz = (inputs, check) =>
  fc.assert(
    fc.asyncProperty(inputs, async (input) => void (await check(input))),
    { seed: 14, numRuns: runs, endOnFailure: true },
  );

const LYING_LENGTHS = ['ffffffff', 'ffffff7f', '7fffffff', '00000000', '84ffffffff', '3939393939'];
const anyBytes = fc.oneof(
  fc.uint8Array({ maxLength: 4 }),
  fc.constantFrom(...LYING_LENGTHS.map((hex) => Buffer.from(hex, 'hex'))),
);

/** Valid bytes with a few stretches overwritten, put in or cut out. */
export function mutated(valid, patches = anyBytes) {
  const edit = fc.record({
    at: fc.noBias(fc.nat(valid.length)),
    patch: patches,
    cut: fc.constantFrom(undefined, undefined, undefined, 0, 3, valid.length),
  });
  const apply = (bytes, { at, patch, cut = patch.length }) =>
    Buffer.concat([bytes.subarray(0, at), Buffer.from(patch), bytes.subarray(at + cut)]);
  return fc
    .array(edit, { minLength: 1, maxLength: 4 })
    .map((edits) => edits.reduce(apply, Buffer.from(valid)));
}

/** What some work gives, or undefined if it fails with the one kind of error that it may. */
export async function unlessRefusedWith(kind, work) {
  try {
    return await work();
  } catch (error) {
    if (error instanceof kind) return undefined;
    throw error;
  }
}
