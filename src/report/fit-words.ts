// How the summary and the page word a fit's errors.
import type { Fit } from '../study';
import { formatNumber } from '../text/format';

const STRONG = 0.8;
const MOST_PAIRS = 6;

/** With the digits that it takes not to round to 1. */
function formatCorrelation(value: number): string {
  const digits = [2, 3, 4].find((each) => Math.abs(Number(value.toFixed(each))) < 1) ?? 5;
  return value.toFixed(digits);
}

function correlated({ correlations }: Fit): string[] {
  const names = Object.keys(correlations);
  const pairs = names
    .flatMap((one, i) =>
      names.slice(i + 1).map((other) => ({ one, other, value: correlations[one][other] })),
    )
    .filter(({ value }) => Math.abs(value) >= STRONG)
    .sort((a, b) => Math.abs(b.value) - Math.abs(a.value));
  if (pairs.length === 0) return [];
  const listed = pairs
    .slice(0, MOST_PAIRS)
    .map(({ one, other, value }) => `${one} and ${other} (${formatCorrelation(value)})`);
  const more = pairs.length > MOST_PAIRS ? `, and ${pairs.length - MOST_PAIRS} more pairs` : '';
  return [`Strongly correlated: ${listed.join(', ')}${more}.`];
}

/** What the errors mean, which go together, and why some are missing. */
export function fitSentences(fit: Fit): string[] {
  const { errors, sigma, degreesOfFreedom, message } = fit;
  const hasErrors = Object.values(errors).some((error) => error !== null);
  const freedom = `${degreesOfFreedom} degree${degreesOfFreedom === 1 ? '' : 's'} of freedom`;
  const scatter =
    sigma === null ? '' : ` The residuals scatter by ${formatNumber(sigma, 3)}, with ${freedom}.`;
  return [
    ...(hasErrors ? [`± is one standard error.${scatter}`] : []),
    ...correlated(fit),
    ...(message ? [message] : []),
  ];
}
