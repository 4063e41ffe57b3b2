import type * as PlotModule from '@observablehq/plot' with { 'resolution-mode': 'import' };

export type Plot = typeof PlotModule;

/** Observable Plot, with a way to turn its charts into SVG text. */
export interface Canvas {
  Plot: Plot;
  draw(options: PlotModule.PlotOptions): string;
}

export function canvasOn(Plot: Plot, document: Document): Canvas {
  const draw = (options: PlotModule.PlotOptions): string =>
    Plot.plot({ document, style: { fontSize: '12px' }, ...options })
      // Positions to a tenth of a pixel halve the size. Text is outside the tags, and untouched.
      .outerHTML.replace(/<[^<>]*>/g, (tag) =>
        tag.replace(/ (?:d|c?[xy][12]?|transform)="[^"]*"/g, (attribute) =>
          attribute.replace(/(\.\d)\d+(?![\de])/g, '$1'),
        ),
      );
  return { Plot, draw };
}
