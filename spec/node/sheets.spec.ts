import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import { encode } from 'iconv-lite';
import { EvopError } from '../../src';
import { parseSheet, readSheet } from '../../src/sheets/rows';
import { checkSpec } from '../../src/problem/spec';
import { searching } from '../support/generated';

const variables = [
  { name: 'solvent', type: 'categorical', values: ['THF', 'Äther', '-', 'a, b'] },
  { name: 'temp', min: 20, max: 2000, unit: '°C' },
];
const spec = checkSpec({ variables, objectiveLabel: { name: 'yield', unit: '%' } });
const read = (text: string, own = spec) => parseSheet('p.csv', text, { spec: own });
const flat = ({ rows }: { rows: { values: object; results: object }[] }) =>
  rows.map(({ values, results }): Record<string, unknown> => ({ ...values, ...results }));
const observed = (text: string, own = spec) => flat(read(text, own));
const fromFile = async (content: string | Buffer, own = spec) =>
  flat(await readSheet('p.csv', Buffer.from(content), { spec: own }));
const specOf = (names: string, objectiveLabel: object = { name: 'yield' }) =>
  checkSpec({
    variables: names.split(',').map((each) => {
      const [name, unit] = each.split(':');
      return { name, unit, min: 0, max: 100 };
    }),
    objectiveLabel,
  });

const PLAIN = 'solvent,temp (°C),yield\nTHF,70.5,41.25\nÄther,1200,-3\n';
const MEANT = [
  { solvent: 'THF', temp: 70.5, yield: 41.25 },
  { solvent: 'Äther', temp: 1200, yield: -3 },
];

test.each<[string, string | Buffer]>([
  ['UTF-8', PLAIN],
  ['a byte-order mark and CRLF', `\uFEFF${PLAIN.replaceAll('\n', '\r\n')}`],
  ['UTF-16 with tabs', encode(PLAIN.replaceAll(',', '\t'), 'utf16le', { addBOM: true })],
  ['big-endian UTF-16', encode(PLAIN, 'utf16be', { addBOM: true })],
  ['Windows 1252', encode(PLAIN, 'cp1252')],
  ['DOS', encode(`${PLAIN}\x1a`, 'cp850')],
  ['American DOS', encode(PLAIN, 'cp437')],
  ['an old Mac', encode(PLAIN.replaceAll('\n', '\r'), 'macintosh')],
  ['a stray byte', Buffer.concat([Buffer.from([0x92, 10]), Buffer.from(PLAIN)])],
  ['wide letters', PLAIN.replace('(°C)', '（°C）').replace('THF,70.5', 'ＴＨＦ,７０．５')],
  ['a total', `${PLAIN}Total,,38.25`],
  ['decomposed accents', PLAIN.normalize('NFD')],
  ['semicolons', 'sep=;\nsolvent;temp;yield\nTHF;70,5;41,25\nÄther;1.200,0;−3'],
  ['a point for thousands', 'solvent;temp;yield\nTHF;70,5;41,25\nÄther;1.200;-3'],
  ['quoted decimal commas', 'solvent,temp,yield\nTHF,"70,5","41,25"\nÄther,"1 200",-3'],
  [
    'other order and case',
    'Yield [%],Note, TEMP / ºC ,Solvent\n41.25%,,70.5 °C,thf\n-3,"a\nb",1.2E3,äther',
  ],
  ['a title and gaps', `Trials, 5" flask\n"May\n,,\n${PLAIN.replaceAll('\n', '\n\n,,\n')}`],
  ['a row of units', 'solvent,temp,objective\n,°C,%\nTHF,70.5,41.25\nÄther,1200,-3'],
  ['two files joined', 'solvent,temp,yield\nTHF,70.5,41.25\nsolvent,temp,yield\nÄther,1200,-3'],
  [
    'blank cells between tabs',
    'note\tsolvent\tx\ttemp\tyield\n\tTHF\t\t70.5\t41.25\n\tÄther\t\t1200\t-3',
  ],
])('a sheet is read the same with %s', async (_, content) => {
  expect(await fromFile(content)).toEqual(MEANT);
});

test('the code page is the one that spells the names', async () => {
  const own = checkSpec({ variables: [{ name: 'давление', min: 0, max: 9 }] });
  expect(await fromFile(encode('Давление;objective\n2,5;3', 'cp1251'), own)).toEqual([
    { давление: 2.5, objective: 3 },
  ]);
});

