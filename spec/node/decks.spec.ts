import fc from 'fast-check';
import { parseFormat, printNumber } from '../../src/node/decks/format';
import { fillTemplate, parseTemplate } from '../../src/node/decks/template';
import { parseFortranNumber } from '../../src/text/number-text';
import { checkSpec } from '../../src/problem/spec';
import { searching } from '../support/generated';
import { errorFrom } from '../support/loop';

const { variables } = checkSpec({
  variables: [
    { name: 'a', min: -1000, max: 1000 },
    { name: 'n', type: 'integer', min: -5, max: 500 },
    { name: 'steel', type: 'categorical', values: ['S235', 'S355 J2'] },
    { name: 'thin', min: 0.0104, max: 0.0196 },
    { name: 'open', start: 1 },
    { name: 'fluid', type: 'categorical', values: ['Öl', 'Wasser'] },
  ],
});
const fill = (text: string, x = [-12.3456, 42, 1, 0.0104, 1 / 3, 0]) =>
  fillTemplate(parseTemplate(text, variables, 't'), x);

test.each([
  ['{{open}}|{{ n }}|{{steel}}', '0.3333333333333333|42|S355 J2'],
  ['{{a:10.3e}}|{{a:%.2E}}', '-1.235e+01|-1.23E+01'],
  ['{{a:9.2f}}|{{a:<9.2f}}|{{a:09.2f}}', '   -12.35|-12.35   |-00012.35'],
  ['{{a:F9.3}}|{{a:F7.0}}|{{a:D10.2}}|{{a:ES10.2}}', '  -12.346|   -12.| -1.23D+01| -1.23E+01'],
  ['{{n:5d}}|{{n:I4}}|{{n:+d}}|{{n:4}}', '   42|  42|+42|  42'],
  ['{{a:7}}|{{a:.3g}}', '-12.346|-12.3'],
  ['{{steel:8}}|{{steel:>8s}}|{{steel:A7}}', 'S355 J2 | S355 J2|S355 J2'],
  ['{a} {{{n}}} {{"{{"}}a}} {{\r\n', '{a} {42} {{a}} {{\r\n'],
  // Columns are bytes, and Ö takes two.
  ['{{fluid:6}}|', 'Öl   |'],
  // The nearest print, 0.010, lies outside the range.
  ['{{thin:5.3f}}', '0.011'],
])('%j is filled as %j', (template, deck) => {
  expect(fill(template)).toBe(deck);
});

test.each([
  ['{{stel}}', 'Did you mean "steel"?'],
  ['{{a:7.3f}}', 'cannot hold -1000 in 7 columns'],
  ['{{n:2d}}', 'cannot hold 500 in 2 columns'],
  ['{{steel:5}}', 'cannot hold "S355 J2" in 5 columns'],
  ['{{steel:8.2f}}', 'cannot print the label'],
  ['{{a:5d}}', 'is a format for whole numbers'],
  ['{{a:8s}}', 'is a format for labels'],
  ['{{a:10,3f}}', 'unknown format'],
  ['{{thin:4.1f}}', 'too few digits'],
  ['{{open:10.3f}}', 'open side'],
  ['{{a} 5', 'is not closed'],
  ['{a}', 'Write {{a}}'],
])('%s is refused before any point: %s', (template, words) => {
  expect(errorFrom(() => parseTemplate(`title\r\n${template}`, variables, 't'))).toMatchObject({
    field: 't:2',
    message: expect.stringContaining(words),
  });
});

const formats = fc
  .tuple(fc.constantFrom('e', 'f', 'g', ''), fc.integer({ min: 3, max: 16 }), fc.nat(8))
  .map(([kind, width, digits]) => (kind ? `${width}.${digits}${kind}` : String(width)));
const sizes = fc
  .tuple(fc.integer({ min: -99_999, max: 99_999 }), fc.integer({ min: -12, max: 6 }))
  .map(([digits, power]) => Number(`${digits}e${power}`));

test('a printed number has its exact width, and is as near as its digits allow', () => {
  const property = fc.property(formats, sizes, (text, value) => {
    const format = parseFormat(text)!;
    const printed = printNumber(value, format, false);
    fc.pre(printed !== null);
    const [, decimals = '', power = '0'] = /(?:\.(\d*))?(?:e(.*))?$/.exec(printed)!;
    const unit =
      format.kind === 'g' || format.kind === ''
        ? Math.abs(value)
        : 10 ** (Number(power) - decimals.length);
    expect(printed).toHaveLength(format.width);
    expect(Math.abs(parseFortranNumber(printed)! - value)).toBeLessThanOrEqual(0.5001 * unit);
  });
  fc.assert(property, searching(500));
});

test('a format that is accepted holds every value of its variable, inside the range', () => {
  let accepted = 0;
  const shares = fc.array(fc.double({ min: 0, max: 1, noNaN: true }), { maxLength: 5 });
  const property = fc.property(formats, sizes, sizes, shares, (format, one, other, inner) => {
    const [min, max] = [Math.min(one, other), Math.max(one, other)];
    fc.pre(min < max);
    const spec = checkSpec({ variables: [{ name: 'v', min, max }] });
    let template;
    try {
      template = parseTemplate(`{{v:${format}}}`, spec.variables, 't');
    } catch (error) {
      return void expect(error).toMatchObject({ code: 'invalid-file' });
    }
    accepted++;
    for (const share of [0, 1, ...inner]) {
      const value = parseFortranNumber(
        fillTemplate(template, [Math.min(max, min + share * (max - min))]) as string,
      )!;
      expect([value >= min, value <= max]).toEqual([true, true]);
    }
  });
  fc.assert(property, searching(1000));
  expect(accepted).toBeGreaterThan(200);
});
