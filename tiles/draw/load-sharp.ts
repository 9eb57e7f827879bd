import type Sharp from 'sharp';

let loading: Promise<typeof Sharp> | undefined;

/** libvips adds tens of megabytes, which a gateway that draws only plain tiles need never pay. */
export function loadSharp(): Promise<typeof Sharp> {
  loading ??= import('sharp').then(({ default: sharp }) => {
    // No input is ever seen twice.
    sharp.cache(false);
    return sharp;
  });
  return loading;
}
