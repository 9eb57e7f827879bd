// What the threads of `FigurePrinter` run.
export { composeFigure } from './compose-figure.ts';
