import { expect, it } from 'vitest';
import { configSchema } from '../../../src/config/schema.ts';
import { createLogger } from '../../../src/logger.ts';

it('blanks a password in an address from the log, escaped or not', () => {
  const lines = [];
  const settings = configSchema.parse({
    redis: 'redis://:p%40ss%2Fword@cache',
    providers: [{ protocol: 'sru' }],
  });
  createLogger(settings, { write: (line) => lines.push(line) }).warn('p%40ss%2Fword, or p@ss/word');
  expect(lines.map((line) => JSON.parse(line).msg)).toEqual(['[secret], or [secret]']);
});
