import fc from 'fast-check';
import { compileFormula } from '../../src/formulas/formula';
import { checkSpec } from '../../src/problem/spec';
import { searching } from '../support/generated';
import { errorFrom } from '../support/loop';

const { variables } = checkSpec({
  variables: [
    { name: 'a', min: 0, max: 9 },
    { name: 'wall size', min: 0, max: 9 },
    { name: 'solvent', type: 'categorical', values: ['DMF', 'THF'] },
    { name: 'poles', type: 'categorical', values: [8, 2] },
    { name: 'größe', min: 0, max: 9 },
  ],
});
const compile = (text: string) => compileFormula(text, { variables, values: ['mass'] }, 'f');
const valueOf = (text: string, mass = 10) => compile(text).at([3, 4, 1, 0, 5], () => mass);

test.each([
  ['mass + 0.2 * a', 10.6],
  ['-a^2', -9],
  ['(-a)^2', 9],
  ['2^3^2', 512],
  ['2 * a ** -1 * 3', 2],
  ['2^-a^2', 2 ** -9],
  ['1.5D2 − a × 2', 144],
  ['hypot(a, `wall size`) / größe', 1],
  ['MAX (a, 1, mass) + ln(e) + cos(pi)', 10],
  ["solvent == 'THF' ? 7 : 1", 7],
  ['(solvent != "DMF") * poles + (poles == 8)', 9],
  ['a > 2 && mass < 5 ? 1 : 0', 0],
  ['a > 9 && log(a - 9) > 1 ? 1 : 2', 2],
  ['log(a - 9) > 1 && a > 9 ? 1 : 2', 2],
  ['a < 9 || log(a - 9) > 1 ? 1 : 2', 1],
  ['mass%4 + mass % -3 + 7%a', 4],
  ['a != 2 && !(a > 5) ? 1.5d-1 : 0', 0.15],
])('%s is %d', (text, value) => {
  expect(valueOf(text)).toBeCloseTo(value, 12);
});

test('a value that is not known stays so through a choice', () => {
  for (const condition of ['mass > 1', 'a > 1 && mass > 1', 'a < 1 || mass > 1'])
    expect(valueOf(`${condition} ? 1 : 0`, NaN)).toBeNaN();
});

test('d is an exponent only where it cannot be a name', () => {
  const at = (text: string) =>
    compileFormula(text, { variables, values: ['d', 'D2'] }, 'f').at([], () => 3);
  for (const text of ['3d+2', '3.5d-2', '3D2'])
    expect(() => at(text)).toThrow('could be one number');
  expect(['1.5D+02', '1d3', '3*d+2'].map(at)).toEqual([150, 1000, 11]);
});

test.each([
  ['mas + 1', 'Did you mean "mass"?'],
  ['sqr(a)', 'Did you mean "sqrt"?'],
  ['wall + 1', 'Write `wall size`'],
  ['2a', 'Write * after a number'],
  ['a*5% + mass', 'Write 0.05 for 5%'],
  ['a*5%-mass', 'Write 0.05 for 5%'],
  ['a * 5 % - mass', 'Write 0.05 for 5%'],
  ['5% a', 'Write 0.05 for 5%'],
  ['max(2 a)', 'nothing joins 2 and a'],
  ['max(2 (a + 1))', 'nothing joins 2 and ('],
  ['hypot(a `wall size`)', 'nothing joins'],
  ['max(1 000)', 'nothing joins'],
  ['max(a !mass)', 'nothing joins'],
  ['max(a,,mass)', 'cannot be read'],
  ['0,5 * a', 'a decimal point'],
  ['a +', 'cannot be read'],
  ['a / mass <= 60', 'its limit as min, max or equals'],
  ['1 < a < 2 ? 1 : 0', 'cannot be chained'],
  ['solvent * 2', 'is a label, not a number'],
  ["solvent == 'TFH' ? 1 : 0", 'is no label of "solvent"'],
  ['solvent == THF ? 1 : 0', 'needs quotes'],
  ['pow(a)', 'takes 2'],
  ['a & 1', 'is no function or operator'],
  ['process.exit(1)', 'must be one expression'],
  ['constructor("return 1")', 'is no function'],
  [`${'('.repeat(4000)}a${')'.repeat(4000)}`, 'cannot be read'],
])('%s is refused: %s', (text, words) => {
  expect(errorFrom(() => compile(text))).toMatchObject({
    field: 'f',
    message: expect.stringContaining(words),
  });
});

test('arithmetic agrees with JavaScript', () => {
  const { sum } = fc.letrec<{ sum: string }>((tie) => ({
    sum: fc.oneof(
      { maxDepth: 5 },
      fc.constantFrom('a', 'mass', '2', '0.5', '1e1'),
      tie('sum').map((inner) => `(${inner})`),
      tie('sum').map((inner) => `- ${inner}`),
      fc.tuple(tie('sum'), fc.constantFrom(...'+-*/'), tie('sum')).map((parts) => parts.join(' ')),
      fc.tuple(tie('sum'), tie('sum')).map(([left, right]) => `${left} % (${right})`),
    ),
  }));
  const property = fc.property(sum, (text) => {
    expect(valueOf(text)).toBe(new Function('a', 'mass', `return ${text}`)(3, 10));
  });
  fc.assert(property, searching(300));
});
