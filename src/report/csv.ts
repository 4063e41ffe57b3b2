import { stringify } from 'csv-stringify/sync';
import type { CheckedSpec } from '../problem/spec';
import type { Digest } from './analysis/digest';
import { columnsOf, outputColumn, type Column } from './columns';
import type { PointRow } from './history';

/** A spreadsheet would run text that begins like a formula. Numbers are left as they are. */
function asText(text: string): string {
  return /^\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|^[\t\r]/.test(text) ? `'${text}` : text;
}

const ROWS_AT_ONCE = 1000;

type Field = [heading: string, of: (row: PointRow) => unknown];

function fieldOf({ name, labels, of }: Column): Field {
  return [name, (row) => (labels ? labels[of(row) as number] : of(row))];
}

/** Fields that only some runs have come after `error`, so that the others keep their places. */
function fieldsOf(spec: CheckedSpec, { front, outputs, counts }: Digest): Field[] {
  const { variables, objectives, limits } = columnsOf(spec);
  const onFront = new Set(front.map(({ point }) => point));
  const isSeveral = objectives.length > 1;
  const fields: Field[] = [
    ['point', (row) => row.point],
    ['call', (row) => row.call],
    ['restart', (row) => row.restart],
    ['status', (row) => row.status],
    ...variables.map(fieldOf),
    ...objectives.map((goal) => fieldOf(isSeveral ? goal : { ...goal, name: 'objective' })),
    ...spec.constraints.map(({ name }, j): Field => [name, (row) => row.constraints[j]]),
    ['error', (row) => row.error],
    ...limits.slice(spec.constraints.length).map(fieldOf),
  ];
  const isTaken = (name: string): boolean => fields.some(([heading]) => heading === name);
  for (const column of outputs.map(outputColumn))
    fields.push([isTaken(column.name) ? `output ${column.name}` : column.name, column.of]);
  if (isSeveral) fields.push(['front', (row) => onFront.has(row.point)]);
  if (counts.known > 0) fields.push(['known', (row) => row.isKnown]);
  const isChanged = counts.changed + counts.withdrawn + counts.outside > 0;
  if (counts.known > 0 || isChanged) fields.push(['id', (row) => row.id]);
  if (isChanged && spec.constraints.length > 0 && !spec.combined)
    fields.push(['constraints id', (row) => row.checkId]);
  if (counts.changed > 0) fields.push(['change', (row) => row.change]);
  return fields;
}

/** The history as CSV, a row for each point, in pieces. The digest must be of the same rows. */
export function* csvOf(
  spec: CheckedSpec,
  digest: Digest,
  rows: Iterable<PointRow>,
): Generator<string> {
  const options = { cast: { string: asText, boolean: String }, quoted_match: /[\r\n;\t]/ };
  const fields = fieldsOf(spec, digest);
  let records: unknown[][] = [fields.map(([heading]) => heading)];
  for (const row of rows) {
    records.push(fields.map(([, of]) => of(row)));
    if (records.length < ROWS_AT_ONCE) continue;
    yield stringify(records, options);
    records = [];
  }
  yield stringify(records, options);
}
