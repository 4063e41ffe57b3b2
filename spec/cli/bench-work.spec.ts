// Experiments by hand: one number for a flask, and a sheet that goes to the bench and back.
import { cpSync } from 'node:fs';
import { ROOT } from '../support/cli';
import { inProcess } from '../support/commands';

const FLASK = `
sense: maximize
objective: { name: yield, unit: '%' }
variables:
  - { name: solvent, type: categorical, values: [THF, '=DMF'] }
  - { name: temp, min: 40, max: 100, unit: °C }
constraints: [{ name: impurity, max: 2 }]`;

async function begun(problem = FLASK, flags = ' --batch 4') {
  const space = inProcess({ 'p.yaml': problem });
  const { pending } = await space.json(`run p.yaml --out run-1${flags}`);
  return { ...space, pending, journal: () => space.read('run-1/journal.jsonl') };
}

/** The sheet as a German spreadsheet saves it, with these cells typed into each row. */
function filled(sheet: string, ...rows: Record<number, string>[]) {
  const [head, ...lines] = sheet.trimEnd().split('\n');
  const shown = (cell: string) => (/^\d+\.\d{9}/.test(cell) ? Number(cell).toPrecision(10) : cell);
  const typed = lines.map((line, k) => Object.assign(line.split(',').map(shown), rows[k]));
  const body = typed.map((cells) => cells.map((cell) => cell.replace('.', ',')).join(';'));
  return `${[head.replaceAll(',', ';'), ...body].join('\r\n')}\r\n`;
}

describe('a sheet', () => {
  test('goes out with the open trials, and comes back told, moved, skipped and blank', async () => {
    const { evop, json, read, write, pending, journal } = await begun();
    await evop('ask run-1 --csv next.csv');
    const sheet = read('next.csv');
    expect(sheet).toMatch(/^\uFEFFid,solvent,temp \(°C\),yield \(%\),impurity\n1,/);
    expect(sheet).not.toMatch(/,=DMF/);
    const rows = [{ 3: '51.5', 4: '1' }, { 2: '77', 3: '60', 4: '1.5' }, { 3: 'skip' }, {}];
    write('next.csv', filled(sheet, ...rows));
    expect((await evop('ask run-1 --csv next.csv')).refusal).toMatch(/results that the run lacks/);
    const { stdout, stderr } = await evop('tell run-1 --csv next.csv --json');
    expect(stderr).toMatch(/^Recorded points 1 to 2\. Skipped point 3\. Left open.*point 4\./);
    expect(stderr.match(/Trial \d is recorded at the settings/g)).toEqual([
      expect.stringContaining('2'),
    ]);
    expect(JSON.parse(stdout)).toMatchObject({
      f: 60,
      values: { temp: 77 },
      pending: [pending[3]],
    });

    const before = journal();
    expect((await evop('tell run-1 --csv next.csv')).stdout).toMatch(/^next.csv has nothing new/);
    expect(journal()).toBe(before);

    write(
      'next.csv',
      `${filled(sheet, { 3: '61.5', 4: '1' }, ...rows.slice(1))};THF;45;20;0,5\r\n`,
    );
    expect((await evop('tell run-1 --csv next.csv')).stdout).toMatch(
      /^Amended point 1\.[^]*Point 1 had yield 51.5, and now has yield 61.5[^]*Took 1 row/,
    );
    expect((await evop('tell run-1 --csv next.csv')).stdout).toMatch(/nothing new/);
    expect((await json('ask run-1 --csv next.csv')).x).toEqual(pending[0].x);
  });

  test('that still has a slip does not undo its amendment', async () => {
    const { evop, json, read, write } = await begun();
    await evop('ask run-1 --csv next.csv');
    write('next.csv', filled(read('next.csv'), { 3: '584', 4: '1' }));
    await evop('tell run-1 --csv next.csv');
    await evop('amend run-1 1 yield=58.4');
    expect((await evop('tell run-1 --csv next.csv')).stdout).toMatch(/nothing new[^]*was amended/);
    expect((await json('ask run-1 --csv next.csv')).f).toBe(58.4);
  });

  test('makes room for a variable named id', async () => {
    const { evop, json, read, write } = await begun(FLASK.replace('temp', 'id'));
    await evop('ask run-1 --csv next.csv');
    write('next.csv', filled(read('next.csv'), { 3: '58', 4: '1' }));
    expect((await json('tell run-1 --csv next.csv')).f).toBe(58);
  });

  test('may have the impurity today and the yield tomorrow', async () => {
    const { evop, json, read, write } = await begun();
    await evop('ask run-1 --csv next.csv');
    const sheet = read('next.csv');
    write('next.csv', filled(sheet, { 4: '1' }, { 4: '3' }));
    await evop('tell run-1 --csv next.csv');
    write('next.csv', filled(sheet, { 3: '40', 4: '1' }, { 3: '90', 4: '3' }));
    expect((await json('tell run-1 --csv next.csv')).f).toBe(40);
    expect((await evop('report run-1 --csv -')).stdout).toMatch(/infeasible,.*,90,3,/);
  });

  test.each([
    [/row 3.*no trial has the id 99/, { 0: '99', 3: '5', 4: '1' }],
    [/row 3.*in row 2 too/, { 0: '1', 3: '5', 4: '1' }],
    [/row 3.*"impurity" is missing/, { 3: '5' }],
  ])('records nothing if one row is refused: %s', async (message, second) => {
    const { evop, read, write, refused } = await begun();
    await evop('ask run-1 --csv next.csv');
    write('next.csv', filled(read('next.csv'), { 3: '50', 4: '1' }, second));
    expect(await refused('tell run-1 --csv next.csv')).toMatch(message);
  });

  test("never takes the place of a file of the user's", async () => {
    const { write, read, refused } = await begun();
    write('notes.csv', 'id,remark\n1,mine\n');
    expect(await refused('ask run-1 --csv notes.csv')).toMatch(/Name a new file/);
    expect(read('notes.csv')).toContain('mine');
  });
});

