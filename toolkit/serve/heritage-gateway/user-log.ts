// Logs who asked for what, from the userInfo of a search message (section 3.2). All of it is the client's own word.
import { appendFile } from 'node:fs/promises';
import { messageOf } from '../../../core/input-error.ts';
import { attribute, selectOne, textAt } from '../../../core/xml/element.ts';
import { SMALL_XML } from '../../../core/xml/limits.ts';
import { parseXml } from '../../../core/xml/parse-xml.ts';

const LONGEST_VALUE = 500;
const PARTS = ['source_app', 'passport_uid', 'user_level', 'urlReferrer', 'browser', 'userLanguages', 'ip'];

/** Adds a line of JSON to the file. One that cannot be written is reported, and does not fail the search. */
export async function logUser(
  path: string,
  method: string,
  sessionId: string,
  message: string,
): Promise<void> {
  // A later page may leave the message out. Only this part of it is parsed, as its area may be large.
  const [start, end] = [message.search(/<userInfo[\s>]/i), message.search(/<\/userInfo>/i)];
  if (start < 0 || end < start) return;
  try {
    const userInfo = parseXml(message.slice(start, end + '</userInfo>'.length), SMALL_XML);
    const values = {
      time: new Date().toISOString(),
      method,
      sessionID: sessionId,
      ...Object.fromEntries(PARTS.map((name) => [name, textAt(userInfo, `//${name}`)])),
      source_app_uid: attribute(selectOne(userInfo, 'source_app'), 'source_app_uid'),
      timeRequested: attribute(selectOne(userInfo, 'visitInfo'), 'timeRequested'),
    };
    const line = JSON.stringify(values, (_, value: unknown) =>
      typeof value === 'string' ? value.slice(0, LONGEST_VALUE) : value,
    );
    await appendFile(path, `${line}\n`, { mode: 0o600 });
  } catch (error) {
    console.error(`A visit could not be logged: ${messageOf(error)}`);
  }
}
