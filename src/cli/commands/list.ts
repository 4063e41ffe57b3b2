import { formatNumber } from '../../text/format';
import type { Flags } from '../flags';
import { builtIn } from '../../node/sources/source';
import { EXIT, print, printJson, table } from '../terminal';

export function list({ json }: Flags): number {
  const problems = Object.entries(builtIn).map(
    ([name, { problem, best, description, source }]) => ({
      name,
      variables: problem.variables.length,
      constraints: problem.constraints?.length ?? 0,
      best,
      description,
      source,
    }),
  );
  const rows = problems.map((each) => [
    each.name,
    String(each.variables),
    String(each.constraints),
    formatNumber(each.best, 9),
    each.description,
  ]);
  if (json) printJson(problems);
  else print(table([['Name', 'Variables', 'Constraints', 'Minimum', 'Description'], ...rows]));
  return EXIT.success;
}