test('the same tell, given twice, does not record the impurity as the yield', async () => {
  const { evop, json, refused } = await begun();
  await evop('tell run-1 1 1.2');
  expect(await refused('tell run-1 1 1.2')).toMatch(/yield=VALUE/);
  expect((await json('tell run-1 1 yield=1.2')).f).toBe(1.2);
});

test('skip lets the next batch come, and prints what tell does', async () => {
  const { json, evop } = await begun(FLASK, ' --batch 2');
  await json('tell run-1 1 yield=23,1 impurity=1');
  const { f, counters, pending } = await json('skip run-1 2');
  expect([f, counters.objective, counters.failures, pending.length]).toEqual([23.1, 1, 0, 2]);
  expect((await evop('report run-1 --csv -')).stdout).toMatch(/\n2,,\d,skipped,/);
});

test("a row at an open trial's settings answers that trial", async () => {
  const { evop, write, pending } = await begun(FLASK, '');
  const { solvent, temp } = pending[0].values;
  write('one.csv', `solvent,temp,yield,impurity\n${solvent},${temp},50,1\n`);
  expect((await evop('add run-1 one.csv')).stdout).toMatch(
    /^Took 1 row of one.csv, as point 1\.[^]*Point 2: /,
  );
  expect((await evop('report run-1 --csv -')).stdout.trimEnd().split('\n')).toHaveLength(2);
});

test('a yield of 584 among yields near 50 is recorded, with a word', async () => {
  const { evop } = await begun(FLASK.replace(/constraints.*/, ''), '');
  for (const [id, value] of [48, 55, 51].entries())
    expect((await evop(`tell run-1 ${id + 1} ${value}`)).stdout).not.toMatch(/amend/);
  expect((await evop('tell run-1 4 584')).stdout).toMatch(
    /^yield 584 is far.*evop amend .*4 yield=VALUE[^]*Best so far: 584 %\n +at solvent/,
  );
});

