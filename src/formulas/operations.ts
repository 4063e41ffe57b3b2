// All that a formula can do. True and false are 1 and 0, and NaN stays NaN through every
// operation whose result depends on it.

type Operation = (...values: number[]) => number;

const test =
  (holds: (a: number, b: number) => boolean): Operation =>
  (a, b) =>
    Number.isNaN(a) || Number.isNaN(b) ? NaN : Number(holds(a, b));

/** One side alone may settle it, so `x > 9 && log(x - 9) > 1` is false at 4. */
const logical =
  (settling: boolean): Operation =>
  (a, b) => {
    const settles = (side: number): boolean => !Number.isNaN(side) && (side !== 0) === settling;
    if (settles(a) || settles(b)) return Number(settling);
    return Number.isNaN(a) || Number.isNaN(b) ? NaN : Number(!settling);
  };

export const COMPARISONS = new Map<string, Operation>([
  ['<', test((a, b) => a < b)],
  ['<=', test((a, b) => a <= b)],
  ['>', test((a, b) => a > b)],
  ['>=', test((a, b) => a >= b)],
  ['==', test((a, b) => a === b)],
  ['!=', test((a, b) => a !== b)],
]);

export const OPERATORS = new Map<string, Operation>([
  ...COMPARISONS,
  ['+', (a, b = 0) => a + b],
  ['-', (a, b?: number) => (b === undefined ? -a : a - b)],
  ['*', (a, b) => a * b],
  ['/', (a, b) => a / b],
  ['%', (a, b) => a % b],
  ['**', (a, b) => a ** b],
  ['&&', logical(false)],
  ['||', logical(true)],
  ['!', test((a) => a === 0)],
  ['?', (condition, yes, no) => (Number.isNaN(condition) ? NaN : condition !== 0 ? yes : no)],
]);

const FROM_MATH = [
  ...['abs', 'sign', 'sqrt', 'cbrt', 'pow', 'exp', 'log', 'log10', 'log2', 'min', 'max', 'hypot'],
  ...['floor', 'ceil', 'round', 'sin', 'cos', 'tan', 'asin', 'acos', 'atan', 'atan2'],
  ...['sinh', 'cosh', 'tanh'],
] as const;

/** Each takes as many values as its `length` says, except those in `ANY_COUNT`. */
export const FUNCTIONS = new Map<string, Operation>([
  ...FROM_MATH.map((name) => [name, Math[name]] as const),
  ['ln', Math.log],
]);
export const ANY_COUNT = ['min', 'max', 'hypot'];

export const CONSTANTS = new Map([
  ['pi', Math.PI],
  ['e', Math.E],
]);
