// With several objectives, the feasible points that no other beats in all of them.
import * as z from 'zod/mini';
import { indexOfLeast, type Vector } from '../../../numerics/algebra/vector';
import { numbers } from '../../schemas';
import { outcomeSchema, type Outcome, type Setting } from '../../trial';

export const frontSchema = z.object({
  members: z.array(outcomeSchema),
  /**
   * Once the front has outgrown its bound, the size of a grid's cells along each objective. It then
   * keeps one point for each cell that no other cell beats (Laumanns, Thiele, Deb and Zitzler),
   * so that no point that it dropped can beat one that it takes in later.
   */
  cells: z.nullable(numbers),
});
export type Front = z.infer<typeof frontSchema>;

const MOST_MEMBERS = 500;

export const partsOf = ({ parts }: Outcome): Vector => parts as Vector;

export function isNoWorse(a: Vector, b: Vector): boolean {
  for (let k = 0; k < a.length; k++) if (a[k] > b[k]) return false;
  return true;
}

/** Whether `a` makes `b` needless: by its values, or on a grid by its cell. */
function covers(a: Vector, b: Vector, cells: Vector | null): boolean {
  if (cells === null) return isNoWorse(a, b);
  let isSameCell = true;
  for (let k = 0; k < a.length; k++) {
    const ahead = Math.floor(b[k] / cells[k]) - Math.floor(a[k] / cells[k]);
    if (ahead < 0) return false;
    isSameCell &&= !(ahead > 0);
  }
  return !isSameCell || !isNoWorse(b, a) || isNoWorse(a, b);
}

function admit<Item>(
  members: Item[],
  point: Item,
  cells: Vector | null,
  valuesOf: (item: Item) => Vector,
): Item[] {
  const own = valuesOf(point);
  if (members.some((member) => covers(valuesOf(member), own, cells))) return members;
  return [...members.filter((member) => !covers(own, valuesOf(member), cells)), point];
}

/** Powers of two, so that the cells nest: some thousands across the bulk of the members. */
function firstCells(members: readonly Outcome[]): number[] {
  return partsOf(members[0]).map((_, k) => {
    const sorted = members.map((member) => partsOf(member)[k]).sort((a, b) => a - b);
    const bulk = sorted[(3 * sorted.length) >> 2] - sorted[sorted.length >> 2];
    const wanted = Math.min(1e290, (bulk || sorted[sorted.length - 1] - sorted[0] || 1) / 2048);
    let cell = 1;
    while (cell < wanted) cell *= 2;
    while (cell > wanted && cell > 1e-290) cell /= 2;
    return cell;
  });
}

/** The front once this point is known. It is the same object if that adds nothing. */
export function frontWith({ spec }: Setting, front: Front, point: Outcome): Front {
  if (!spec.objectives || point.verdict !== 'feasible' || point.parts === null) return front;
  let { cells } = front;
  let members = admit(front.members, point, cells, partsOf);
  if (members === front.members) return front;
  while (members.length > MOST_MEMBERS) {
    const grid: number[] = cells?.map((cell) => 2 * cell) ?? firstCells(members);
    members = members.reduce<Outcome[]>((kept, member) => admit(kept, member, grid, partsOf), []);
    cells = grid;
  }
  return { members, cells };
}

/** The items that no other beats in every objective. Of equal ones, the first. */
export function unbeaten<Item>(items: readonly Item[], valuesOf: (item: Item) => Vector): Item[] {
  return items.reduce<Item[]>((kept, item) => admit(kept, item, null, valuesOf), []);
}

/** Each objective's best value on the front, and how far the worst lies from it. */
export function extentOf(front: readonly Vector[]): { ideal: number[]; ranges: number[] } {
  const ideal = front[0].slice();
  const worst = ideal.slice();
  for (const parts of front) {
    parts.forEach((part, k) => {
      ideal[k] = Math.min(ideal[k], part);
      worst[k] = Math.max(worst[k], part);
    });
  }
  return { ideal, ranges: worst.map((part, k) => Math.min(1e300, part - ideal[k])) };
}

/** The place of the member nearest to the best of every objective, with each measured in its range. */
export function balancedChoice(front: readonly Vector[]): number {
  const { ideal, ranges } = extentOf(front);
  const distance = (parts: Vector): number =>
    parts.reduce((total, part, k) => {
      const share = (part - ideal[k]) / ranges[k] || 0;
      return total + share * share;
    }, 0);
  return indexOfLeast(front.map(distance));
}
