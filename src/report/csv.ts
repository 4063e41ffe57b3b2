import type { CheckedSpec } from '../problem/spec';
import { csvText } from '../sheets/csv-text';
import type { Digest } from './analysis/digest';
import { columnsOf, outputColumn, type Column } from './columns';
import type { Row } from '../study';

const ROWS_AT_ONCE = 1000;

type Field = [heading: string, of: (row: Row) => unknown];

function readingAt({ readings, measures }: Row, j: number): number | undefined {
  return measures[j]?.value ?? (typeof readings[j] === 'number' ? readings[j] : undefined);
}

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
    ...spec.constraints.map(({ name }, j): Field => [name, (row) => readingAt(row, j)]),
    ['error', (row) => row.error],
    ...limits.slice(spec.constraints.length).map(fieldOf),
  ];
  const isTaken = (name: string): boolean => fields.some(([heading]) => heading === name);
  for (const column of outputs.map(outputColumn))
    fields.push([isTaken(column.name) ? `output ${column.name}` : column.name, column.of]);
  if (isSeveral) fields.push(['front', (row) => onFront.has(row.point)]);
  if (counts.known > 0) fields.push(['known', (row) => row.isKnown]);
  const isChanged = counts.changed + counts.withdrawn + counts.outside > 0;
  fields.push(['id', (row) => row.id]);
  if (isChanged && spec.constraints.length > 0 && !spec.combined)
    fields.push(['constraints id', (row) => row.checkId || null]);
  if (counts.changed > 0) fields.push(['change', (row) => row.change]);
  // Another problem finds a single objective only under its own name.
  if (!isTaken(objectives[0].name)) fields.push(fieldOf(objectives[0]));
  return fields;
}

/** The history as CSV, a row for each point, in pieces. The digest must be of the same rows. */
export async function* csvOf(
  spec: CheckedSpec,
  digest: Digest,
  rows: AsyncIterable<Row> | Iterable<Row>,
): AsyncGenerator<string> {
  const fields = fieldsOf(spec, digest);
  let records: unknown[][] = [fields.map(([heading]) => heading)];
  for await (const row of rows) {
    records.push(fields.map(([, of]) => of(row)));
    if (records.length < ROWS_AT_ONCE) continue;
    yield csvText(records);
    records = [];
  }
  yield csvText(records);
}
