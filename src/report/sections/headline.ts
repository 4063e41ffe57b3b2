import { headingOf, textOf, withUnit } from '../columns';
import { formatEstimate, formatNumber } from '../../text/format';
import { formatChance } from '../format';
import { markup, type Html, type Part } from '../page/html';
import { whole } from '../page/parts';
import type { View } from '../page/view';

type Figure = [name: string, value: Part];

const STALE =
  'The code was changed, and then gave other values at the best point. So the trials before that are stale: they are in the table of trials, in no chart, and cannot be the result.';

function outcome({ result, columns, digest }: View): Figure[] {
  const [goal, ...others] = columns.objectives;
  if (others.length > 0) return [['Designs on the front', whole(digest.front.length)]];
  const extreme = `${goal.sign < 0 ? 'Highest' : 'Lowest'} ${headingOf(goal)}`;
  if (result.f === null) return [[extreme, 'none']];
  const { estimate } = result;
  if (!estimate?.error) return [[extreme, formatNumber(result.f)]];
  return [
    [`Expected ${goal.name}`, withUnit(goal, formatEstimate(estimate))],
    ['Measured there', withUnit(goal, textOf(goal, result.f, 5))],
  ];
}

function chosenTrial({ digest: { chosen }, result }: View): Figure[] {
  if (chosen === null) return [];
  return [[result.front ? 'Chosen trial' : 'Best trial', chosen.id]];
}

/** The page has its own section for failures, and a nearest miss that weighs each limit by its size. */
function inPageTerms(message: string): string {
  const [text] = message.split(/ \d+ evaluations? failed/);
  return text.replace('At the nearest one,', 'At one that breaks the fewest limits,');
}

export function headline(view: View): Html {
  const { counters, status, message, chance } = view.result;
  const { counts } = view.digest;
  const ifAny = (name: string, count: number): Figure[] => (count ? [[name, whole(count)]] : []);
  const figures: Figure[] = [
    ...outcome(view),
    ...(chance === undefined
      ? []
      : [['Chance of keeping the limits', formatChance(chance)] as Figure]),
    ...chosenTrial(view),
    ['Objective calls', whole(counters.objective)],
    ...ifAny('Constraint calls', counters.constraints),
    ...ifAny('Known points', counts.known),
    ...ifAny('Infeasible', counts.infeasible),
    ...ifAny('Unchecked', counts.unchecked),
    ...ifAny('Out of range', counts.outside),
    ...ifAny('Withdrawn', counts.withdrawn),
    ...ifAny('Skipped', counts.skipped),
    ...ifAny('Stale', counts.stale),
    ['Failures', whole(counters.failures)],
  ];
  const standing = view.result.x ? 'This is the best so far.' : 'It has no feasible point yet.';
  const words =
    status === 'running' ? `The run is not finished. ${standing}` : inPageTerms(message);
  return markup`<dl>${figures.map(([name, value]) => markup`<div><dt>${name}</dt><dd>${value}</dd></div>`)}</dl><p>${words}</p>${counts.stale > 0 && markup`<p>${STALE}</p>`}`;
}
