import fc from 'fast-check';
import { expect, it } from 'vitest';
import { atOnce } from '../../../core/steps.ts';
import { parseJson } from '../../../core/text/parse-json.ts';
import { fuzz, FUZZING, unlessRefusedWith } from '../../support/fuzz.ts';

const long = JSON.stringify(Array.from({ length: 70 }, () => '\\"],'.padEnd(4000)));

it('agrees with JSON.parse on long texts, sound or not', FUZZING, () => {
  const value = fc.constantFrom(long, '1', `{"__proto__":${long},"7":2}`, `[${long}]`, '', `${long}1`, '[}');
  const texts = fc
    .tuple(value, value)
    .chain(([a, b]) => fc.constantFrom(`[${a},${b}]`, `{"a":${a},"a":${b}}`, a + b));
  return fuzz(texts, async (text) => {
    const written = (parse) => unlessRefusedWith(SyntaxError, () => JSON.stringify(parse()));
    expect((await written(() => atOnce(parseJson(text)))) === (await written(() => JSON.parse(text)))).toBe(
      true,
    );
  });
});

it('refuses more than its limits allow', () => {
  expect(() => atOnce(parseJson(`[${'{},'.repeat(100_000)}1]`, { containers: 1000 }))).toThrow(
    'more than 1,000 lists and objects',
  );
});
