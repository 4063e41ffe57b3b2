// The trials that wait for a person, as `ask` prints them.
import { RESIDUALS } from '../../problem/outputs';
import type { CheckedSpec } from '../../problem/spec';
import { describeSettings, quantityOf, type KeptStudy, type StudyResult } from '../../study';
import { counted, formatEstimate, formatNumber, withUnit } from '../../text/format';
import { commandFor, table } from '../terminal';

function formatQuestion(
  spec: CheckedSpec,
  folder: string,
  { id, values, names }: ReturnType<KeptStudy['openTrials']>[number],
): string {
  const point = spec.variables
    .filter(({ name }) => values[name] !== null)
    .map(({ name, unit }) => [name, withUnit(`${values[name]}`, unit)]);
  const wanted = names
    .map((each) => quantityOf(spec, each))
    .map(({ name, unit }) => (unit ? `${name} (${unit})` : name));
  const slots = names.map((name) => (name === RESIDUALS && spec.residuals ? 'VALUE...' : 'VALUE'));
  const tell = commandFor('tell', folder, `${id} ${slots.join(' ')}`);
  return `Point ${id}: measure ${wanted.join(', ')} at\n${table(point)}\nThen record it with: ${tell}`;
}

function standing(
  { model: { spec } }: KeptStudy,
  { x, f, estimate, front }: StudyResult,
): string[] {
  if (f === null || x === null) return [];
  if (front) return [`On the front so far: ${counted(front.length, 'design')}`];
  // With noise it is a mean, and not a number that was typed.
  const value = withUnit(estimate ? formatNumber(f, 9) : String(f), spec.objectiveLabel?.unit);
  const expected = estimate ? ` (expect ${formatEstimate(estimate)} there)` : '';
  return [`Best so far: ${value}${expected}\n  at ${describeSettings(spec, x)}`];
}

export function formatQuestions(study: KeptStudy, folder: string, outcome: StudyResult): string {
  const asked = study.openTrials().map((trial) => formatQuestion(study.model.spec, folder, trial));
  return [...standing(study, outcome), ...study.doubts(), ...asked].join('\n\n');
}
