/** Closes a server in good order on SIGTERM or Ctrl-C. A second signal ends the process at once. */
export function closeOnSignal(close: () => Promise<void>): void {
  const stop = (): void => {
    process.off('SIGTERM', stop).off('SIGINT', stop);
    void close().then(() => process.exit());
  };
  process.on('SIGTERM', stop).on('SIGINT', stop);
}
