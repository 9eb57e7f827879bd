// Lets one process at a time harvest a provider. The lease is a lock on a file in the data folder, and not a key in
// the store, since `lychgate harvest` and the gateways may share that folder and nothing else. SQLite takes the lock,
// and the system frees it the moment that its holder dies.
import Database from 'libsql';

/** Gives the function that lets go of the lease, or undefined when another holds it. */
export function takeFolderLease(path: string): (() => void) | undefined {
  const database = new Database(path, { timeout: 0 });
  try {
    database.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
  } catch (error) {
    database.close();
    if (error instanceof Error && 'code' in error && error.code === 'SQLITE_BUSY') return undefined;
    throw error;
  }
  return () => {
    database.exec('ROLLBACK');
    database.close();
  };
}
