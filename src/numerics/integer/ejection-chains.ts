// Ejection chains: one change, and then others that each mend a limit that the chain has broken.
// Under a fixed sum that is a swap, and in an assignment a cycle.
import type { Vector } from '../algebra/vector';

/** A change of one variable, and its cost. */
export interface Link {
  axis: number;
  cost: number;
}

/** A margin that must stay at or above 0, and what each link adds to it. */
export interface Margin {
  value: number;
  changes: Vector;
}

const LONGEST = 6;
/** How many links are tried after each first one. */
const MOST_TRIES = 200;

/** Calls `visit` with each chain that keeps the margins, as indices of links, and with its cost. */
export function forEachChain(
  links: readonly Link[],
  margins: readonly Margin[],
  visit: (chain: Vector, cost: number) => void,
): void {
  const order = links.map((_, k) => k).sort((a, b) => links[a].cost - links[b].cost || a - b);
  const menders = margins.map(({ changes }) => order.filter((k) => changes[k] > 0));
  const touched = links.map((): number[] => []);
  margins.forEach(({ changes }, m) => {
    for (let k = 0; k < links.length; k++) if (changes[k] < 0) touched[k].push(m);
  });
  const chain: number[] = [];
  const isTaken: boolean[] = [];
  const brokenMargin = (): number => {
    for (const k of chain) {
      for (const m of touched[k]) {
        let { value } = margins[m];
        for (const each of chain) value += margins[m].changes[each];
        if (value < 0) return m;
      }
    }
    return -1;
  };
  let tries = 0;
  const extend = (k: number, before: number): void => {
    const { axis, cost } = links[k];
    if (isTaken[axis]) return;
    tries--;
    chain.push(k);
    isTaken[axis] = true;
    const broken = brokenMargin();
    if (broken < 0) visit(chain, before + cost);
    else if (chain.length < LONGEST)
      for (let t = 0; t < menders[broken].length && tries > 0; t++)
        extend(menders[broken][t], before + cost);
    isTaken[axis] = false;
    chain.pop();
  };
  for (const k of order) {
    tries = MOST_TRIES;
    extend(k, 0);
  }
}
