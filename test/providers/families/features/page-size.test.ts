import { once } from 'node:events';
import { describe, expect, it } from 'vitest';
import { PageSize } from '../../../../providers/families/features/page-size.ts';
import { ProviderError } from '../../../../providers/provider-error.ts';
import { gate } from '../../../support/scripted.ts';

const { signal } = new AbortController();
/** With so short a time limit, any page that is held back is slow. */
const impatient = () => new PageSize(1);

describe('a slow page', () => {
  it('gives way to a small one, and is halved until it arrives', async () => {
    const abandoned = [];
    const ask = async (size, until) => {
      if (size <= 200) return size;
      await once(until, 'abort');
      abandoned.push(size);
      throw until.reason;
    };
    const pageSize = impatient();
    const next = () => pageSize.fetch(500, signal, ask);
    expect([await next(), await next(), await next(), await next()]).toEqual([20, 20, 125, 125]);
    expect(abandoned).toEqual([500, 250]);
  });

  it.each([
    ['is as slow', () => new Promise(() => {})],
    ['fails', () => Promise.reject(new ProviderError('No.'))],
  ])('is waited for, and keeps its size, when the small one %s', async (_, smallPage) => {
    const askedForLess = gate();
    const ask = async (size) => {
      if (size === 500) return askedForLess.opened.then(() => size);
      askedForLess.open();
      return smallPage();
    };
    const pageSize = impatient();
    expect([await pageSize.fetch(500, signal, ask), await pageSize.fetch(500, signal, ask)]).toEqual([
      500, 500,
    ]);
  });
});
