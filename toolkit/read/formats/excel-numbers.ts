// Excel keeps dates and padded ids as plain numbers, which only a cell's format tells apart.

/** Excel allows 255 characters, and a format of zeros pads every cell to its own length. */
const LONGEST_FORMAT = 255;
/** A little after the year 9999. */
const LAST_DAY = 3e6;

/** The time of day number 0. */
export function epochOf(isFrom1904: boolean): number {
  return isFrom1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);
}

/** A number format without its quoted text, escaped letters and [colours], which say nothing of the number. */
export function plainFormat(format: string): string {
  return format.slice(0, LONGEST_FORMAT).replace(/"[^"]*"|\\.|\[[^\]]*\]/g, '');
}

export function shownNumber(value: number, format: string, epoch: number): string {
  if (/[dy]/i.test(format) && Math.abs(value) < LAST_DAY) {
    const time = new Date(epoch + Math.round(value * 86_400) * 1000);
    return time.toISOString().slice(0, 19).replace('T00:00:00', '');
  }
  // Excel stores 17 figures and shows 15. A format of zeros is how it keeps the id 00123.
  const shown = String(Number(value.toPrecision(15)));
  return /^0+$/.test(format) ? shown.padStart(format.length, '0') : shown;
}
