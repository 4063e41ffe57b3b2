// Checks a formula against the problem's names, and makes it a function. No text is ever run as code.
import { quote, refuseSpec } from '../problem/errors';
import { inputsOf, type Input } from '../problem/variables/inputs';
import { indexOfLabel } from '../problem/variables/labels';
import { asKnown, suggestion } from '../problem/spelling';
import type { Label } from '../problem/types';
import type { CheckedVariable } from '../problem/variables/variable';
import { parseNumber } from '../text/number-text';
import { ANY_COUNT, COMPARISONS, CONSTANTS, FUNCTIONS, OPERATORS } from './operations';
import { parseFormula, type Tree } from './syntax';

type Compute = (x: readonly number[], valueOf: (name: string) => number) => number;

export interface Formula {
  /** The names that it reads, other than variables. */
  needs: string[];
  /** The indices of the variables that it reads. */
  variables: ReadonlySet<number>;
  at: Compute;
}

/** The names that a formula may read. A variable comes before another value of its name. */
export interface Scope {
  variables: readonly CheckedVariable[];
  values: readonly string[];
}

type Call = Extract<Tree, { kind: 'call' }>;

export function numberOfLabel(label: Label): number | undefined {
  return typeof label === 'string' ? parseNumber(label) : Number(label);
}

const isComparison = (tree: Tree): boolean => tree.kind === 'call' && COMPARISONS.has(tree.name);
const isOrdering = (tree: Tree): boolean => tree.kind === 'call' && /^[<>]/.test(tree.name);

class Compiler {
  readonly needs = new Set<string>();
  readonly variables = new Set<number>();
  private readonly inputs: Input[];
  private readonly variableNames: string[];

  constructor(
    private readonly scope: Scope,
    private readonly field: string,
  ) {
    this.inputs = inputsOf(scope.variables);
    this.variableNames = this.inputs.map(({ name }) => name);
  }

  private refuse(detail: string): never {
    refuseSpec(this.field, detail);
  }

  private input(typed: string): Input | undefined {
    const name = asKnown(typed.normalize(), this.variableNames);
    const input = this.inputs.find((each) => each.name === name);
    if (input) this.variables.add(input.index);
    return input;
  }

  private variable(variable: Input): Compute {
    const { index } = variable;
    if (variable.type !== 'categorical') return (x) => x[index];
    const numbers = variable.values.map(numberOfLabel);
    if (numbers.includes(undefined)) {
      const example = `${variable.name} == ${quote(variable.values[0])} ? 1 : 2`;
      this.refuse(`${quote(variable.name)} is a label, not a number. Compare it: ${example}`);
    }
    return (x) => numbers[x[index]] as number;
  }

  private name(typed: string): Compute {
    const input = this.input(typed);
    if (input) return this.variable(input);
    const name = asKnown(typed, this.scope.values);
    if (this.scope.values.includes(name)) {
      this.needs.add(name);
      return (_, valueOf) => valueOf(name);
    }
    const constant = CONSTANTS.get(name);
    if (constant !== undefined) return () => constant;
    const known = [...new Set([...this.variableNames, ...this.scope.values])];
    const signed = known.find((each) => each.split(/[^\p{L}\p{N}_]/u, 2)[0] === name);
    const fix = signed ? `Write \`${signed}\`, with the backticks.` : suggestion(name, known);
    this.refuse(`${quote(name)} is no variable, output or constraint. ${fix}`);
  }

  /** Whether a category has a label, if `one` names a category and `other` is a label. */
  private labelTest(one: Tree, other: Tree): Compute | null {
    const variable = one.kind === 'name' ? this.input(one.name) : undefined;
    if (variable?.type !== 'categorical') return null;
    if (other.kind === 'name' && indexOfLabel(variable, other.name) !== null)
      this.refuse(`the label ${other.name} needs quotes: ${quote(other.name)}.`);
    if (other.kind !== 'constant') return null;
    const label = indexOfLabel(variable, other.value);
    // Several labels may share a property's value.
    const { values, index } = variable;
    if (label !== null) return (x) => Number(values[x[index]] === values[label]);
    if (variable.values.map(numberOfLabel).includes(other.value as number)) return null;
    const fix = suggestion(String(other.value), variable.values.map(String));
    this.refuse(`${quote(other.value)} is no label of ${quote(variable.name)}. ${fix}`);
  }

  private call(tree: Call): Compute {
    const { name, parts } = tree;
    if (name === '==' || name === '!=') {
      const has = this.labelTest(parts[0], parts[1]) ?? this.labelTest(parts[1], parts[0]);
      if (has) return name === '==' ? has : (x, valueOf) => 1 - has(x, valueOf);
    }
    if (isOrdering(tree) && parts.some(isOrdering))
      this.refuse('comparisons cannot be chained. Write a < b && b < c.');
    const named = FUNCTIONS.get(name.toLowerCase());
    const operation = OPERATORS.get(name) ?? named;
    if (operation === undefined) {
      const fix = /^\W+$/.test(name)
        ? 'Use + - * / % ^, comparisons, && || ! and ? :.'
        : suggestion(name, [...FUNCTIONS.keys()]);
      this.refuse(`${quote(name)} is no function or operator. ${fix}`);
    }
    const takesAny = ANY_COUNT.includes(name.toLowerCase()) && parts.length > 0;
    if (named && !takesAny && parts.length !== named.length)
      this.refuse(`${name} takes ${named.length} in its brackets, not ${parts.length}.`);
    const computes = parts.map((part) => this.compile(part));
    return (x, valueOf) => operation(...computes.map((compute) => compute(x, valueOf)));
  }

  compile(tree: Tree): Compute {
    if (tree.kind === 'name') return this.name(tree.name);
    if (tree.kind === 'call') return this.call(tree);
    const { value } = tree;
    if (typeof value === 'string')
      this.refuse(`the text ${quote(value)} can only be compared with a category, by == or !=.`);
    return () => Number(value);
  }
}

export function compileFormula(text: string, scope: Scope, field: string): Formula {
  const names = [...scope.variables.map(({ name }) => name), ...scope.values];
  const tree = parseFormula(text, names, field);
  if (isComparison(tree)) {
    const fix = 'Give the quantity as the formula, and its limit as min, max or equals.';
    refuseSpec(field, `${quote(text)} is only true or false. ${fix}`);
  }
  const compiler = new Compiler(scope, field);
  const at = compiler.compile(tree);
  return { needs: [...compiler.needs], variables: compiler.variables, at };
}