test.each([
  ['solvent,temp,yield\nTHF,"1,200",3', 'row 2, column B (temp): "1,200" could be 1.200 or 1200'],
  ['solvent;temp;yield\nTHF;70,5;1.200', 'row 2, column C (yield): "1.200" could be'],
  ['Title\n\nsolvent,temp,yield\n\nTHF,70,4l', 'row 5, column C (yield): "4l" is not a finite'],
  ['solvent,temp,yield\nTHF,70,5,41', 'row 2, column D: has 4 cells'],
  ['solvent,temp,yield,note\nTHF,70,3,\nTHF,70,5,41,', 'row 3, column E: has 5 cells'],
  [
    'solvent,temp,yield\nTFH,70,4',
    'row 2, column A (solvent): "TFH" is not one of its values. Did you mean "THF"',
  ],
  ['solvent,temp,yield\nTHF,,4', 'row 2, column B (temp): is blank'],
  ['solvent,temp,yield\nTHF,70%,4', 'a share or a percentage'],
  ['solvent,temp,yield\nTHF,70,#DIV/0!', 'row 2, column C'],
  ['solvent,temp (°F),yield\nTHF,70,4', 'row 1, column B (temp (°F)): is in "°F"'],
  [
    'solvent,temp,Temp,yield\nTHF,70,71,4',
    'column C (Temp): could be "temp", and so could column B',
  ],
  ['solvent,tmep,yield\nTHF,70,4', 'has no column "temp". Is it "tmep"?'],
  ['solvent,temp,result\nTHF,70,4', 'has no column "yield". Not used: "result".'],
  [
    'solvent,temp,yield,note\nTHF,70,4,"hot\nTHF,80,5,',
    'row 2, column D: has a quote that is never closed',
  ],
  [
    'solvent,temp,yield,note\nTHF,70,4,"hot\nTHF,80,5,cold"',
    'row 2, column D: has a quote that runs on',
  ],
  [' \n', 'is empty'],
  ['solvent,temp,yield\nTHF,70,99.5-100', '"99.5-100" is not a finite number'],
  [
    'solvent,temp,yield\nTHF,70,41%\nTHF,80,0.55',
    'row 3, column C (yield): "0.55" could be a share',
  ],
  ['solvent\ttemp\tyield\nTHF\t900\t4\nTHF\t1.200\t5', 'row 3, column B (temp): "1.200" could be'],
  ['solvent;temp;yield\nTHF;900;4\nTHF;1.200;5', 'row 3, column B (temp): "1.200" could be'],
  ['solvent,temp,yield\nTHF,70,4\nsolvent,yield,temp\nTHF,4,70', 'row 3'],
])('%j is refused, with the place', (text, words) => {
  expect(() => read(text)).toThrow(words);
});

test.each([
  ['solvent,temp,yield\nTHF,1.200,3', 1.2],
  ['solvent;temp;yield\nTHF;1,200;3', 1.2],
  ['solvent;temp;yield\nTHF;1.200;3.5', 1.2],
  ['solvent;temp;yield\nTHF;1.200;2.345,6', 1200],
  ['solvent,temp,yield\nTHF,"1,200","2,345.6"', 1200],
])('the other cells of %j show that it means %d', (text, temp) => {
  expect(observed(text)[0].temp).toBe(temp);
});

test('between tabs, a narrow range shows that 1.200 is no thousand', () => {
  const own = checkSpec({ variables: [{ name: 'a', min: 0, max: 5 }] });
  expect(observed('a\tobjective\n1.200\t7', own)).toEqual([{ a: 1.2, objective: 7 }]);
});

test('rows come back with or without a result, and what is left out is shown', () => {
  const lines = [
    'THF,30,,',
    'THF,40,NA,0.5',
    'THF,50,failed,',
    'THF,60,,it boiled',
    'THF,65,Skip,',
    'THF,70,9,0.5',
    ',,9,',
    'THF,tbd,,',
    'By AB',
  ];
  const at = (row: number, temp: number) => ({
    row,
    values: { solvent: 'THF', temp },
    results: {},
  });
  expect(read(['solvent,temp,yield,error', ...lines].join('\n'))).toEqual({
    isHistory: false,
    rows: [
      at(2, 30),
      at(3, 40),
      { ...at(4, 50), error: 'reported as failed' },
      { ...at(5, 60), error: 'it boiled' },
      { ...at(6, 65), status: 'skipped' },
      { ...at(7, 70), results: { yield: 9 } },
    ],
    notes: [
      'Left out row 8, which has no settings: "9".',
      'Left out row 9, which has no result, and settings that cannot be read: "THF | tbd".',
      'Left out row 10, which has no settings: "By AB".',
    ],
  });
});

