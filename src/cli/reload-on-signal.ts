// SIGHUP asks a server to read its files again. Left alone, the signal would end the process.

/** It reports its own failures, and so never rejects. */
type Reload = () => Promise<void> | void;

let reload: Reload | undefined;
let isWanted = false;
let isReloading = false;

/** Catches SIGHUP from now on. One that comes while the server is starting is kept for `reloadOnSignal`. */
export function catchReloadSignal(): void {
  process.on('SIGHUP', () => {
    isWanted = true;
    void reloadWhileWanted();
  });
}

/** Says what SIGHUP does. Reloads never overlap: all the signals that come during one lead to one more. */
export function reloadOnSignal(action: Reload): void {
  reload = action;
  void reloadWhileWanted();
}

async function reloadWhileWanted(): Promise<void> {
  if (!reload || isReloading) return;
  isReloading = true;
  while (isWanted) {
    isWanted = false;
    await reload();
  }
  isReloading = false;
}
