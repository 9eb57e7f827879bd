// Counts how many times each record has been in a search's results, in a SQLite file that outlasts the server.
import { appendFileSync } from 'node:fs';
import Database from 'libsql';
import { InputError, messageOf } from '../../../core/input-error.ts';
import type { Steps } from '../../../core/steps.ts';

/** Kept in the file's `user_version`. */
const FORMAT = 1;
const UIDS_PER_STEP = 200;
/** Another server may share the file. Its writes take far less than this. */
const WAIT_MS = 100;

export class Popularity {
  readonly #database: Database.Database;
  readonly #add: Database.Statement;
  readonly #read: Database.Statement;

  /** Without a path, the counts last only as long as the process. */
  constructor(path?: string) {
    try {
      this.#database = open(path);
    } catch (error) {
      throw new InputError(
        'BAD_ARGUMENT',
        `The counts of popularity cannot be kept in ${path}: ${messageOf(error)}. Delete it, or give another --index-dir.`,
      );
    }
    this.#add = this.#database.prepare(
      'INSERT INTO counts SELECT value, 1 FROM json_each(?) WHERE true ON CONFLICT DO UPDATE SET times = times + 1',
    );
    this.#read = this.#database.prepare('SELECT times FROM counts WHERE uid = ?').raw();
  }

  timesOf(uid: string): number {
    const row = this.#read.get([uid]);
    return Array.isArray(row) ? Number(row[0]) : 0;
  }

  /** A count that cannot be saved, as on a full disk, is logged and does not fail the search. */
  *count(uids: readonly string[]): Steps<void> {
    try {
      for (let start = 0; start < uids.length; start += UIDS_PER_STEP) {
        this.#add.run([JSON.stringify(uids.slice(start, start + UIDS_PER_STEP))]);
        yield;
      }
    } catch (error) {
      console.error(`A search's results could not be counted: ${messageOf(error)}`);
    }
  }

  close(): void {
    this.#database.close();
  }
}

function open(path: string | undefined): Database.Database {
  // It names restricted records too, so only its owner may read it.
  if (path !== undefined) appendFileSync(path, '', { mode: 0o600 });
  const database = new Database(path ?? ':memory:');
  database.exec(`PRAGMA busy_timeout = ${WAIT_MS}`);
  const row = database.prepare('PRAGMA user_version').raw().get();
  if (Array.isArray(row) && Number(row[0]) > FORMAT)
    throw new Error('it is from a later version of Lychgate');
  // With a log and no wait for the disk, counting is quick, and a killed server loses nothing.
  database.exec(`
    PRAGMA journal_mode = WAL;
    PRAGMA synchronous = OFF;
    PRAGMA user_version = ${FORMAT};
    CREATE TABLE IF NOT EXISTS counts (uid TEXT PRIMARY KEY, times INTEGER NOT NULL) WITHOUT ROWID;`);
  return database;
}
