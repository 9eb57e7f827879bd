/**
 * Text that is safe to show on one line of a terminal. Control characters could move the cursor or
 * recolour the screen, and direction controls could reorder what is shown, so each run of them becomes a space.
 */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]+/gu, ' ');
}

/** The same, without its spare white space. */
export function printableLine(text: string): string {
  return printable(text).replace(/\s+/g, ' ').trim();
}
