export interface Progress {
  readonly update: (rows: number) => void;
  /** Leaves the terminal's line empty for whatever is printed next. */
  readonly clear: () => void;
}

/** A log has no line to rewrite, so gets only one for each so many rows. */
const LOGGED_STEP = 100_000;

/** Shows on standard error how far a long load has got. */
export function showProgress(path: string): Progress {
  const { stderr } = process;
  const clear = (): void => {
    if (stderr.isTTY) stderr.write('\r\x1b[K');
  };
  return {
    clear,
    update(rows) {
      const line = `Reading ${path}: ${rows.toLocaleString('en-GB')} rows`;
      clear();
      if (stderr.isTTY) stderr.write(line.slice(-(stderr.columns - 1)));
      else if (rows % LOGGED_STEP === 0) stderr.write(`${line}\n`);
    },
  };
}
