import { parse } from 'csv-parse/sync';
import { appendFileSync } from 'node:fs';
import { checkSpec } from '../../src/problem/spec';
import { Digester } from '../../src/report/analysis/digest';
import { columnsOf } from '../../src/report/columns';
import { csvOf } from '../../src/report/csv';
import { JournalTail } from '../../src/node/run-folders/journal-tail';
import { growingRun } from '../../src/node/run-folders/growing-run';
import { Summarizer, summaryOf } from '../../src/report/summarizer';
import { Reading } from '../../src/study';
import { workspace } from '../support/cli';
import { box, squares } from '../support/loop';
import { all, recorded, rowsOf } from '../support/records';
import { answered, beam, journalOf } from './studies';

async function csv(study: { spec: object; lines: object[] }, known = 0): Promise<string[][]> {
  const spec = checkSpec(study.spec);
  const rows = await rowsOf(journalOf(study));
  const digester = new Digester(columnsOf(spec));
  for (const row of rows) digester.add(Object.assign(row, { isKnown: row.point <= known }));
  return parse((await all(csvOf(spec, digester.digest(), rows))).join(''));
}

describe('the CSV', () => {
  const spec = { variables: box(1, 0, 9), constraints: [{ name: 'g', max: 1 }] };

  test('joins the answers of an older journal by position, in any order and with a point tried twice', async () => {
    const lines = [
      answered([1], { values: [0] }),
      answered([2], { values: [0] }, 2),
      answered([1], { values: [0] }, 3),
      answered([3], { values: [5] }, 4),
      answered([4], { values: [0] }, 5),
      answered([2], { value: NaN }, 6, 'objective'),
      answered([1], { value: 7 }, 7, 'objective'),
      answered([1], { value: 7 }, 8, 'objective'),
    ];
    expect((await csv({ spec, lines })).map(String)).toEqual([
      'point,call,restart,status,x1,objective,g,error,id',
      '1,3,0,feasible,1,7,0,,1',
      '2,1,0,failed,2,,0,the objective is NaN,2',
      '3,2,0,feasible,1,7,0,,3',
      '4,,0,infeasible,3,,5,,4',
      '5,,0,checked,4,,0,,5',
    ]);
  });

  test('sums the squares of residuals, and adds outputs and known points at the end', async () => {
    const lines = [
      answered([1], { values: [0], outputs: { status: 4 } }),
      answered([1], { residuals: [3, -4], outputs: { constructor: 2 } }, 2, 'objective'),
      answered([2], { error: 'no' }, 3),
    ];
    expect((await csv({ spec: { ...spec, residuals: true }, lines }, 1)).map(String)).toEqual([
      'point,call,restart,status,x1,objective,g,error,output status,constructor,known,id',
      '1,1,0,feasible,1,25,0,,4,2,true,1',
      '2,,0,failed,2,,,no,,,false,3',
    ]);
  });

  test('has labels as text, linear sums, and the front by each sense', async () => {
    const [header, ...rows] = await csv(beam(300, ['=1+1', 'S355']));
    expect(header.slice(4).join()).toBe(
      'wall,depth,steel,cost,stiffness,slenderness,error,height,mass,front,id',
    );
    expect(new Set(rows.map((row) => row[6]))).toEqual(new Set(["'=1+1", 'S355']));
    expect(+rows[0][11]).toBe(2 * +rows[0][4] + +rows[0][5]);
    const feasible = rows.filter((row) => row[3] === 'feasible');
    expect(rows.filter((row) => row[13] === 'true')).toEqual(
      feasible.filter((b) => !feasible.some((a) => +a[7] < +b[7] && +a[8] >= +b[8])),
    );
  });
});

describe('a journal that grows', () => {
  test('gives each line once and whole, wherever its bytes are cut', () => {
    const lines = ['{"a":"µm ✓"}', '', '{"b":[1,2]}', '{"c":{}}'];
    const space = workspace({ j: '' });
    const tail = new JournalTail(space.path('j'));
    const read = [...Buffer.from(`${lines.join('\n')}\n`)].flatMap((byte) => {
      appendFileSync(space.path('j'), Buffer.of(byte));
      return [...tail.newLines()];
    });
    expect([read, tail.isIntact()]).toEqual([lines, true]);
    space.write('j', '{"other":"run, and a longer one than the first was"}\n');
    expect(tail.isIntact()).toBe(false);
  });

  test('is not chased for ever while its writer is the faster', () => {
    const space = workspace({ j: '{}\n' });
    let count = 0;
    for (const line of new JournalTail(space.path('j')).newLines())
      if (++count < 100) appendFileSync(space.path('j'), `${line}\n`);
    expect(count).toBe(1);
  });

  test('is followed to what a fresh look finds, without reading old lines again', async () => {
    const { found, lines } = recorded(
      {
        variables: box(2, -3, 3),
        objective: squares,
        constraints: [{ value: ([a, b]) => a + b, min: 1 }],
      },
      { maxEvaluations: 40 },
    );
    const text = `${lines.join('\n')}\n`;
    const third = Math.floor(text.length / 3);
    const space = workspace({ 'journal.jsonl': text.slice(0, third), 'whole/journal.jsonl': text });
    const summarizer = new Summarizer((await Reading.open(growingRun(space.folder)))!);
    let summary = (await summarizer.catchUp())!;
    for (const end of [2 * third, text.length]) {
      space.write('journal.jsonl', '#'.repeat(400) + text.slice(400, end));
      summary = (await summarizer.catchUp())!;
      expect(await summarizer.catchUp()).toBeNull();
    }
    expect(summary).toEqual(
      await summaryOf((await Reading.open(growingRun(space.path('whole'))))!),
    );
    expect([summary.digest.chosen!.x, summary.digest.counts.points]).toEqual([
      found.x,
      found.points,
    ]);
  });
});
