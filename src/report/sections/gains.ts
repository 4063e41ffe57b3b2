import type { LimitedValue, Row } from '../../study';
import { slopesOf, type Neighbour } from '../analysis/slopes';
import { placesOf } from '../analysis/places';
import { withUnit, type Column } from '../columns';
import { formatNumber } from '../../text/format';
import { markup, type Part } from '../page/html';
import { note, table } from '../page/parts';
import type { View } from '../page/view';

interface ActiveLimit {
  column: Column;
  side: 'min' | 'max' | 'equals';
  limit: number;
  /** How far inside it a point lies, up to a constant. For an equality, how far below. */
  slack(row: Row): number;
}

const MOST_LIMITS = 30;

function activeLimits({ columns, result, limitsAtBest }: View): ActiveLimit[] {
  const active = (column: Column, { active: side, min, max }: LimitedValue): ActiveLimit[] => {
    if (side === null) return [];
    const limit = side === 'equals' ? (min ?? 0) / 2 + (max ?? 0) / 2 : { min, max }[side];
    const slack = (row: Row): number => (side === 'min' ? 1 : -1) * (column.of(row) ?? NaN);
    return [{ column, side, limit: limit ?? 0, slack }];
  };
  const bounds = columns.variables.flatMap((column, i) => {
    const at = result.bounds[i];
    return column.isContinuous && at.min !== at.max ? active(column, at) : [];
  });
  const constraints = limitsAtBest.flatMap((at, j) => {
    const column = columns.limits[j];
    // A limit that moves with the design takes its share of the slack.
    return active(column, at).map(({ slack, side, ...rest }) => ({
      ...rest,
      side,
      slack: (row: Row): number => {
        const limit = column.measured(row)?.[side === 'min' ? 'min' : 'max'] ?? NaN;
        return slack(row) + (side === 'min' ? -limit : limit);
      },
    }));
  });
  return [...constraints, ...bounds];
}

/** The points with an objective that differ from the best only in continuous variables. */
function neighboursOf(view: View, best: Row, limits: readonly ActiveLimit[]): Neighbour[] {
  const { variables, objectives } = view.columns;
  const placeOf = placesOf(variables, view.kept);
  const centre = placeOf(best);
  const alike = view.kept.filter(
    ({ status, x, objectives: values }) =>
      status !== 'failed' &&
      values.length > 0 &&
      variables.every(({ isContinuous }, i) => isContinuous || x[i] === best.x[i]),
  );
  return alike.map((row) => ({
    offset: placeOf(row).map((at, i) => at - centre[i]),
    slacks: limits.map(({ slack }) => slack(row) - slack(best)),
    rise: objectives[0].sign * (row.objectives[0] - best.objectives[0]),
  }));
}

function gainRow(view: View, { column, side, limit }: ActiveLimit, slope: number | null): Part[] {
  const name = `${column.name} ${{ min: '≥', max: '≤', equals: '=' }[side]} ${withUnit(column, formatNumber(limit))}`;
  if (slope === null) return [name, markup`<span class="quiet">The data cannot tell.</span>`, ''];
  const [goal] = view.columns.objectives;
  const size = Math.abs(slope);
  const direction = side === 'min' || slope < 0 ? -1 : 1;
  const rate = markup`<b>${formatNumber(size, 2)}</b>${goal.unit ? ` ${goal.unit}` : ''} for each ${column.unit ?? 'unit'} ${direction < 0 ? 'lower' : 'higher'}`;
  const change = Math.abs(limit) / 100;
  const share = (100 * size * change) / Math.abs(view.result.f ?? 0);
  const example = `${withUnit(goal, formatNumber(size * change, 2))}${share < 100 ? ` (${formatNumber(share, 2)}%)` : ''} at ${withUnit(column, formatNumber(limit + direction * change, 5))}`;
  return [name, rate, change > 0 && example];
}

/** What relaxing each active limit would gain. */
export function gains(view: View): Part {
  const best = view.digest.chosen;
  if (best === null || view.columns.objectives.length > 1) return false;
  // A slope against noisy readings comes out too flat.
  if (view.result.chance !== undefined) return false;
  const limits = activeLimits(view);
  if (limits.length === 0 || limits.length > MOST_LIMITS) return false;
  // The rows do not say where moving bounds stood.
  const neighbours = view.spec.movingBounds ? [] : neighboursOf(view, best, limits);
  const slopes = slopesOf(
    neighbours,
    limits.map(({ side }) => side === 'equals'),
  );
  const rows = limits.map((limit, k) => gainRow(view, limit, slopes[k]));
  return markup`<h3>What relaxing a limit would gain</h3>
${table(['Active limit', `Gain in ${view.columns.objectives[0].name}`, 'Gain from 1%'], rows)}
${note('Estimated from the points near the best. It holds for small changes, until another limit is reached.')}`;
}
