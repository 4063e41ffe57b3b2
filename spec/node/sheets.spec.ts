import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import { encode } from 'iconv-lite';
import { EvopError } from '../../src';
import { checkObservations } from '../../src/machine/answers/check-observations';
import { parseSheet, readSheet } from '../../src/sheets/from-sheet';
import { checkSpec } from '../../src/problem/spec';
import { workspace } from '../support/cli';
import { searching } from '../support/generated';

const variables = [
  { name: 'solvent', type: 'categorical', values: ['THF', 'Äther', '-', 'a, b'] },
  { name: 'temp', min: 20, max: 2000, unit: '°C' },
];
const spec = checkSpec({ variables, objectiveLabel: { name: 'yield', unit: '%' } });
const read = (text: string, own = spec) => parseSheet(own, 'p.csv', text);
const observed = (text: string, own = spec) => read(text, own).points.map((p) => p.observation);
const fromFile = (content: string | Buffer, own = spec) =>
  readSheet(own, workspace({ 'p.csv': content }).path('p.csv')).points.map((p) => p.observation);

const PLAIN = 'solvent,temp (°C),yield\nTHF,70.5,41.25\nÄther,1200,-3\n';
const MEANT = [
  { x: [0, 70.5], objective: 41.25 },
  { x: [1, 1200], objective: -3 },
];

test.each<[string, string | Buffer]>([
  ['UTF-8', PLAIN],
  ['a byte-order mark and CRLF', `\uFEFF${PLAIN.replaceAll('\n', '\r\n')}`],
  ['UTF-16 with tabs', encode(PLAIN.replaceAll(',', '\t'), 'utf16le', { addBOM: true })],
  ['big-endian UTF-16', encode(PLAIN, 'utf16be', { addBOM: true })],
  ['Windows 1252', encode(PLAIN, 'cp1252')],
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
])('a sheet is read the same with %s', (_, content) => {
  expect(fromFile(content)).toEqual(MEANT);
});

test('the code page is the one that spells the names', () => {
  const own = checkSpec({ variables: [{ name: 'давление', min: 0, max: 9 }] });
  expect(fromFile(encode('Давление;objective\n2,5;3', 'cp1251'), own)).toEqual([
    { x: [2.5], objective: 3 },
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
])('%j is refused, with the place', (text, words) => {
  expect(() => read(text)).toThrow(words);
});

test('a workbook is refused as one', () => {
  expect(() => fromFile(Buffer.from('PK\x03\x04…'))).toThrow('Save its sheet as CSV');
});

test.each([
  ['solvent,temp,yield\nTHF,1.200,3', 1.2],
  ['solvent;temp;yield\nTHF;1,200;3', 1.2],
  ['solvent;temp;yield\nTHF;1.200;3.5', 1.2],
  ['solvent;temp;yield\nTHF;1.200;2.345,6', 1200],
  ['solvent,temp,yield\nTHF,"1,200","2,345.6"', 1200],
])('the other cells of %j show that it means %d', (text, temp) => {
  expect(observed(text)[0].x[1]).toBe(temp);
});

test('blank results and totals are counted, and failures are kept', () => {
  const rows = [
    'THF,30,,',
    'THF,40,NA,0.5',
    'THF,50,failed,',
    'THF,60,,it boiled',
    'THF,70,9,0.5',
    ',,9,',
  ];
  expect(read(['solvent,temp,yield,error', ...rows].join('\n'))).toEqual({
    blank: 2,
    unplaced: 1,
    points: [
      { observation: { x: [0, 50], error: 'reported as failed' } },
      { observation: { x: [0, 60], error: 'it boiled' } },
      { observation: { x: [0, 70], objective: 9 } },
    ],
  });
});

test('a row has all of its constraints, or they are set aside', () => {
  const own = checkSpec({
    variables: [{ name: 't', min: 0, max: 9 }],
    constraints: [
      { name: 'T', max: 5 },
      { name: 'cost', max: 5 },
    ],
  });
  expect(read('T,t,cost,objective\n1,2,3,4\n1,2,,4\n,2,,4\n6,2,3,\n1,2,3,', own)).toEqual({
    blank: 1,
    unplaced: 0,
    points: [
      { observation: { x: [2], objective: 4, constraints: [1, 3] } },
      { observation: { x: [2], objective: 4 }, someConstraints: new Map([['T', 1]]) },
      { observation: { x: [2], objective: 4 } },
      { observation: { x: [2], constraints: [6, 3] } },
    ],
  });
});

test('several objectives and residuals have a column each', () => {
  const one = [{ name: 'a', min: 0, max: 9 }];
  const front = checkSpec({ variables: one, objectives: [{ name: 'cost' }, { name: 'mass' }] });
  expect(observed('mass (kg),a,cost\n1,2,3', front)).toEqual([{ x: [2], objectives: [3, 1] }]);
  const fit = checkSpec({ variables: one, residuals: true });
  expect(observed('residual 2,a,Residual_1\n1,2,3', fit)).toEqual([{ x: [2], residuals: [3, 1] }]);
  expect(observed('a,objective\n2,10', fit)).toEqual([{ x: [2], objective: 10 }]);
  expect(() => read('a,residual 1,residual 3\n1,2,3', fit)).toThrow('out of sequence');
});

test("evop's history is read by position where a name repeats, and without its formula guards", () => {
  const own = checkSpec({
    variables: [
      { name: 'status', min: 0, max: 9 },
      { name: '=sign', type: 'categorical', values: ['+', '-'] },
    ],
  });
  const text =
    "point,call,restart,status,status,'=sign,objective,error\n1,1,0,feasible,2,'-,7,\n2,2,0,failed,3,'+,,'-1\n";
  expect(observed(text, own)).toEqual([
    { x: [2, 1], objective: 7 },
    { x: [3, 0], error: '-1' },
  ]);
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
        expect(mark).toBe(delimiter === ';' ? '.' : ',');
        return void expect((error as Error).message).toContain('could be');
      }
      expect(found).toEqual(given.map(([k, temp, f]) => ({ x: [k, temp + 0], objective: f + 0 })));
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
      expect(checkObservations(spec, found, 'rows')).toEqual(found);
    }),
    searching(300),
  );
});