test('ids are read where they are wanted, and an added row has none', () => {
  const text = 'id,temp,yield\n7,40,21\n8,60,\n,80,30';
  const ids = (given: string, wanted = true) =>
    parseSheet('p.csv', given, { spec: specOf('temp'), ids: wanted }).rows.map(({ id }) => id);
  expect(ids(text)).toEqual([7, 8, undefined]);
  expect(ids(text, false)).toEqual([undefined, undefined, undefined]);
  expect(ids('id,temp,yield\n7,40,21\n8,60,35\nTotal,100,56')).toEqual([7, 8]);
  expect(() => ids(text.replace('7', '7a'))).toThrow('column A (id): "7a" is not the number');
  expect(() => ids(text.replace('40', ''))).toThrow('column B (temp): is blank');
});

test('constraints and other results are read where their cells are filled', () => {
  const own = checkSpec({
    variables: [{ name: 't', min: 0, max: 9 }],
    constraints: [
      { name: 'T', max: 5 },
      { name: 'cost', max: 5 },
    ],
  });
  const sheet = parseSheet('p.csv', 'T,t,cots,mass,objective\n1,2,3,4,5\n,2,,,4\n6,2,3,,', {
    spec: own,
    others: ['mass'],
  });
  expect(flat(sheet)).toEqual([
    { t: 2, T: 1, mass: 4, objective: 5 },
    { t: 2, objective: 4 },
    { t: 2, T: 6 },
  ]);
  expect(sheet.notes).toEqual(['The sheet has no column "cost". Is it "cots"?']);
});

test('an objective keeps apart from the value of its name that it is computed from', () => {
  const sheet = parseSheet('p.csv', 'temp,yield,objective\n1,2,3', {
    spec: specOf('temp'),
    others: ['yield'],
  });
  expect(flat(sheet)).toEqual([{ temp: 1, yield: 2, objective: 3 }]);
});

test('several objectives and residuals have a column each', () => {
  const one = [{ name: 'a', min: 0, max: 9 }];
  const front = checkSpec({ variables: one, objectives: [{ name: 'cost' }, { name: 'mass' }] });
  expect(observed('mass (kg),a,cost\n1,2,3', front)).toEqual([{ a: 2, cost: 3, mass: 1 }]);
  const fit = checkSpec({ variables: one, residuals: true });
  expect(observed('residual 2,a,Residual_1\n1,2,3', fit)).toEqual([{ a: 2, residuals: [3, 1] }]);
  expect(observed('a,objective\n2,10', fit)).toEqual([{ a: 2, objective: 10 }]);
  expect(() => read('a,residual 1,residual 3\n1,2,3', fit)).toThrow('out of sequence');
  const partial = read('a,residual 1,residual 2\n1,2,', fit);
  expect(flat(partial)).toEqual([{ a: 1 }]);
  expect(partial.notes).toEqual([expect.stringContaining('residuals of row 2 were not read')]);
});

test("evop's history is read by position where a name repeats, and without its formula guards", () => {
  const own = checkSpec({
    variables: [
      { name: 'status', min: 0, max: 9 },
      { name: '=sign', type: 'categorical', values: ['+', '-'] },
    ],
  });
  const text =
    "point,call,restart,status,status,'=sign,objective,error,id\n1,1,0,feasible,2,'-,7,,4\n2,2,0,failed,3,'+,,'-1,5\n3,3,0,outside,3,gone,1,,6";
  expect(parseSheet('h.csv', text, { spec: own, ids: true })).toEqual({
    isHistory: true,
    rows: [
      {
        row: 2,
        id: 4,
        status: 'feasible',
        values: { status: 2, '=sign': '-' },
        results: { objective: 7 },
      },
      {
        row: 3,
        id: 5,
        status: 'failed',
        values: { status: 3, '=sign': '+' },
        results: {},
        error: '-1',
      },
    ],
    notes: [expect.stringContaining('row 4, which has settings that the problem no longer has')],
  });
});

