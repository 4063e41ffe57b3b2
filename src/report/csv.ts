import { stringify } from 'csv-stringify/sync';
import type { CheckedSpec } from '../problem/spec';
import type { PointRow } from './history';

/** A spreadsheet would run text that begins like a formula. Numbers are left as they are. */
function asText(text: string): string {
  return /^\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|^[\t\r]/.test(text) ? `'${text}` : text;
}

const ROWS_AT_ONCE = 1000;

/** The history as CSV, a row for each point, in pieces. */
export function* csvOf(spec: CheckedSpec, rows: Iterable<PointRow>): Generator<string> {
  const options = { cast: { string: asText }, quoted_match: /[\r\n;\t]/ };
  const names = (items: readonly { name: string }[]): string[] => items.map(({ name }) => name);
  let records: unknown[][] = [
    [
      'point',
      'call',
      'restart',
      'status',
      ...names(spec.variables),
      'objective',
      ...names(spec.constraints),
      'error',
    ],
  ];
  for (const { point, call, restart, status, x, f, constraints, error } of rows) {
    records.push([
      point,
      call,
      restart,
      status,
      ...x,
      f,
      ...spec.constraints.map((_, j) => constraints[j]),
      error,
    ]);
    if (records.length < ROWS_AT_ONCE) continue;
    yield stringify(records, options);
    records = [];
  }
  yield stringify(records, options);
}
