import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { ProviderError } from '../../../../providers/provider-error.ts';
import { SYNTAX_OID, writeClose } from '../../../../providers/protocols/z3950/messages/apdu.ts';
import { Diagnostic } from '../../../../providers/protocols/z3950/messages/diagnostic.ts';
import { writeInitResponse } from '../../../../providers/protocols/z3950/messages/init.ts';
import { writeSearchResponse } from '../../../../providers/protocols/z3950/messages/search.ts';
import { startGateway } from '../../../support/gateway.ts';
import { freePort } from '../../../support/ports.ts';
import {
  ACCEPTED,
  damaged,
  external,
  found,
  numbered,
  openProvider,
  presented,
  refused,
  text,
  uidsOf,
  useTarget,
} from './scripted-target.ts';

const CASTLE = text('castle');
const hex = (digits) => Buffer.from(digits.replaceAll(' ', ''), 'hex');

describe('a target that behaves', () => {
  it('is read when its messages come a byte at a time', async () => {
    const drip = async (bytes, socket) => {
      for (const byte of bytes)
        await new Promise((sent) => socket.write(Buffer.of(byte), () => setImmediate(sent)));
    };
    const { page } = await useTarget({
      init: (_, socket) => drip(ACCEPTED, socket),
      search: (_, socket) => drip(found(2, numbered(1, 2)), socket),
    });
    expect(uidsOf(await page(CASTLE))).toEqual(['1', '2']);
  });

  it('is read when two messages come in one packet', async () => {
    const { page } = await useTarget({
      search: () => Buffer.concat([found(1, numbered(1, 1)), writeClose('finished')]),
    });
    expect([uidsOf(await page(CASTLE)), uidsOf(await page(CASTLE))]).toEqual([['1'], ['1']]);
  });

  it('keeps one connection and one result set while a search is paged', async () => {
    const { page, target } = await useTarget({ search: () => found(25, numbered(1, 10)) });
    await page(CASTLE, { token: 'one' });
    expect(uidsOf(await page(CASTLE, { token: 'one', offset: 20 }))).toEqual(['21', '22', '23', '24', '25']);
    expect(target.kinds()).toEqual(['init', 'search', 'present']);
    expect(target.last('present')).toMatchObject({ start: 21, count: 5 });
  });

  it('is told when the gateway has finished with it', async () => {
    const { page, provider, target } = await useTarget();
    await page(CASTLE);
    await provider.close();
    await vi.waitFor(() => expect(target.kinds()).toEqual(['init', 'search', 'close']), 10_000);
  });
});

describe('a target that forgets', () => {
  it.each([27, 30])('has the search run again after diagnostic %i', async (condition) => {
    const present = vi
      .fn(({ start, count }) => presented(numbered(start, count)))
      .mockReturnValueOnce(refused(new Diagnostic(condition)));
    const { page, target } = await useTarget({ search: () => found(12, numbered(1, 10)), present });
    await page(CASTLE, { token: 'one' });
    expect(uidsOf(await page(CASTLE, { token: 'one', offset: 10 }))).toEqual(['11', '12']);
    expect(target.kinds()).toEqual(['init', 'search', 'present', 'search', 'present']);
  });

  it('is searched ten times in a row, though it drops every connection that is used again', async () => {
    const used = new WeakSet();
    const search = (_, socket) =>
      used.has(socket) ? void socket.destroy() : (used.add(socket), found(1, numbered(1, 1)));
    const { page } = await useTarget({ search });
    for (let round = 0; round < 10; round++) expect(uidsOf(await page(CASTLE))).toEqual(['1']);
  });
});

