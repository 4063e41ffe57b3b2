import { buildSync } from 'esbuild';
import { Workbook, type CellValue, type Worksheet } from 'exceljs';
import { strToU8, zipSync } from 'fflate';
import { runInNewContext } from 'node:vm';
import { checkSpec } from '../../src/problem/spec';
import { readSheet } from '../../src/sheets/rows';

const variables = [
  { name: 'solvent', type: 'categorical', values: ['THF', 'Äther', true] },
  { name: 'temp', min: 0, max: 2000, unit: '°C' },
];
const spec = checkSpec({ variables, objectiveLabel: { name: 'yield', unit: '%' } });
const ROWS: CellValue[][] = [
  ['solvent', 'temp (°C)', 'yield'],
  ['THF', 1.234, 41.125],
  ['Äther', 900, 7],
];
const MEANT = [
  ['THF', 1.234, 41.125],
  ['Äther', 900, 7],
];

type Edit = (sheet: Worksheet, book: Workbook) => unknown;

async function saved(edit: Edit) {
  const book = new Workbook();
  book.addWorksheet('Empty');
  const sheet = book.addWorksheet('Trials');
  sheet.addRows(ROWS);
  edit(sheet, book);
  return new Uint8Array(await book.xlsx.writeBuffer());
}
const read = async (edit: Edit, own = spec) =>
  readSheet('p.xlsx', await saved(edit), { spec: own });
const set =
  (place: string, value: CellValue, numFmt?: string): Edit =>
  (sheet) =>
    Object.assign(sheet.getCell(place), { value }, numFmt && { numFmt });

test.each<[string, Edit]>([
  ['nothing more', () => undefined],
  [
    'a percent format',
    (sheet) =>
      [set('C2', 0.41125, '0.00%'), set('C3', 0.07, '0%')].map((edit) =>
        edit(sheet, sheet.workbook),
      ),
  ],
  ["a percent format of one's own", set('C2', 0.41125, '[Blue]0.0 %;-0.0 %')],
  ['a % that is only a sign', set('C2', 41.125, '0.0"%"')],
  ['a unit in the format', set('B3', 900, '0 "°C"')],
  ["a formula's saved value", set('C3', { formula: '3+4', result: 7 })],
  ['a number kept as text', set('C3', '7,0')],
  ['rich text', set('A2', { richText: [{ text: 'T' }, { text: 'HF', font: { bold: true } }] })],
  ['a merged title', (sheet) => [sheet.insertRows(1, [['March'], []]), sheet.mergeCells('A1:C1')]],
  ['a hidden row', (sheet) => (sheet.getRow(3).hidden = true)],
  [
    'an error and a date beside the table',
    (sheet) => (sheet.getColumn(5).values = [{ error: '#REF!' }, new Date(0)]),
  ],
  [
    'a total',
    (sheet) => sheet.addRow(['Summe', 901.234, { formula: 'SUM(C2:C3)', result: 48.125 }]),
  ],
  ['a hidden copy', (_, book) => book.addWorksheet('Old', { state: 'hidden' }).addRows(ROWS)],
  ['an empty template', (_, book) => book.addWorksheet('Template').addRow(ROWS[0])],
])('a workbook is read the same with %s', async (_, edit) => {
  const { rows } = await read(edit);
  expect(rows.map(({ values, results }) => [...Object.values(values), results.yield])).toEqual(
    MEANT,
  );
});

test('the sheets that are not read are named, and a label may be TRUE', async () => {
  const { notes, rows } = await read((sheet, book) => {
    book.addWorksheet('Prices').addRow(['solvent', 'price']);
    sheet.getCell('A2').value = true;
  });
  expect(notes).toEqual(['Read the sheet "Trials", and not "Prices".']);
  expect(rows[0].values.solvent).toBe(true);
});

test.each<[string, Edit]>([
  ['sheet "Trials", row 3, column C (yield): "#DIV/0!"', set('C3', { error: '#DIV/0!' })],
  ['a formula that was never computed', set('C3', { formula: '3+4' })],
  ['the date 2024-05-01', set('C3', new Date('2024-05-01'))],
  ['"1.200" could be', set('B3', '1.200')],
  [
    'row 3, column C (yield): "0.55" could be a share',
    (sheet, book) => [set('C2', 0.41, '0%'), set('C3', 0.55)].map((edit) => edit(sheet, book)),
  ],
  ['row 3, column B (temp): is blank', (sheet) => sheet.mergeCells('B2:B3')],
  ['several sheets: "Trials", "Copy"', (_, book) => book.addWorksheet('Copy').addRows(ROWS)],
  ['as far out as XFD9000', set('XFD9000', 1)],
])('a workbook is refused: %s', async (words, edit) => {
  await expect(read(edit)).rejects.toThrow(words);
});

test('a percent format is refused where the problem has no such unit', async () => {
  const own = checkSpec({ variables, objectiveLabel: { name: 'yield' } });
  await expect(read(set('C3', 0.07, '0%'), own)).rejects.toThrow('"7%" could be a share');
});

test.each([
  ['is an .xls workbook', Uint8Array.of(0xd0, 0xcf, 0x11, 0xe0, 0xa1)],
  ['is an OpenDocument file', zipSync({ 'content.xml': strToU8('<a/>') })],
  ['is no .xlsx workbook', zipSync({ 'p.csv': strToU8('a') })],
  ['cannot be read as a workbook', strToU8('PK\x03\x04 cut short')],
])('another kind of file is refused as such: %s', async (words, bytes) => {
  await expect(readSheet('p', bytes, { spec })).rejects.toThrow(words);
});

test('sheets are read with nothing but what a browser has', async () => {
  const [{ text }] = buildSync({
    entryPoints: ['src/sheets/rows.ts'],
    bundle: true,
    write: false,
    platform: 'browser',
    globalName: 'sheets',
  }).outputFiles;
  const globals = {
    TextDecoder,
    TextEncoder,
    Blob,
    ArrayBuffer,
    Uint8Array,
    setTimeout,
    queueMicrotask,
  };
  const inBrowser = runInNewContext(`${text};sheets.readSheet`, globals) as typeof readSheet;
  for (const bytes of [await saved(() => undefined), strToU8(ROWS.join('\n'))])
    expect((await inBrowser('p', bytes, { spec })).rows[1].results).toEqual({ yield: 7 });
});
