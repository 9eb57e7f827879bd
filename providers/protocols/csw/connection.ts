// The three requests that are made of a catalogue. Searches are posted as XML, which is the form that every
// catalogue must take.
import type { Periods } from '../../../core/time/periods.ts';
import type { ReceivedRecord } from '../../families/bibliographic/received-record.ts';
import { OwsConnection } from '../../families/ogc/ows.ts';
import { ProviderError } from '../../provider-error.ts';
import {
  readCapabilities,
  readRecords,
  readResults,
  VERSION,
  writeGetRecordById,
  writeGetRecords,
  type GetRecords,
  type Results,
  type Service,
} from './messages.ts';
import type { CswSettings, RecordSchema } from './settings.ts';

const XML = 'application/xml; charset=UTF-8';
/** pycsw 2 gives a compressed reply the length that it had before, so that it seems to have been cut short. */
export const UNCOMPRESSED = { 'accept-encoding': 'identity' };

/** pycsw answers in version 3 unless it is told otherwise. */
export async function fetchService(connection: OwsConnection, signal: AbortSignal): Promise<Service> {
  const request = { service: 'CSW', request: 'GetCapabilities', version: VERSION, acceptVersions: VERSION };
  return readCapabilities(
    await connection.read(await connection.get(request, signal), 'capabilities', signal),
  );
}

export class Connection extends OwsConnection {
  readonly #periods: Periods;

  constructor(settings: CswSettings, periods: Periods) {
    super(settings, UNCOMPRESSED);
    this.#periods = periods;
  }

  async getRecords(request: GetRecords, callSignal: AbortSignal): Promise<Results> {
    // The trials run together, and Node warns of a leak when one signal has many listeners.
    const signal = AbortSignal.any([callSignal]);
    const reply = await this.post(writeGetRecords(request), XML, signal);
    return readResults(await this.read(reply, 'getrecordsresponse', signal), request, this.#periods, signal);
  }

  async getRecordById(
    uid: string,
    schema: RecordSchema,
    signal: AbortSignal,
  ): Promise<ReceivedRecord | undefined> {
    const reply = await this.post(writeGetRecordById(uid, schema), XML, signal);
    const root = await this.read(reply, 'getrecordbyidresponse', signal);
    const records = await readRecords(root, this.#periods, signal);
    if (records.includes(undefined)) throw new ProviderError("The provider's record could not be read.");
    return records.find((each) => each?.record.uid === uid);
  }
}