describe('a target with limits', () => {
  it.each([
    [
      'fails a present that runs past it',
      (start, count) =>
        start + count > 38 ? refused(new Diagnostic(13)) : presented(numbered(start, count)),
    ],
    [
      'states it',
      (start, count) =>
        start > 37
          ? refused(new Diagnostic(12, 37))
          : presented(numbered(start, Math.min(count, 38 - start))),
    ],
    [
      'marks each record past it',
      (start, count) =>
        presented(
          numbered(start, count).map((record, at) => (start + at > 37 ? new Diagnostic(12) : record)),
        ),
    ],
  ])('has its record limit found when it %s', async (_, answer) => {
    const { page } = await useTarget({
      search: () => found(500),
      present: ({ start, count }) => answer(start, count),
    });
    const { total, limit, records, unreadable } = await page(CASTLE, { count: 100 });
    expect([total, limit, records.length, unreadable]).toEqual([500, 37, 37, 0]);
  });

  it('is asked for fewer records at a time when it refuses many', async () => {
    const present = ({ start, count }) =>
      count > 8 ? refused(new Diagnostic(16)) : presented(numbered(start, count));
    const { page } = await useTarget({ search: () => found(30), present });
    const { records, limit } = await page(CASTLE, { count: 100 });
    expect([records.length, limit]).toEqual([30, undefined]);
  });

  it('is asked for another syntax when it lacks the first, and that one from then on', async () => {
    const present = ({ syntax }) =>
      presented([syntax === SYNTAX_OID.sutrs ? external('sutrs', 'Id: 7') : new Diagnostic(238)]);
    const { page, target } = await useTarget({ search: () => found(1), present });
    expect(uidsOf(await page(CASTLE))).toEqual(['7']);
    const before = target.kinds().length;
    await page(CASTLE);
    expect(target.kinds().slice(before)).toEqual(['search', 'present']);
  });

  it('loses only the records that cannot be read', async () => {
    const bad = [
      new Diagnostic(14),
      external('xml', '<dc><title>cut'),
      external('marc21', '00012nam'),
      external('xml', '<html><p>Oops</p></html>'),
    ];
    const { page } = await useTarget({
      search: () => found(6, [...numbered(1, 1), ...bad, ...numbered(6, 1)]),
    });
    const result = await page(CASTLE);
    expect([uidsOf(result), result.unreadable]).toEqual([['1', '6'], 4]);
  });
});

describe('a target that fails', () => {
  const INVALID = "The provider's reply was not valid Z39.50.";
  const AGREED = { messageSize: 1000, recordSize: 1000, proposesUtf8: false };

  it.each([
    ['a web server', { init: () => 'HTTP/1.1 400 Bad Request\r\n\r\n' }, INVALID],
    ['endless nesting', { search: () => hex('b780'.repeat(100_000)) }, INVALID],
    [
      'deep nesting inside a definite length',
      { search: () => hex(`b7 82 2710 ${'a080'.repeat(5000)}`) },
      INVALID,
    ],
    [
      'a million empty elements',
      { search: () => hex(`b7 83 1e8480 ${'8000'.repeat(1_000_000)}`) },
      expect.stringContaining('too large to read, with more than 500,000 elements'),
    ],
    ['a response without a count', { search: () => hex('b7 03 960101') }, INVALID],
    ['the wrong kind of response', { search: () => ACCEPTED }, INVALID],
    [
      'a length of 2 GB',
      { search: () => hex('b7 84 7fffffff') },
      "The provider's reply was larger than the limit of 33554432 bytes. The gateway's operator can raise maxReplyBytes.",
    ],
    [
      'a reply cut short',
      { search: (_, socket) => void socket.end(found(2, numbered(1, 2)).subarray(0, 40)) },
      "The provider's reply was cut short.",
    ],
    [
      'a hang-up',
      { search: (_, socket) => void socket.destroy() },
      'The provider closed the connection without answering.',
    ],
    [
      'a Close',
      { search: () => writeClose('shutdown', 'Back at six') },
      'The provider ended the session (Back at six).',
    ],
    [
      'a refused Init',
      { init: () => writeInitResponse(AGREED, new Diagnostic(1011, 'jo')) },
      'The provider did not accept the user name and password (diagnostic 1011).',
    ],
    [
      'a diagnostic with an address in it',
      { search: () => writeSearchResponse(new Diagnostic(1, 'No route to 10.0.0.7:5432')) },
      'The provider had a system error (diagnostic 1: No route to …).',
    ],
    [
      'a count but never a record',
      { search: () => found(5), present: () => presented([]) },
      'The provider would not send the records that it had counted (diagnostic 13).',
    ],
  ])('is explained when it is %s', async (_, script, message) => {
    const { page } = await useTarget(script);
    await expect(page(CASTLE)).rejects.toMatchObject({ name: 'ProviderError', message });
  });

  it('is explained when nothing listens', async () => {
    const { page } = await openProvider({ url: `z3950://127.0.0.1:${await freePort()}/db` });
    await expect(page(CASTLE)).rejects.toThrow('The provider could not be reached.');
  });

  it('gives a page or a ProviderError, however its reply is damaged', async () => {
    let reply;
    const { page, target } = await useTarget({ search: (_, socket) => void socket.end(reply) });
    const holds = fc.asyncProperty(damaged(found(3, numbered(1, 3))), async (bytes) => {
      reply = bytes;
      const outcome = await page(CASTLE, { count: 3 }).catch((error) => error);
      expect(outcome instanceof ProviderError || Array.isArray(outcome.records)).toBe(true);
      target.hangUp();
    });
    await fc.assert(holds, { numRuns: 200 });
  });
});

