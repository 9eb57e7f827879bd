import { RECORDS_PER_STEP, type Matches } from '../../../catalogue/matches.ts';
import type { Steps } from '../../../core/steps.ts';
import { BIB1, Diagnostic } from '../../../providers/protocols/z3950/messages/diagnostic.ts';
import type { InitRequest } from '../../../providers/protocols/z3950/messages/init.ts';
import {
  PRESENT_STATUS,
  type PresentRequest,
  type Retrieval,
} from '../../../providers/protocols/z3950/messages/present.ts';
import { recordWriter } from './record-writer.ts';

/**
 * As many of the records asked for as there are, and as fit in a message.
 * @throws Diagnostic when there can be none.
 */
export function* presentRecords(
  matches: Matches,
  request: Omit<PresentRequest, 'resultSet'>,
  { messageSize, recordSize }: InitRequest,
): Steps<Retrieval<Buffer>> {
  const { start, count } = request;
  const write = recordWriter(request);
  if (start < 1 || start > matches.total || count < 0) throw new Diagnostic(BIB1.outOfRange, start);
  if (start > matches.available) throw new Diagnostic(BIB1.tooManyRecords, matches.available);
  const wantedEnd = Math.min(start - 1 + count, matches.total);
  const end = Math.min(wantedEnd, matches.available);

  const records: (Buffer | Diagnostic)[] = [];
  let size = 0;
  for (let offset = start - 1; offset < end; offset += RECORDS_PER_STEP) {
    for (const record of matches.page(offset, Math.min(RECORDS_PER_STEP, end - offset))) {
      const written = write(record);
      const isTooLarge = written instanceof Buffer && written.length > recordSize;
      const sent = isTooLarge ? new Diagnostic(BIB1.recordTooLarge, record.uid) : written;
      size += sent instanceof Diagnostic ? sent.message.length : sent.length;
      if (size > messageSize && records.length > 0) return { status: PRESENT_STATUS.messageFull, records };
      records.push(sent);
      yield;
    }
  }
  return { status: end < wantedEnd ? PRESENT_STATUS.targetLimit : PRESENT_STATUS.success, records };
}
