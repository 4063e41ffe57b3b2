import type { CheckedSpec } from '../../problem/spec';
import type { Prediction } from '../../study';
import { formatEstimate, withUnit } from '../../text/format';
import { table } from '../terminal';

export function formatPredictions(
  spec: CheckedSpec,
  predictions: Record<string, Prediction>,
): string {
  const quantities = [spec.objectiveLabel, ...(spec.objectives ?? []), ...spec.constraints];
  const rows = Object.entries(predictions).map(([name, each]) => {
    const unit = quantities.find(
      (quantity) => quantity && (quantity.name ?? 'objective') === name,
    )?.unit;
    const remark = each.far ? 'far from the trials: only a guess' : each.error === 0 ? 'exact' : '';
    return [name, withUnit(formatEstimate(each), unit), remark];
  });
  const hasErrors = Object.values(predictions).some(({ error }) => error > 0);
  const key = '± is one standard error of the true value. A single reading also has its noise.';
  return [table([['Result', 'Predicted', ''], ...rows]), ...(hasErrors ? [key] : [])].join('\n\n');
}
