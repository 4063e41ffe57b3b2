import type { Machine } from '../state';

const MOST_NAMED = 6;

function listed(names: readonly string[]): string {
  const shown =
    names.length > MOST_NAMED
      ? [...names.slice(0, MOST_NAMED - 1), `${names.length - MOST_NAMED + 1} more`]
      : names;
  return shown.length > 1 ? `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}` : shown[0];
}

function whyUnmeasured({ options, stop }: Machine, isRough: boolean): string {
  if (options.strategy === 'classic')
    return 'The classic strategy measures no slopes, so there are no errors. Use the adaptive one.';
  if (options.noise)
    return 'The slopes do not stand clear of the noise, so there are no errors. If the data are fixed, fit them without noise.';
  if (isRough)
    return 'The residuals are too rough or too coarsely rounded to show their slopes, so there are no errors. Print more digits, or tighten the solver.';
  if (stop === null) return 'There are no errors until the slopes at a minimum have been measured.';
  return stop === 'converged'
    ? 'The slopes at the result could not be measured, so there are no errors. The residuals may jump or fail there.'
    : 'The run ended before it had measured the slopes at a minimum, so there are no errors. Extend it to get them.';
}

/** Why some of a fit's parameters have no error. One that the user fixed needs no word. */
export function explainFit(
  state: Machine,
  reasons: readonly (readonly [name: string, reason: string])[],
  { lacksScatter, isRough }: { lacksScatter: boolean; isRough: boolean },
): string | null {
  const about = (reason: string, sentence: (names: string) => string): string[] => {
    const names = reasons.filter(([, own]) => own === reason).map(([name]) => name);
    return names.length > 0 ? [sentence(listed(names))] : [];
  };
  const sentences = [
    ...about('unmeasured', () => whyUnmeasured(state, isRough)),
    ...about('undetermined', (names) =>
      lacksScatter
        ? 'There are too few residuals to show their scatter. Add data, or divide each by its error and set absoluteSigma.'
        : `The data do not determine ${names}: other values fit as well. Fix a parameter, or add data.`,
    ),
    ...about(
      'limited',
      (names) => `A bound or limit holds ${names}, so the data give no error there.`,
    ),
    ...about(
      'discrete',
      (names) =>
        `The errors hold for ${names} as found, since only a continuous parameter has one.`,
    ),
  ];
  return sentences.length > 0 ? sentences.join(' ') : null;
}
