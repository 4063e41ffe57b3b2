import type { StudyResult } from '../../study';
import { sameVector } from '../../numerics/algebra/vector';
import { labelOf } from '../../problem/variables/labels';
import type { CheckedSpec } from '../../problem/spec';
import { counted, formatEstimate, formatNumber } from '../../text/format';
import { table } from '../terminal';

type FrontPoint = NonNullable<StudyResult['front']>[number];

const [MOST_ROWS, MOST_VARIABLES] = [9, 6];

/** The best design for each objective, the chosen one, and others evenly between. */
function sampleOf(
  { objectives = [] }: CheckedSpec,
  front: readonly FrontPoint[],
  chosen: number,
): number[] {
  const ends = objectives.map(({ sense }, k) => {
    const values = front.map((each) => (sense === 'maximize' ? -1 : 1) * each.objectives[k]);
    return values.indexOf(Math.min(...values));
  });
  const rows = new Set([chosen, ...ends]);
  const room = front.length <= MOST_ROWS ? front.length : MOST_ROWS - rows.size;
  for (let k = 1; k <= room; k++) rows.add(Math.floor((k * front.length) / (room + 1)));
  return [...rows].sort((a, b) => a - b);
}

export function formatFront(spec: CheckedSpec, front: readonly FrontPoint[], x: number[]): string {
  const chosen = Math.max(
    0,
    front.findIndex((each) => sameVector(each.x, x)),
  );
  const variables = spec.variables.slice(0, MOST_VARIABLES);
  const headings = [...(spec.objectives ?? []), ...variables].map(({ name, unit }) =>
    unit ? `${name} (${unit})` : name,
  );
  const rows = sampleOf(spec, front, chosen).map((row) => [
    row === chosen ? '*' : '',
    ...front[row].objectives.map((value, k) => {
      const error = front[row].errors?.[k];
      return error ? formatEstimate({ value, error }) : formatNumber(value, 5);
    }),
    ...variables.map((variable, i) => {
      const value = front[row].x[i];
      if (front[row].values[variable.name] === null) return '';
      return variable.type === 'categorical'
        ? String(labelOf(variable, value))
        : formatNumber(value, 5);
    }),
  ]);
  const shown = rows.length < front.length ? `, ${rows.length} of them below (--json has all)` : '';
  return [
    `The front has ${counted(front.length, 'design')}${shown}:`,
    table([['', ...headings], ...rows]),
    '* The balanced choice: nearest to the best of every objective, each measured in its range on the front.',
    ...(front[0].errors
      ? ['The values are estimates from all readings, ± one standard error.']
      : []),
  ].join('\n');
}
