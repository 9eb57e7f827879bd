import { readdirSync, readlinkSync } from 'node:fs';

/** The files under a folder that a process has open, deleted ones included. It needs Linux's /proc. */
export function filesOpenIn(folder, pid = process.pid) {
  const pathOf = (fd) => {
    try {
      return readlinkSync(`/proc/${pid}/fd/${fd}`);
    } catch {
      return 'closed since it was listed';
    }
  };
  return readdirSync(`/proc/${pid}/fd`)
    .map(pathOf)
    .filter((path) => path.startsWith(folder));
}