describe('through the gateway', () => {
  let gateway;
  afterEach(() => gateway.stop());

  it('times out the silent and the dripping, closes their sockets, and reports limits and losses', async () => {
    const drip = async (_, socket) => {
      for (socket.write(hex('b7 82 7fff')); !socket.destroyed; await sleep(100)) socket.write(Buffer.of(0));
    };
    const limited = ({ start }) =>
      start === 1 ? presented([...numbered(1, 2), new Diagnostic(14)]) : refused(new Diagnostic(12, 3));
    const scripts = {
      silent: { init: () => undefined },
      dripping: { search: drip },
      limited: { search: () => found(9), present: limited },
    };
    const targets = await Promise.all(
      Object.values(scripts).map(async (script) => (await useTarget(script)).target),
    );
    const providers = Object.keys(scripts).map((id, at) => ({
      id,
      protocol: 'z3950',
      url: targets[at].url,
      timeoutMs: at < 2 ? 500 : 20_000,
    }));
    gateway = await startGateway({ providers });

    const { results } = await gateway.search(
      { text: 'castle' },
      'results { status total fetched truncated message }',
    );
    expect(results).toMatchObject([
      { status: 'TIMED_OUT' },
      { status: 'TIMED_OUT' },
      {
        status: 'OK',
        total: 9,
        fetched: 2,
        truncated: true,
        message: expect.stringContaining('could not be read'),
      },
    ]);
    await vi.waitFor(() => expect(targets.map(({ sockets }) => sockets.size)).toEqual([0, 0, 1]), 10_000);
  });
});

describe('a target whose answer could mislead', () => {
  it('is not sent an index for which it finds everything', async () => {
    const uses = (rpn) =>
      rpn.kind === 'term' ? [rpn.attributes[0].value] : [...uses(rpn.left), ...uses(rpn.right)];
    const { provider } = await useTarget({ search: ({ query }) => found(uses(query).includes(4) ? 120 : 0) });
    const { offer } = await provider.describe(AbortSignal.timeout(20_000));
    expect([offer(text('castle', { field: 'title' })).fit, offer(CASTLE).fit]).toEqual(['wider', 'exact']);
  });

  it('is doubted when it counts only its page, or says that its count is an estimate', async () => {
    const paged = await useTarget({ search: (request) => found(request.wanted(500).count) });
    expect((await paged.page(CASTLE)).caveats).toEqual([expect.stringContaining('counts only')]);
    const estimating = await useTarget({ search: () => hex('b7 09 970102 960101 9a0104') });
    expect((await estimating.page(CASTLE)).caveats).toEqual([expect.stringContaining('not exact')]);
  });

  it('is searched without asking for records when it refuses so many', async () => {
    const search = (request) =>
      request.wanted(30).count > 5 ? writeSearchResponse(new Diagnostic(12)) : found(30);
    expect(uidsOf(await (await useTarget({ search })).page(CASTLE))).toHaveLength(10);
  });
});
