// A harvested copy's matches for one question, which stands beside `ResultSet` as a search's other kind of member.
// It is row numbers in this process's memory, and nothing of it is stored: any instance can select them again.
import { EventEmitter } from 'node:events';
import type { HeritageRecord } from '../../../core/record.ts';
import { giveWay } from '../../../core/steps.ts';
import type { Reading } from '../../../core/table/record-table.ts';
import type { Visitor } from '../../../providers/provider.ts';
import type { Copy } from '../../harvest/copy.ts';
import type { Services } from '../call/services.ts';
import type { Source } from '../call/source.ts';
import { pendingState, type ResultState } from '../fetch/result-state.ts';
import type { Question } from '../plan/question.ts';
import { searchCopy, type CopyAnswer, type Found } from './search-copy.ts';

/** Records with outlines can be large, so others get a turn after each so many. */
const RECORDS_AT_ONCE = 50;

export class CopySet extends EventEmitter<{ change: [] }> {
  /** The same, at every instance, for the same question of the same version. */
  readonly id: string;
  readonly source: Source;
  readonly copy: Copy;
  readonly question: Question;
  readonly #selected: Promise<void>;
  #answer: CopyAnswer = { state: pendingState(Infinity) };

  /** Starts selecting at once. A failure is a state, as it is for a live provider. */
  constructor(id: string, source: Source, copy: Copy, question: Question, services: Services) {
    super();
    this.setMaxListeners(0);
    this.id = id;
    this.source = source;
    this.copy = copy;
    this.question = question;
    this.#selected = this.#select(services);
  }

  get state(): ResultState {
    return this.#answer.state;
  }

  /** Undefined until the rows are selected, and for a copy that was skipped or could not be read. */
  get found(): Found | undefined {
    return this.#answer.found;
  }

  /** Resolves once the rows are selected, so that a session never seems to have lost an answer that it had. */
  refresh(): Promise<void> {
    return this.#selected;
  }

  idle(): Promise<void> {
    return this.#selected;
  }

  holds(): boolean {
    return this.state.done;
  }

  /** Every match is selected whether or not it is wanted, so there is nothing to start or to withdraw. */
  want(): () => void {
    return () => undefined;
  }

  /** The records at places `from` up to `to`. */
  records(from: number, to: number, _: Visitor, reading?: Reading): Promise<HeritageRecord[]> {
    const length = Math.max(0, Math.min(to, this.found?.rows.length ?? 0) - from);
    return this.recordsAt(
      Array.from({ length }, (_, at) => from + at),
      reading,
    );
  }

  /** The records at some places, in the same order. No others are parsed. */
  async recordsAt(places: readonly number[], reading?: Reading): Promise<HeritageRecord[]> {
    const { table, rows } = this.found ?? {};
    const wanted = places.map((place) => rows?.[place] ?? beyondMatches(place));
    const records: HeritageRecord[] = [];
    for (let start = 0; table && start < wanted.length; start += RECORDS_AT_ONCE) {
      await giveWay();
      records.push(...table.records(wanted.slice(start, start + RECORDS_AT_ONCE), reading));
    }
    return records;
  }

  async #select({ closing, log }: Services): Promise<void> {
    try {
      this.#answer = await searchCopy(this.source, this.copy, this.question, this.id, closing);
    } catch (error) {
      if (!closing.aborted)
        log.error({ provider: this.source.id, err: error }, 'searching a copy broke down');
      const reason = closing.aborted
        ? 'The gateway is shutting down.'
        : 'The gateway could not read its copy.';
      this.#answer = { state: { ...this.state, status: 'FAILED', reason, done: true } };
    }
    this.emit('change');
  }
}

function beyondMatches(place: number): never {
  throw new RangeError(`Place ${place} lies beyond the matches.`);
}
