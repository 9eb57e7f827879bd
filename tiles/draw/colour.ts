/** Each part from 0 to 255, not multiplied by alpha. */
export type Colour = readonly [red: number, green: number, blue: number, alpha: number];

export const CLEAR: Colour = [0, 0, 0, 0];
export const WHITE: Colour = [255, 255, 255, 255];
export const INK: Colour = [33, 37, 46, 255];

/** A symbol's edge is its fill, mixed this far towards a colour that is nearly black. */
const OUTLINE_DARKENING = 0.58;
const NEARLY_BLACK: Colour = [20, 12, 24, 255];

/** From six hexadecimal digits, with or without `#`. */
export function hexColour(hex: string): Colour {
  const value = parseInt(hex.replace('#', ''), 16);
  return [value >> 16, (value >> 8) & 255, value & 255, 255];
}

export function faded([red, green, blue, alpha]: Colour, opacity: number): Colour {
  return [red, green, blue, Math.round(alpha * opacity)];
}

/** The colour that lies `share` of the way from one to another. */
export function mixed(from: Colour, to: Colour, share: number): Colour {
  const part = (at: 0 | 1 | 2 | 3): number => Math.round(from[at] + (to[at] - from[at]) * share);
  return [part(0), part(1), part(2), part(3)];
}

/** The edge of a symbol: a deep shade of its fill, which shows on pale maps and dark ones. */
export function outlineFor(fill: Colour): Colour {
  return mixed(fill, NEARLY_BLACK, OUTLINE_DARKENING);
}

/** The colour that is seen when one is laid on another. Either may be partly clear. */
export function over(top: Colour, bottom: Colour): Colour {
  const alpha = top[3] + (bottom[3] * (255 - top[3])) / 255;
  if (alpha === 0) return CLEAR;
  const [red, green, blue] = mixed(bottom, top, top[3] / alpha);
  return [red, green, blue, Math.round(alpha)];
}
