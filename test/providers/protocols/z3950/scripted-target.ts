import { once } from 'node:events';
import { createServer } from 'node:net';
import fc from 'fast-check';
import { onTestFinished } from 'vitest';
import { loadVocabulary } from '../../../../core/vocabulary/vocabulary.ts';
import { decodeBer } from '../../../../providers/protocols/z3950/ber/decode-ber.ts';
import { UNIVERSAL } from '../../../../providers/protocols/z3950/ber/element.ts';
import { Framer } from '../../../../providers/protocols/z3950/ber/framer.ts';
import { APDU, SYNTAX_OID, writeExternal } from '../../../../providers/protocols/z3950/messages/apdu.ts';
import { boolean, constructed, octets } from '../../../../providers/protocols/z3950/ber/encode.ts';
import {
  readPresentRequest,
  writePresentResponse,
} from '../../../../providers/protocols/z3950/messages/present.ts';
import {
  readSearchRequest,
  writeSearchResponse,
} from '../../../../providers/protocols/z3950/messages/search.ts';
import { protocol } from '../../../../providers/protocols/z3950/protocol.ts';

export const external = (syntax, bytes) =>
  writeExternal(UNIVERSAL.external, SYNTAX_OID[syntax], { bytes: Buffer.from(bytes) });

/** Records with the numbers from `start`. */
export const numbered = (start, count) =>
  Array.from({ length: count }, (_, index) =>
    external('xml', `<dc><identifier>${start + index}</identifier></dc>`),
  );

export const found = (total, records = []) => writeSearchResponse({ total, retrieval: { records } });
export const presented = (records) => writePresentResponse({ status: 0, records }, 0);
export const refused = (failure) => writePresentResponse({ status: 5, records: [], failure }, 0);
export const ACCEPTED = constructed(APDU.initResponse, boolean(12, true), octets(111, 'Scripted'));

/**
 * A loopback target. Each of `init`, `search` and `present` is given the request and the socket, and gives
 * the bytes to send, or nothing if it has dealt with the socket itself.
 */
async function startTarget(script = {}) {
  const {
    init = () => ACCEPTED,
    search = () => found(0),
    present = ({ start, count }) => presented(numbered(start, count)),
  } = script;
  const steps = {
    [APDU.initRequest]: ['init', (request) => request, init],
    [APDU.searchRequest]: ['search', readSearchRequest, search],
    [APDU.presentRequest]: ['present', readPresentRequest, present],
    [APDU.close]: ['close', (request) => request, () => undefined],
  };
  const requests = [];
  const sockets = new Set();
  const server = createServer({ noDelay: true }, (socket) => {
    const framer = new Framer(2 ** 20);
    sockets.add(socket);
    socket.on('close', () => sockets.delete(socket)).on('error', () => undefined);
    socket.on('data', async (chunk) => {
      for (const message of framer.push(chunk).map((bytes) => decodeBer(bytes))) {
        const [kind, read, answer] = steps[message.tag];
        const request = read(message);
        requests.push({ kind, request });
        const reply = await answer(request, socket);
        if (reply) socket.write(reply);
      }
    });
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const hangUp = () => sockets.forEach((socket) => socket.destroy());
  return {
    url: `z3950://127.0.0.1:${server.address().port}/db`,
    sockets,
    hangUp,
    kinds: () => requests.map(({ kind }) => kind),
    last: (kind) => requests.findLast((each) => each.kind === kind).request,
    stop: () => (hangUp(), new Promise((done) => server.close(done))),
  };
}

export const text = (typed, more) => ({ kind: 'text', field: 'any', match: 'ALL', text: typed, ...more });

/** An adapter without a gateway around it. `page` asks it for one page. */
export async function openProvider(entry, using = protocol) {
  const context = { baseDir: '.', vocabulary: await loadVocabulary([]) };
  const { provider } = await using.open({ id: 'target', protocol: using.name, ...entry }, context);
  const visitor = { level: 0 };
  let searches = 0;
  return {
    provider,
    page: (query, { signal = AbortSignal.timeout(20_000), ...more } = {}) =>
      provider.search(
        { query, token: `search ${++searches}`, offset: 0, count: 10, visitor, ...more },
        signal,
      ),
    detail: async (uid) => (await provider.details({ uids: [uid], visitor }, AbortSignal.timeout(20_000)))[0],
  };
}

export const uidsOf = ({ records }) => records.map(({ uid }) => uid);

/** A scripted target and an adapter for it, which both last as long as the test. */
export async function useTarget(script, entry) {
  const target = await startTarget(script);
  const opened = await openProvider({ url: target.url, ...entry });
  onTestFinished(() => opened.provider.close().then(target.stop));
  return { target, ...opened };
}

/** Some good bytes with a few of them changed, and perhaps the end cut off. */
export const damaged = (bytes) => {
  const place = fc.noBias(fc.nat(bytes.length - 1));
  const changes = fc.array(fc.tuple(place, fc.nat(255)), { minLength: 1, maxLength: 4 });
  return fc.tuple(changes, fc.option(place, { nil: undefined, freq: 2 })).map(([some, end]) => {
    const copy = Buffer.from(bytes);
    for (const [at, byte] of some) copy[at] = byte;
    return copy.subarray(0, end);
  });
};
