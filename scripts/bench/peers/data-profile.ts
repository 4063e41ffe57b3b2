import { openCanvas } from '../../../src/report/page/page';

const COLOURS = ['#0b5cad', '#e08a00', '#2e8b57', '#8e44ad', '#777777'];

/** For each solver, the share of runs that reached the minimum against calls in units of n + 1. */
export async function dataProfile(budgets: Record<string, number[]>): Promise<string> {
  const { Plot, draw } = await openCanvas();
  const grid = Array.from({ length: 121 }, (_, i) => 10 ** (i / 40));
  const curves = Object.entries(budgets).flatMap(([solver, needed]) =>
    grid.map((budget) => ({
      solver,
      budget,
      share: (100 * needed.filter((each) => each <= budget).length) / needed.length,
    })),
  );
  const legend = Object.keys(budgets).map((solver, i) => ({ solver, share: 96 - 6 * i }));
  const svg = draw({
    width: 720,
    height: 400,
    marginTop: 34,
    marginBottom: 42,
    style: { fontSize: '13px', background: 'white', color: '#1c2430' },
    x: {
      type: 'log',
      label: 'Objective calls ÷ (n + 1)',
      labelArrow: 'none',
      labelAnchor: 'center',
      ticks: [1, 10, 100, 1000],
      tickFormat: String,
      grid: true,
    },
    y: {
      domain: [0, 100],
      label: 'Runs that reached the minimum, %',
      labelArrow: 'none',
      grid: true,
    },
    color: { domain: Object.keys(budgets), range: COLOURS },
    marks: [
      Plot.line(curves, {
        x: 'budget',
        y: 'share',
        stroke: 'solver',
        strokeWidth: 2.2,
        curve: 'step-after',
      }),
      Plot.text(legend, {
        x: () => 1.06,
        y: 'share',
        text: 'solver',
        fill: 'solver',
        textAnchor: 'start',
        fontWeight: 'bold',
      }),
    ],
  });
  return `${svg.replace('<svg ', '<svg xmlns="http://www.w3.org/2000/svg" ')}\n`;
}
