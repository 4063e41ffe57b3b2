// A start of round numbers fits any field. The search's values have 17 digits, and a solver that reads
// only so many characters may take 7.123456789012345e-10 for 7.123456789012345e-1, without a word.
import { breaksLinear } from '../../problem/linear';
import { numbersIn } from '../../problem/outputs';
import { outerBox, snap } from '../../problem/variables/domain';
import { Solver, type Solvable } from '../programs/solver';
import type { Checked } from './trial';

const NUDGE = Math.PI * 1e-13;
const SHORT_DIGITS = 10;
/** No output changes by this share for the sake of such a nudge. Below the floor, it may be round-off. */
const JUMP = { share: 0.01, floor: 1e-9 };

/** Nearly the same number, with all its digits if it has few, and with few if it has many. */
function respelt(value: number, direction: number): number {
  const short = Number(value.toPrecision(SHORT_DIGITS));
  if (short !== value) return short;
  const near = Array.from(
    { length: 20 },
    (_, k) => value + direction * (Math.abs(value) || 1) * NUDGE * (1 + k / 7),
  );
  return near.reduce((longest, each) =>
    String(each).length > String(longest).length ? each : longest,
  );
}

/** The point with each value respelt that a deck gets unformatted, as far as a run could propose that. */
function twinOf(problem: Solvable, x: readonly number[]): number[] {
  const [{ spec }, solver] = [problem, new Solver(problem)];
  const box = outerBox(spec.variables);
  const isAllowed = (point: number[], i: number): boolean =>
    snap(spec.variables, box, point)[i] === point[i] &&
    !breaksLinear(spec, point) &&
    solver.ruledOutBy(point) === undefined;
  return solver
    .unformattedVariables()
    .reduce(
      (twin, i) =>
        [1, -1]
          .map((direction) => twin.with(i, respelt(x[i], direction)))
          .find((point) => isAllowed(point, i)) ?? twin,
      [...x],
    );
}

/** The outputs that differ by more than a nudge explains, each with its two values. */
function jumpsBetween(one: Checked, other: Checked): Map<string, string> {
  const jumps = new Map<string, string>();
  one.programs.forEach(({ outputs }, p) => {
    for (const [name, output] of Object.entries(outputs)) {
      const others = numbersIn(other.programs[p]?.outputs[name] ?? output);
      const values = numbersIn(output);
      const k = values.findIndex(
        (value, i) => Math.abs(value - others[i]) > JUMP.share * Math.abs(value) + JUMP.floor,
      );
      if (k >= 0) jumps.set(name, `${name} is ${others[k]}, not ${values[k]}`);
    }
  });
  return jumps;
}

/** Tries the twin of a point that went well. Undefined if no value's length can matter. */
export async function tryAllDigits(
  problem: Solvable,
  first: Checked,
  tryAt: (x: number[]) => Promise<Checked>,
): Promise<Checked['digits']> {
  const twin = twinOf(problem, first.x);
  const moved = problem.spec.variables.flatMap(({ name }, i) =>
    twin[i] === first.x[i] ? [] : { name, value: twin[i] },
  );
  if (first.error !== null || first.programs.length === 0 || moved.length === 0) return undefined;
  const names = moved.map(({ name }) => name);
  const second = await tryAt(twin);
  const jumps = jumpsBetween(first, second);
  // What differs at the very same point is noise.
  if (second.error === null && jumps.size > 0)
    for (const name of jumpsBetween(first, await tryAt(first.x)).keys()) jumps.delete(name);
  if (second.error === null && jumps.size === 0) return { names, fault: null };
  const at = moved.map(({ name, value }) => `${name} = ${value}`).join(', ');
  const effect =
    second.error === null
      ? `${[...jumps.values()].join(', and ')}.`
      : `the point fails: ${second.error}`;
  const fix = `The program seems to misread long numbers. Give each placeholder the width of its field, as in {{${names[0]}:16}}.`;
  return { names, fault: `With ${at}, ${effect}\n${fix}` };
}