test.each(['run-1', 'history.csv'])(
  'a study of yield seeds a trade-off with a formula, from %s',
  async (from) => {
    const { evop, json, write } = await begun(FLASK, '');
    await json('tell run-1 1 yield=50 impurity=1 --at temp=60');
    write('history.csv', (await evop('report run-1 --csv -')).stdout);
    const objectives =
      'objectives: [{ name: cost, formula: 2 * temp }, { name: yield, sense: maximize }]';
    write('q.yaml', FLASK.replace(/sense.*\nobjective.*/, objectives));
    const { front } = await json(`run q.yaml --from ${from} --out run-2`);
    expect(front).toMatchObject([{ objectives: [120, 50] }]);
  },
);

test('a noisy run with a separate constraint gives --from its readings, and no more', async () => {
  const { evop } = inProcess({
    'p.cjs': `let k = 0; module.exports = {
      variables: [{ type: 'integer', min: 0, max: 4 }],
      constraints: [{ value: ([a]) => a, max: 9 }],
      objective: ([a]) => (a - 2) ** 2 + Math.sin(++k),
    };`,
  });
  await evop('run p.cjs --noise --max-evaluations 30 --out run-1');
  expect((await evop('run p.cjs --noise --max-evaluations 0 --from run-1')).stdout).toMatch(
    /^Took 30 rows/,
  );
});

test('an amended output and the objective that is its alias stay one value', async () => {
  const { json } = inProcess({
    'p.yaml': `variables: [{ name: k, min: 1, max: 9 }]
objective: { name: mass }
programs: [{ command: [echo, '{k}', '7'], outputs: [mass, sag] }]`,
  });
  await json('run p.yaml --max-evaluations 2 --out run-1');
  expect(await json('amend run-1 1 mass=0.001')).toMatchObject({
    f: 0.001,
    outputs: { mass: 0.001, sag: 7 },
  });
  expect(await json('amend run-1 1 0.002')).toMatchObject({ f: 0.002, outputs: { mass: 0.002 } });
  expect(await json('amend run-1 1 sag=8')).toMatchObject({ f: 0.002, outputs: { sag: 8 } });
});

test('a point that a formula rules out is no failure, with several objectives too', async () => {
  const { evop } = inProcess({
    'p.yaml': `variables: [{ name: k, min: 1, max: 9, start: 9 }]
objectives: [{ name: a }, { name: b }]
constraints: [{ name: small, formula: k, max: 5 }, { name: c, max: 9 }]
programs: [{ command: [echo, '{k}', '1', '1'], outputs: [a, b, c] }]`,
  });
  expect((await evop('run p.yaml --max-evaluations 2')).stderr).not.toMatch(/failed/);
});

test("a bare number is refused where it could be either of a flask's results, and 1.1.0's ids still tell", async () => {
  const { evop, json, refused, path } = inProcess({});
  cpSync(`${ROOT}/spec/fixtures/experiment-2`, path('run-1'), { recursive: true });
  expect((await evop('amend run-1 7 1.3')).stdout).toMatch(/^Point 7 had impurity 1.225,/);
  expect((await evop('amend run-1 9 38')).stdout).toMatch(/^Point 7 had yield 37.5,/);
  expect((await evop('amend run-1 3 1.9')).stdout).toMatch(/^Point 2 had impurity 1.85,/);
  await json('tell run-1 13 1.5');
  expect((await json('tell run-1 13 60')).f).toBe(60);
  expect(await refused('amend run-1 13 61')).toMatch(/Say which is meant, as yield=VALUE/);
});

test('a result that has changed in an added sheet is pointed out, and a further row is not', async () => {
  const { evop, write } = await begun();
  const add = async (...rows: string[]) => {
    write('past.csv', ['solvent,temp,yield,impurity', ...rows].join('\n'));
    return (await evop('add run-1 past.csv')).stdout;
  };
  const [, id] = /as point (\d+)/.exec(await add('THF,41,85,1'))!;
  expect(await add('THF,41,85,1', 'THF,41,84,1')).not.toContain('--withdraw');
  expect(await add('THF,41,58,1', 'THF,41,84,1')).toContain(`amend run-1 ${id} --withdraw`);
});

test('a name with a space in a formula is told to stand between backticks', async () => {
  const { refused } = inProcess({
    'p.yaml': 'variables: [{ name: Pd loading, min: 0, max: 1 }]\nobjective: 12 * Pd loading',
  });
  expect(await refused('run p.yaml')).toContain('`Pd loading`');
});
