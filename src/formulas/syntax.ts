// A formula's text as a tree. jsep reads JavaScript, so what engineers write otherwise is put that way first.
import type jsep from 'jsep';
import { messageOf, quote, refuseSpec } from '../problem/errors';

export type Tree =
  | { kind: 'constant'; value: number | string | boolean }
  | { kind: 'name'; name: string }
  /** An operator or a function, by its sign or name. */
  | { kind: 'call'; name: string; parts: Tree[] };

const LONGEST = 10_000;
const DEEPEST = 400;
/** Stands before each bracket that only groups, since jsep leaves no trace of those. */
const GROUP = '$group';
const QUOTED_NAME = '$name';

const TOKEN =
  /'[^']*'|"[^"]*"|`[^`]*`|(?:\d+\.?\d*|\.\d+)(?:[ed][-+]?\d+)?|[\p{L}_][\p{L}\p{M}\p{N}_]*(?:\s*\()?|[^]/giu;
const SIGNS = new Map(
  Object.entries({ '^': '**', '(': `${GROUP}(`, '−': '-', '×': '*', '·': '*', '÷': '/' }),
);
const ALIASES = new Map(Object.entries({ '===': '==', '!==': '!=' }));

const STARTS_VALUE = /^[\p{L}\p{N}_.'"`(]/u;
const ENDS_VALUE = /[\p{L}\p{M}\p{N}_.'"`)]$/u;
/** A % that is written as a percentage is, or before a sign as only `a % -b` may be. */
const PERCENTAGE = /[\d.)]%(?: |[-−])|% *(?:\+|[-−] )/;
const NUMBER_THEN_NAME = /^[\d.]+(?:(d)[-+][1-9]\d*|(d\d+))$/i;

/** Refuses what JavaScript or Fortran would read otherwise than mathematics does. */
function checkTokens(tokens: readonly string[], names: readonly string[]): void {
  const unquoted = tokens.map((token) =>
    /^['"`\p{L}_]/u.test(token) ? token.replace(/[^(]+/g, 'a') : token,
  );
  if (PERCENTAGE.test(unquoted.join('').replace(/ +/g, ' ')))
    throw new Error(
      '% is the remainder of a division. Write 0.05 for 5%, or a % (b) for a remainder',
    );
  const words = tokens.map((token) => token.trim()).filter(Boolean);
  words.forEach((word, k) => {
    const [before = '', after] = [words[k - 1], words[k + 1]];
    const startsValue = STARTS_VALUE.test(word) || (word === '!' && after !== '=');
    // A lone point joins a category to its property.
    if (startsValue && ENDS_VALUE.test(before) && word !== '.' && before !== '.') {
      const spaced = names.find((name) => name.includes(`${before} ${word}`));
      const fix = spaced
        ? `Put a name that has spaces between backticks, as \`${spaced}\``
        : "Write * after a number or name to multiply, and a comma between a function's values";
      throw new Error(`nothing joins ${before} and ${word}. ${fix}`);
    }
    const [, letter, name = letter] = NUMBER_THEN_NAME.exec(word) ?? [];
    if (name && names.some((each) => each.toLowerCase() === name.toLowerCase()))
      throw new Error(
        `${word} could be one number, or a multiple of ${name}. Write e for an exponent, or * to multiply`,
      );
  });
}

function asJavaScript(token: string): string {
  if (/^`.*`$/.test(token)) return `${QUOTED_NAME}(${JSON.stringify(token.slice(1, -1))})`;
  // Fortran's 1.5D3
  return /^[\d.]/.test(token) ? token.replace(/d/i, 'e') : (SIGNS.get(token) ?? token);
}

function treeOf(given: jsep.Expression, depth: number): Tree {
  if (depth > DEEPEST) throw new Error(`it is nested more than ${DEEPEST} deep`);
  const node = given as jsep.CoreExpression;
  const call = (name: string, ...parts: jsep.Expression[]): Tree => ({
    kind: 'call',
    name: ALIASES.get(name) ?? name,
    parts: parts.map((part) => treeOf(part, depth + 1)),
  });
  switch (node.type) {
    case 'Literal':
      if (node.value === null) return { kind: 'name', name: node.raw };
      return { kind: 'constant', value: node.value as number | string | boolean };
    case 'Identifier':
      return { kind: 'name', name: node.name };
    case 'UnaryExpression':
      return call(node.operator, node.argument);
    case 'ConditionalExpression':
      return call('?', node.test, node.consequent, node.alternate);
    case 'BinaryExpression': {
      const left = node.left as jsep.CoreExpression;
      // As in mathematics, -x^2 is -(x^2).
      if (node.operator === '**' && left.type === 'UnaryExpression')
        return call(left.operator, { ...node, left: left.argument });
      return call(node.operator, node.left, node.right);
    }
    case 'MemberExpression': {
      const [owner, key] = [node.object, node.property].map((part) => treeOf(part, depth + 1));
      if (node.computed || owner.kind !== 'name' || key.kind !== 'name') break;
      return { kind: 'name', name: `${owner.name}.${key.name}` };
    }
    case 'CallExpression': {
      const { callee, arguments: parts } = node;
      if (callee.type !== 'Identifier') break;
      if (callee.name === QUOTED_NAME && typeof parts[0]?.value === 'string')
        return { kind: 'name', name: parts[0].value };
      if (callee.name !== GROUP) return call(callee.name as string, ...parts);
      if (parts.length === 1) return treeOf(parts[0], depth + 1);
    }
  }
  throw new Error(
    'it must be one expression of numbers, names, operators and functions. Write * to multiply, a decimal point in numbers, and `backticks` round a name with spaces or signs',
  );
}

/** `names` are those that it may read. */
export function parseFormula(text: string, names: readonly string[], field: string): Tree {
  if (text.length > LONGEST) refuseSpec(field, `is longer than ${LONGEST} characters.`);
  // Loaded only here, since most files have no formula.
  const parse = require('jsep') as typeof jsep;
  try {
    const tokens = text.replace(/\s/g, ' ').match(TOKEN) ?? [];
    checkTokens(tokens, names);
    return treeOf(parse(tokens.map(asJavaScript).join('')), 0);
  } catch (error) {
    const fault = messageOf(error)
      .replace(/ at character \d+$/, '')
      .replaceAll(GROUP, '');
    refuseSpec(field, `${quote(text)} cannot be read: ${fault}.`);
  }
}
