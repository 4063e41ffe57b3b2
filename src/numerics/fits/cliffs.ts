import { dot, median, type Vector } from '../algebra/vector';

/** The rises at points round a centre. A few that are `cliff` times as steep as is typical would bend a whole fit, and are capped. */
export function withoutCliffs(rises: number[], balls: readonly Vector[], cliff: number): number[] {
  const reaches = rises.slice();
  const rates = rises.slice();
  let steepest = 0;
  for (let i = 0; i < rises.length; i++) {
    const square = dot(balls[i], balls[i]);
    reaches[i] = square + Math.sqrt(square);
    rates[i] = Math.abs(rises[i]) / reaches[i];
    steepest = Math.max(steepest, rates[i]);
  }
  let steep = 0;
  for (const rate of rates) if (rate * cliff >= steepest) steep++;
  if (2 * steep > rates.length) return rises;
  const cap = cliff * median(rates.filter((rate) => rate > 0));
  return rises.map((rise, i) => Math.min(rise, cap * reaches[i]));
}
