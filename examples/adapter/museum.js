// @ts-check
// An adapter for an imaginary museum's JSON API:
//   GET /objects?word=…&skip=…&take=…   gives { count, objects }, each of whose names has that word
//   GET /objects?number=…               gives the same, for one object
import {
  commonSettings,
  defineProtocol,
  HttpClient,
  httpUrlSetting,
  locateGridRef,
  makeRecord,
  readJson,
  words,
  z,
} from 'lychgate';

const object = z.object({ number: z.string(), name: z.string(), findspot: z.string().nullish() });
const reply = z.object({ count: z.number(), objects: z.array(object) });

/** @param {z.output<typeof object>} found */
const recordOf = ({ number, name, findspot }) =>
  makeRecord({ uid: number, entity: 'Find', title: name, location: locateGridRef(findspot ?? '') });

export const protocol = defineProtocol({
  name: 'museum',
  settings: commonSettings.extend({ url: httpUrlSetting }),
  create(settings) {
    const http = new HttpClient(settings);
    /** @type {(parameters: Record<string, string>, signal: AbortSignal) => Promise<z.output<typeof reply>>} */
    const ask = async (parameters, signal) =>
      readJson(
        await http.send({ url: `${settings.url}/objects?${new URLSearchParams(parameters)}` }, signal),
        reply,
      );

    return {
      profile: { title: 'Museum' },
      describe: async () => ({
        criteria: ['text'],
        carries: ['text', 'title', 'location'],
        // The museum takes one word. The gateway checks the others, and any area, on what comes back.
        offer(criterion) {
          if (criterion.kind !== 'text' || criterion.field !== 'any' || criterion.match === 'ANY')
            return undefined;
          const [first = '', ...others] = words(criterion.text);
          return { send: { ...criterion, text: first }, fit: others.length === 0 ? 'exact' : 'wider' };
        },
        accepts: (query) => query.kind === 'text',
      }),
      async search({ query, offset, count }, signal) {
        const word = query.kind === 'text' ? query.text : '';
        const page = await ask({ word, skip: String(offset), take: String(count) }, signal);
        return { total: page.count, records: page.objects.map(recordOf) };
      },
      async details({ uids: [number = ''] }, signal) {
        const [found] = (await ask({ number }, signal)).objects;
        return [found ? { record: recordOf(found), source: JSON.stringify(found) } : null];
      },
      close: () => http.close(),
    };
  },
});
