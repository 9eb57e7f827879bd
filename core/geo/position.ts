/** Easting and northing in metres, or longitude and latitude in degrees: x always comes first. */
export type Position = readonly [x: number, y: number];
