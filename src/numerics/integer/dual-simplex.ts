// The point of a polytope that is nearest to the origin in a weighted 1-norm, by the dual simplex
// method. The basis is kept between solves, so a change of one bound costs a few pivots.
import { zeros, type Vector } from '../algebra/vector';

/** `min ≤ coefficients · z ≤ max` */
export interface Row {
  coefficients: Vector;
  min: number;
  max: number;
}

/** A count of multiplications, which whoever shares it uses up. */
export interface Work {
  left: number;
}

/** For rows whose largest coefficient is 1. */
const LEAST_PIVOT = 1e-10;
const FEASIBILITY = 1e-9;
/** The tableau is built anew after this many pivots for each row, before rounding piles up. */
const PIVOTS_A_ROW = 50;

/** The columns are each variable's positive part, then its negative part, then each row's sum. */
export class DualSimplex {
  private tableau: number[][] = [];
  private reducedCosts: number[] = [];
  private basis: number[] = [];
  private isHigh: boolean[] = [];
  private pivots = Infinity;

  constructor(
    private readonly rows: readonly Row[],
    private readonly costs: Vector,
    private readonly work: Work,
  ) {}

  private reset(): void {
    const { rows, costs } = this;
    const size = costs.length;
    const width = 2 * size + rows.length;
    this.tableau = rows.map(({ coefficients }, r) => {
      const row = zeros(width);
      for (let j = 0; j < size; j++) {
        row[j] = -coefficients[j];
        row[size + j] = coefficients[j];
      }
      row[2 * size + r] = 1;
      return row;
    });
    this.reducedCosts = costs.concat(costs, zeros(rows.length));
    this.basis = rows.map((_, r) => 2 * size + r);
    this.isHigh = Array<boolean>(width).fill(false);
    this.pivots = 0;
  }

  /** Every column's value: a bound, or for a basic one what its row makes it. */
  private valuesWithin(low: Vector, high: Vector): number[] {
    const { tableau, basis, isHigh } = this;
    const values = zeros(low.length);
    const used: number[] = [];
    for (let j = 0; j < low.length; j++) values[j] = isHigh[j] ? high[j] : low[j];
    for (const column of basis) values[column] = 0;
    for (let j = 0; j < low.length; j++) if (values[j] !== 0) used.push(j);
    for (let r = 0; r < basis.length; r++) {
      let sum = 0;
      for (const j of used) sum -= tableau[r][j] * values[j];
      values[basis[r]] = sum;
    }
    return values;
  }

  /** The column that moves row `r`'s basic value in `direction` at the least cost, or −1. */
  private entering(r: number, direction: number, low: Vector, high: Vector): number {
    const row = this.tableau[r];
    let [best, least] = [-1, Infinity];
    for (let j = 0; j < row.length; j++) {
      const rate = this.isHigh[j] ? direction * row[j] : -direction * row[j];
      if (rate < LEAST_PIVOT || low[j] === high[j] || j === this.basis[r]) continue;
      // Among costs that are as good as equal, the largest pivot is the safest.
      const ratio = (Math.abs(this.reducedCosts[j]) + FEASIBILITY) / rate;
      if (ratio >= least) continue;
      best = j;
      least = ratio;
    }
    return best;
  }

  private pivot(r: number, column: number): void {
    const row = this.tableau[r];
    const pivot = row[column];
    for (let j = 0; j < row.length; j++) row[j] /= pivot;
    for (const other of [...this.tableau, this.reducedCosts]) {
      const factor = other[column];
      if (other === row || factor === 0) continue;
      for (let j = 0; j < row.length; j++) other[j] -= factor * row[j];
    }
    this.basis[r] = column;
    this.pivots++;
  }

  /** The nearest point within these bounds. Null if there is none, or if the work has run out. */
  solve(lower: Vector, upper: Vector): number[] | null {
    const { rows, work } = this;
    const size = lower.length;
    if (this.pivots > PIVOTS_A_ROW * rows.length) this.reset();
    const [low, high] = [zeros(2 * size + rows.length), zeros(2 * size + rows.length)];
    for (let j = 0; j < size; j++) {
      low[j] = Math.max(0, lower[j]);
      high[j] = Math.max(0, upper[j]);
      low[size + j] = Math.max(0, -upper[j]);
      high[size + j] = Math.max(0, -lower[j]);
    }
    // The cost of a column that was fixed may have changed its sign meanwhile.
    for (let j = 0; j < 2 * size; j++) this.isHigh[j] = this.reducedCosts[j] < -1e-6;
    rows.forEach(({ min, max }, r) => {
      low[2 * size + r] = min;
      high[2 * size + r] = max;
    });
    while ((work.left -= (rows.length + 8) * low.length) > 0) {
      const values = this.valuesWithin(low, high);
      let [leaving, worst] = [-1, 0];
      this.basis.forEach((j, r) => {
        const excess = Math.max(low[j] - values[j], values[j] - high[j]);
        if (excess > Math.max(worst, FEASIBILITY + 1e-12 * Math.abs(values[j])))
          [leaving, worst] = [r, excess];
      });
      if (leaving < 0) return lower.map((_, j) => values[j] - values[size + j]);
      const column = this.basis[leaving];
      const isTooHigh = values[column] > high[column];
      const entering = this.entering(leaving, isTooHigh ? -1 : 1, low, high);
      if (entering < 0) return null;
      this.isHigh[column] = isTooHigh;
      this.pivot(leaving, entering);
    }
    return null;
  }
}
