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

/** The colour, as `#rrggbb`, of a layer's `colourIndex` or its place in the scene. They repeat after ten. */
export function layerColour(index: number): string {
  return COLOURS[index % COLOURS.length] ?? COLOURS[0];
}