describe('summary rows', () => {
  const own = specOf('temp');
  const sheet = (lines: string) => read(`Exp,temp,yield\n${lines.replaceAll(' / ', '\n')}`, own);
  const yields = (lines: string) => flat(sheet(lines)).map((row) => row.yield);
  const TRIALS = 'A,40,21 / B,60,35 / C,80,30';

  test.each([
    ['Total,180,86', 'sum'],
    ['合計,180,86', 'sum'],
    ['Σ,180,86', 'sum'],
    ['Mean,60,28.7', 'mean'],
    ['Среднее (n=3),60,29', 'mean'],
    ['Ø,,28.666666667', 'mean'],
    ['SD,20,7.09', 'standard deviation'],
    ['écart type,16.33,5.79', 'standard deviation'],
    ['Max,80,35', 'greatest'],
    ['Minimo,40,21', 'least'],
    ['Mediaan,60,30', 'median'],
    ['Anzahl,3,3', 'count'],
  ])('%s is left out as the %s, below the trials or above them', (line, name) => {
    for (const lines of [`${TRIALS} / ${line}`, `${line} / ${TRIALS}`]) {
      expect(yields(lines)).toEqual([21, 35, 30]);
      expect(sheet(lines).notes).toEqual([expect.stringContaining(`is the ${name} of other rows`)]);
    }
  });

  test.each([
    [`${TRIALS} /  / Min,40,21 / Max,80,35 / Mean,60,28.67 / SD,20,7.09`, [21, 35, 30]],
    [
      '1,40,21 / 2,40,23 / Mittel,40,22 / SD,40,1.41 / 3,60,30 / 4,60,36 / Mittel,60,33 / Summe,200,110',
      [21, 23, 30, 36],
    ],
    [',40,21 / ,60,35 / ,80, / Razem,180,56', [21, 35, undefined]],
    ['1,40,2.1 / 2,60,3.5 / 3,80,3.0 / Total,180,8.7', [2.1, 3.5, 3]],
    [`${TRIALS} / Total,,99`, [21, 35, 30]],
  ])('%s leaves only the trials', (lines, expected) => {
    expect(yields(lines)).toEqual(expected);
  });

  test.each([
    `${TRIALS} / D,60,29`,
    `${TRIALS} / D,80,35`,
    `${TRIALS} / control,40,12`,
    '1,0,0 / 2,1,10 / 3,2,20 / 4,3,30 / 5,4,40',
    'Ann,40,21 / Ben,60,35 / Cy,60,35',
    'Ann,40,21 / Ann,60,35 / Ann,80,20 / Ben,40,20 / Ann,50,33',
    'Ann,40,21 / Ben,60,35 / Cy,80,30 / Dora,60,29 / Eve,70,33',
    'alpha,1,10 / beta,2,20 / gamma,3,30 / delta,4,40',
    'corner,40,20 / corner,80,40 / centre,60,30 / centre,60,33',
  ])('%s are all trials', (lines) => {
    expect(yields(lines)).toEqual(lines.split(' / ').map((line) => Number(line.split(',')[2])));
  });

  test.each([
    'Ann,40,21 / Ben,60,35 / Max,60,35',
    ',40,21 / ,60,35 / ,80,30 / ,60,29',
    `${TRIALS} / Weighted,63,31.2`,
  ])('the last of %s is taken, with a word of doubt', (lines) => {
    expect(sheet(lines).notes).toEqual([expect.stringContaining('was taken for a trial')]);
  });

  test.each([
    'Ann,40,21 / Ben,60,35 / Cy,80,30 / Total,180,86',
    'Ann,40,21 / Ben,60,35 / Cy,80,30 / Min,40,21 / Max,80,35',
    ',40,21 / ,60,35 / ,80,30 / ,180,86',
    'Ann,40,21 / Ben,40,24 / Mean,40,22.5 / Cy,60,30',
    `${TRIALS} / ,60,28.7`,
    `${TRIALS} / Overall,60,86`,
    `${TRIALS} / Mean,60,28.7 / CV,33,25`,
  ])('%s is refused, since a row could be either', (lines) => {
    expect(() => sheet(lines)).toThrow(/row \d: ".*" could be a trial, or the/);
  });
});

