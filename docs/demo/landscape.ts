// The part of the picture that never changes: a problem's contours and its forbidden region.
import { contours, type ContourMultiPolygon } from 'd3-contour';
import type { PlaneProblem } from './problems';

const [COLUMNS, ROWS] = [280, 184];
const LEVELS = 16;

/** The constraint that is worst off: positive where the point is forbidden. */
export function excessAt({ constraints = [] }: PlaneProblem, x: readonly number[]): number {
  const excesses = constraints.map(({ value, min = -Infinity, max = Infinity }) => {
    const reading = value(x) as number;
    return Math.max(min - reading, reading - max);
  });
  return Math.max(...excesses);
}

function sample({ variables: [a, b] }: PlaneProblem, at: (x: number[]) => number): number[] {
  return Array.from({ length: COLUMNS * ROWS }, (_, cell) =>
    at([
      a.min + (((cell % COLUMNS) + 0.5) / COLUMNS) * (a.max - a.min),
      b.max - ((Math.floor(cell / COLUMNS) + 0.5) / ROWS) * (b.max - b.min),
    ]),
  );
}

function pathOf({ coordinates }: ContourMultiPolygon): Path2D {
  return new Path2D(
    coordinates
      .flat()
      .map((ring) => `M${ring.join('L')}Z`)
      .join(''),
  );
}

export function drawLandscape(
  problem: PlaneProblem,
  width: number,
  height: number,
): OffscreenCanvas {
  const canvas = new OffscreenCanvas(width, height);
  const pen = canvas.getContext('2d') as OffscreenCanvasRenderingContext2D;
  const grid = contours().size([COLUMNS, ROWS]);
  pen.scale(width / COLUMNS, height / ROWS);
  pen.lineWidth = 0.25;
  pen.strokeStyle = '#ffffff90';
  const values = sample(problem, problem.objective);
  const sorted = values.toSorted((a, b) => a - b);
  for (let level = 0; level < LEVELS; level++) {
    // More of the lines go where the values are low.
    const band = pathOf(
      grid.contour(values, sorted[Math.floor((level / LEVELS) ** 2 * sorted.length)]),
    );
    pen.fillStyle = `hsl(210 55% ${52 + (45 * level) / LEVELS}%)`;
    pen.fill(band, 'evenodd');
    pen.stroke(band);
  }
  const forbidden = pathOf(
    grid.contour(
      sample(problem, (x) => excessAt(problem, x)),
      0,
    ),
  );
  pen.fillStyle = '#f4f4f4b0';
  pen.strokeStyle = '#7b8494';
  pen.fill(forbidden, 'evenodd');
  pen.stroke(forbidden);
  pen.clip(forbidden, 'evenodd');
  for (let left = -ROWS; left < COLUMNS; left += 4)
    pen.stroke(new Path2D(`M${left},${ROWS}l${ROWS},${-ROWS}`));
  return canvas;
}
