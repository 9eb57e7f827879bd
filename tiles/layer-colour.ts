/** Okabe and Ito's colours for colour-blind readers, strongest first, then three of Paul Tol's. */
const COLOURS = [
  '#d55e00',
  '#0072b2',
  '#009e73',
  '#f0e442',
  '#cc79a7',
  '#56b4e9',
  '#e69f00',
  '#332288',
  '#882255',
  '#dddddd',
] as const;

/** Each further round of ten is mixed with some black (0) or white (255). */
const SHADES = [
  { towards: 0, share: 0 },
  { towards: 0, share: 0.42 },
  { towards: 255, share: 0.45 },
  { towards: 0, share: 0.2 },
] as const;

/** The colour, as `#rrggbb`, of a layer's `colourIndex` or its place in the scene. They repeat after forty. */
export function layerColour(index: number): string {
  const colour = COLOURS[index % COLOURS.length] ?? COLOURS[0];
  const { towards, share } = SHADES[Math.floor(index / COLOURS.length) % SHADES.length] ?? SHADES[0];
  return colour.replace(/[\da-f]{2}/g, (digits) => {
    const mixed = parseInt(digits, 16) * (1 - share) + towards * share;
    return Math.round(mixed).toString(16).padStart(2, '0');
  });
}