describe('units and other words in the header', () => {
  const own = specOf('temp:°C,time:min');

  test.each([
    ['temp,time,yield\nK,h,\n333,10,41', 'row 2, column A (temp): is in "K"'],
    ['temp,time,yield\n[K],,\n333,10,41', 'is in "K"'],
    ['temp,time,yield\n°C,Stunden,%\n60,10,41', 'row 2, column B (time): is in "Stunden"'],
    ['temp,time,yield\n60,10,41\n°F,min,\n140,10,41', 'row 3, column A (temp): is in "°F"'],
    ['temp,time,yield\n60,10,41\ntemp (K),time,yield\n333,10,41', 'row 3'],
    ['temp,time,yield,\n,,SD,mean\n60,10,2,41', 'holds the "SD" of "yield"'],
  ])('%j is refused', (text, words) => {
    expect(() => read(text, own)).toThrow(words);
  });

  test.each([
    'temp,time,yield\n(°C),in min,%\n60,10,41%',
    'temp,time,yield\nSeries one,,\n60,10,41',
    'TEMP (°c),time (Min),yield (SD),yield\n60,10,2,41',
    'temp,time,yield (g),yield SD,room temp\n60,10,41,2,20',
    'temp,time,yield,\n,,mean,SD\n60,10,41,2',
  ])('%j is read', (text) => {
    expect(observed(text, own)).toEqual([{ temp: 60, time: 10, yield: 41 }]);
  });

  test.each([
    ['temp,cost (SD),mean cost', 'has no column "cost"'],
    [
      'temp,cost (Stabw),cost Mittel',
      'column C (cost Mittel): could be "cost", and so could column B',
    ],
  ])('%s is refused', (header, words) => {
    expect(() => read(`${header}\n1,2,3`, specOf('temp', { name: 'cost' }))).toThrow(words);
  });

  test.each([
    ['mM', 'mm', false],
    ['nM', 'nm', false],
    ['MPa', 'mpa', false],
    ['mg/mL', 'Mg/mL', false],
    ['mg/mL', 'mg/ml', true],
    ['kPa', 'kpa', true],
    ['s', 'S', true],
    ['rpm', 'RPM', true],
  ])('a problem in %s takes a column in %s: %s', (unit, heading, isTaken) => {
    const reading = () => observed(`conc (${heading}),yield\n1,2`, specOf(`conc:${unit}`));
    if (isTaken) expect(reading()).toEqual([{ conc: 1, yield: 2 }]);
    else expect(reading).toThrow(`is in "${heading}"`);
  });

  test('a second column of a result is not dropped in silence', () => {
    expect(read('temp,yield,yield 2,yield note\n40,21,23,ok', specOf('temp')).notes).toEqual([
      'Column C (yield 2) was not read: "yield" is column B. A repeat needs a row of its own.',
    ]);
  });
});

test('unused rows and columns are passed over, however many', () => {
  const blanks = '\n'.repeat(1_000_000);
  expect(observed(blanks + PLAIN + blanks)).toEqual(MEANT);
  expect(observed(PLAIN + ','.repeat(20_000_000))).toEqual(MEANT);
  expect(() => read(','.repeat(20_000_000))).toThrow('is empty');
  expect(() => read(`${PLAIN}x${','.repeat(20_000_000)}`)).toThrow('row 4: has too many cells');
});

test('what a spreadsheet writes comes back exactly, or is refused as ambiguous', () => {
  const number = fc.oneof(
    fc.double({ min: -1e30, max: 1e30, noNaN: true }),
    fc.integer({ min: -99_999, max: 99_999 }).map((each) => each / 1000),
  );
  const rows = fc.array(fc.tuple(fc.nat(3), number, number, fc.string()), { minLength: 1 });
  const order = fc.shuffledSubarray([0, 1, 2, 3], { minLength: 4 });
  const style = fc.constantFrom(',.', ',,', ';.', ';,', '\t.', '\t,');
  fc.assert(
    fc.property(rows, order, style, (given, columns, [delimiter, mark]) => {
      const cells = given.map(([k, temp, value, note]) => [
        variables[0].values![k],
        ...[temp, value].map((each) => String(each).replace('.', mark)),
        note,
      ]);
      const records = [['Solvent', 'temp (°C)', 'yield', 'note'], ...cells];
      const text = stringify(
        records.map((row) => columns.map((i) => row[i])),
        { delimiter },
      );
      let found;
      try {
        found = observed(text);
      } catch (error) {
        expect([',.', ';,']).not.toContain(delimiter + mark);
        return void expect((error as Error).message).toContain('could be');
      }
      expect(found).toEqual(
        given.map(([k, temp, f]) => ({
          solvent: variables[0].values![k],
          temp: temp + 0,
          yield: f + 0,
        })),
      );
    }),
    searching(300),
  );
});

test('any damage gives valid points or a refusal', () => {
  const scrap = fc.constantFrom(...'",;\t\n\r.-e1 %(\0\uFEFF', '1e999', 'NaN', 'THF', '');
  const edits = fc.array(fc.tuple(fc.nat(PLAIN.length), fc.nat(3), scrap), { maxLength: 5 });
  fc.assert(
    fc.property(edits, (list) => {
      const text = list.reduce(
        (all, [at, cut, put]) => all.slice(0, at) + put + all.slice(at + cut),
        PLAIN,
      );
      let found;
      try {
        found = observed(text);
      } catch (error) {
        return void expect(error).toBeInstanceOf(EvopError);
      }
      for (const { solvent, temp, yield: result = 0 } of found) {
        expect(variables[0].values).toContain(solvent);
        expect([temp, result].every(Number.isFinite)).toBe(true);
      }
    }),
    searching(300),
  );
});
