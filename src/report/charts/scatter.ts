import type { DotOptions, Markish, RenderFunction } from '@observablehq/plot' with {
  'resolution-mode': 'import',
};
import type { Canvas } from '../canvas';
import type { Row } from '../../study';
import { shareAlong, type Axis } from './axis';

export const COLOURS = {
  chosen: '#111820',
  front: '#0b5cad',
  feasible: '#4f93d2',
  known: '#2e8b6a',
  checked: '#9aa3ad',
  infeasible: '#d98200',
  failed: '#c62828',
};

export type Look = keyof typeof COLOURS;

/** From the back to the front. */
const LOOKS: Record<Look, DotOptions> = {
  checked: { r: 1.8, fill: COLOURS.checked },
  infeasible: { r: 2.4, stroke: COLOURS.infeasible, strokeWidth: 1.1 },
  feasible: { r: 2.5, fill: COLOURS.feasible, fillOpacity: 0.7 },
  known: { r: 3, symbol: 'square', fill: COLOURS.known },
  failed: { r: 3.2, symbol: 'times', stroke: COLOURS.failed, strokeWidth: 1.3 },
  front: { r: 3.6, fill: COLOURS.front, stroke: 'white', strokeWidth: 0.6 },
  chosen: { r: 6.5, symbol: 'star', fill: COLOURS.chosen, stroke: 'white', strokeWidth: 1 },
};

export interface Size {
  width: number;
  height: number;
}

export interface Scatter extends Size {
  rows: readonly Row[];
  lookOf(row: Row): Look;
  x: Axis;
  y: Axis;
  /** Rows off the scale are left out, and not drawn at its edge. */
  isCloseUp?: boolean;
  /** What a browser shows on pointing, where no script runs. */
  titleOf?(row: Row): string | undefined;
  /** Marks to draw under the dots. */
  under?: Markish[];
}

/** Names each drawn element's point, by which the page's script finds its values. */
export function naming(pointOf: (index: number, child: number) => number): RenderFunction {
  return (index, scales, values, dimensions, context, next) => {
    const group = next?.(index, scales, values, dimensions, context) ?? null;
    Array.from(group?.children ?? []).forEach((child, i) =>
      child.setAttribute('data-p', String(pointOf(index[i], i))),
    );
    return group;
  };
}

const LETTER_WIDTH = 7.2;
const STRIP_HEIGHT = 20;

function widestTick({ scale }: Axis): number {
  return LETTER_WIDTH * Math.max(1, ...scale.ticks.map((tick) => scale.tickFormat(tick).length));
}

/** Points by two axes. Those with no value for the upright one lie in a strip above it. */
export function scatterChart({ Plot, draw }: Canvas, chart: Scatter): string {
  const { x, y, width, height, lookOf, titleOf, isCloseUp } = chart;
  const taken = new Set<string>();
  const dots = chart.rows.flatMap((row) => {
    const [across, up, look] = [x.of(row), y.of(row), lookOf(row)];
    if (across === undefined || Math.abs(shareAlong(x, across) - 0.5) > 0.5) return [];
    const share = up === undefined ? NaN : Math.max(-0.01, Math.min(1.01, shareAlong(y, up)));
    const where = up === undefined ? 'strip' : share > 1 ? 'above' : share < 0 ? 'below' : 'inside';
    // A dot that another of its kind would cover is only weight.
    const pixel = [shareAlong(x, across) * width, share * height].map((at) => Math.round(at / 2));
    const key = [look, ...pixel].join();
    if (taken.has(key) || (isCloseUp && where !== 'inside')) return [];
    taken.add(key);
    return [{ row, across, up, look, where }];
  });
  type Dot = (typeof dots)[number];
  const places: Record<string, DotOptions> = {
    inside: { y: ({ up }: Dot) => up },
    strip: { frameAnchor: 'top', dy: -STRIP_HEIGHT + 4 },
    above: { frameAnchor: 'top', symbol: 'triangle' },
    below: { frameAnchor: 'bottom', symbol: 'triangle', rotate: 180 },
  };
  const marks = Object.entries(LOOKS).flatMap(([look, style]) =>
    Object.entries(places).map(([where, place]) => {
      const some = dots.filter((dot) => dot.look === look && dot.where === where);
      const options: DotOptions = {
        ...style,
        ...place,
        x: ({ across }: Dot) => across,
        title: titleOf && (({ row }: Dot) => titleOf(row)),
        className: `dots-${look}`,
        render: naming((index) => some[index].row.point),
      };
      return some.length > 0 ? Plot.dot(some, options) : null;
    }),
  );
  const hasStrip = dots.some(({ where }) => where === 'strip');
  const marginLeft = Math.max(hasStrip ? 60 : 30, widestTick(y) + 12);
  const isCrowded = x.scale.ticks.length * (widestTick(x) + 4) > width - marginLeft - 18;
  const stripLabel = { frameAnchor: 'top-left', textAnchor: 'end', dx: -8, dy: -22 } as const;
  return draw({
    width,
    height,
    marginLeft,
    marginRight: 18,
    marginTop: hasStrip ? STRIP_HEIGHT + 6 : 10,
    marginBottom: isCrowded ? 22 + 0.6 * widestTick(x) : 24,
    x: { ...x.scale, label: null, tickRotate: isCrowded ? -35 : 0 },
    y: { ...y.scale, label: null, grid: true, tickSize: 0 },
    marks: [
      Plot.frame({ anchor: 'bottom', strokeOpacity: 0.4 }),
      hasStrip ? Plot.text(['no value'], { ...stripLabel, fill: '#5a6572', fontSize: 11 }) : null,
      ...(chart.under ?? []),
      ...marks,
    ],
  });
}
