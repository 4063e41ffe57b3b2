// One state of a run, drawn over the landscape.
import { result, type EvopState } from '../../src';
import { excessAt } from './landscape';
import type { PlaneProblem } from './problems';

type Point = readonly number[];

/** Draws the last of `states`, with a trail of what the earlier ones asked. */
export function drawScene(
  canvas: HTMLCanvasElement,
  landscape: OffscreenCanvas,
  problem: PlaneProblem,
  states: readonly EvopState[],
): void {
  const pen = canvas.getContext('2d') as CanvasRenderingContext2D;
  const [a, b] = problem.variables;
  const pixel = ([x, y]: Point): [number, number] => [
    (canvas.width * (x - a.min)) / (a.max - a.min),
    (canvas.height * (b.max - y)) / (b.max - b.min),
  ];
  const disc = (point: Point, radius: number): Path2D => {
    const path = new Path2D();
    path.arc(...pixel(point), radius, 0, 2 * Math.PI);
    return path;
  };
  const paint = (path: Path2D, line: string, fill = 'transparent'): void => {
    Object.assign(pen, { strokeStyle: line, fillStyle: fill, lineWidth: 3 });
    pen.fill(path);
    pen.stroke(path);
  };

  pen.reset();
  pen.drawImage(landscape, 0, 0);
  for (const { kind, x } of states.slice(0, -1).flatMap(({ requests }) => requests)) {
    if (kind === 'objective') paint(disc(x, 3), '#1c2430', '#1c2430');
    else if (excessAt(problem, x) > 0)
      paint(new Path2D(`M${pixel(x)}m-6,-6l12,12m0,-12l-12,12`), '#b3261e');
  }
  const state = states[states.length - 1];
  const [x0, y0] = state.H.reduce(
    ([x, y], row) => [x + row[0] / state.H.length, y + row[1] / state.H.length],
    [0, 0],
  );
  const angle = ([x, y]: Point): number => Math.atan2(y - y0, x - x0);
  const outline = state.H.toSorted((one, other) => angle(one) - angle(other)).map(pixel);
  if (outline.length > 1) paint(new Path2D(`M${outline.join('L')}Z`), '#d96a00', '#ff98004d');
  for (const vertex of state.H) paint(disc(vertex, 8), 'white', '#d96a00');
  const best = result(state).x;
  if (best) paint(disc(best, 11), 'white', '#0a8f3c');
  for (const { x } of state.requests) paint(disc(x, 17), '#1c2430');

  Object.assign(pen, { fillStyle: '#1c2430', font: '26px sans-serif' });
  pen.fillText(
    `${a.name}: ${a.min} to ${a.max} across; ${b.name}: ${b.min} to ${b.max} up`,
    16,
    canvas.height - 16,
  );
}
