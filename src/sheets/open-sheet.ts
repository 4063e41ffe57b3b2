// The open trials as a sheet to fill in.
import { RESIDUALS } from '../problem/outputs';
import { quantityOf, type KeptStudy } from '../study';
import { csvText } from './csv-text';
import { idHeading } from './layout';

const heading = ({ name, unit }: { name: string; unit?: string }): string =>
  unit ? `${name} (${unit})` : name;

/** A column for each result that is measured, also those that a trial does not ask for first. */
export function openSheet(study: KeptStudy): string {
  const { spec, measured } = study.model;
  const results = measured.flatMap((name) =>
    name === RESIDUALS && spec.residuals
      ? Array.from({ length: study.residualCount ?? 1 }, (_, k) => ({ name: `residual ${k + 1}` }))
      : quantityOf(spec, name),
  );
  const rows = study
    .openTrials()
    .map(({ id, values, results: told }) => [
      id,
      ...spec.variables.map(({ name }) => values[name]),
      ...results.map(({ name }) => (Object.hasOwn(told, name) ? told[name] : null)),
    ]);
  const text = csvText([
    [idHeading(spec), ...[...spec.variables, ...results].map(heading)],
    ...rows,
  ]);
  // Excel takes a file for UTF-8 only by its mark.
  return /\P{ASCII}/u.test(text) ? `\uFEFF${text}` : text;
}

/** Whether two sheets have the same columns, however each was saved. */
export function haveSameColumns(one: string, other: string): boolean {
  const letters = (text: string): string => text.split('\n', 1)[0].replace(/[^a-z\d]/gi, '');
  return letters(one) === letters(other);
}
