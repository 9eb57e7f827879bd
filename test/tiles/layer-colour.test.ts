import { expect, it } from 'vitest';
import { NATIONAL_REGISTERS } from '../../providers/registers/registers.ts';
import { layerColour } from '../../tiles/layer-colour.ts';

it('has a colour for each built-in register', () => {
  const colours = NATIONAL_REGISTERS.map((_, index) => layerColour(index));
  expect(new Set(colours).size).toBe(colours.length);
  expect([colours[0], colours[10], colours[20]]).toEqual(['#d55e00', '#7c3700', '#e8a673']);
});
