import type * as PlotModule from '@observablehq/plot' with { 'resolution-mode': 'import' };

export type Plot = typeof PlotModule;

/** Observable Plot, with a way to turn its charts into SVG text without a browser. */
export interface Canvas {
  Plot: Plot;
  draw(options: PlotModule.PlotOptions): string;
}

export async function openCanvas(): Promise<Canvas> {
  const [Plot, { parseHTML }] = await Promise.all([
    import('@observablehq/plot'),
    import('linkedom'),
  ]);
  const { document } = parseHTML('<!doctype html><html><body></body></html>');
  const draw = (options: PlotModule.PlotOptions): string =>
    Plot.plot({ document, style: { fontSize: '12px' }, ...options })
      // Positions to a hundredth of a pixel halve the size. Text is outside the tags, and untouched.
      .outerHTML.replace(/ (?:d|cx|cy|x1|x2|transform)="[^"<>]*"/g, (attribute) =>
        attribute.replace(/(\.\d\d)\d+/g, '$1'),
      );
  return { Plot, draw };
}
