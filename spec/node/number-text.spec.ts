import { parseFortranNumber, parseNumber, parseTyped } from '../../src/text/number-text';

test("an exponent with no letter is read only in a program's output", () => {
  expect(parseNumber('99.5-100')).toBeUndefined();
  expect(parseFortranNumber('99.5-100')).toBe(9.95e-99);
  expect(parseFortranNumber(' -0.15+101')).toBe(-1.5e100);
  expect(parseFortranNumber('1.5D+02')).toBe(150);
  expect(parseFortranNumber('99-100')).toBeUndefined();
});

test.each([
  ['23,1', 23.1],
  ['−0,125', -0.125],
  ['1234,567', 1234.567],
  ['1.234', 1.234],
  [' 1,5e-3 ', 0.0015],
  ['２３．１', 23.1],
])('%j is typed for %d', (text, value) => {
  expect(parseTyped(text)).toBe(value);
});

test.each([
  ['1,234', 'could be 1.234 or 1234'],
  ['−1,234', 'could be -1.234 or -1234'],
  ...['99.5-100', '1,2,3', '1.234,5', '41%', 'NaN', '1e999', ''].map((text) => [
    text,
    'is not a finite number',
  ]),
])('%j is refused when typed', (text, words) => {
  expect(parseTyped(text)).toContain(words);
});
