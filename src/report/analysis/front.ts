type Costs = readonly number[];

/** A k-d tree, so that a front of many thousands is not compared pair by pair. */
interface Tree {
  /** The least of each cost below this node. */
  corner: Costs;
  halves: Tree[];
}

function treeOf(points: Costs[], depth: number): Tree {
  if (points.length === 1) return { corner: points[0], halves: [] };
  const axis = depth % points[0].length;
  points.sort((a, b) => a[axis] - b[axis]);
  const middle = points.length >> 1;
  const halves = [points.slice(0, middle), points.slice(middle)].map((half) =>
    treeOf(half, depth + 1),
  );
  return { corner: halves[0].corner.map((cost, k) => Math.min(cost, halves[1].corner[k])), halves };
}

function beats({ corner, halves }: Tree, costs: Costs): boolean {
  const dominates =
    corner.every((cost, k) => cost <= costs[k]) && corner.some((cost, k) => cost < costs[k]);
  return dominates && (halves.length === 0 || halves.some((half) => beats(half, costs)));
}

/** The items that no other equals in every cost and beats in one, in their order. */
export function nonDominated<Item>(items: readonly Item[], costsOf: (item: Item) => Costs): Item[] {
  if (items.length === 0) return [];
  const costs = items.map(costsOf);
  const tree = treeOf([...costs], 0);
  return items.filter((_, i) => !beats(tree, costs[i]));
}

/** The non-dominated items of a stream. It holds about twice as many as there are. */
export class Front<Item> {
  private candidates: Item[] = [];
  private sifted = 0;

  constructor(private readonly costsOf: (item: Item) => Costs) {}

  add(item: Item): void {
    if (this.candidates.push(item) > 2 * this.sifted + 1000) this.items();
  }

  items(): readonly Item[] {
    if (this.candidates.length > this.sifted)
      this.candidates = nonDominated(this.candidates, this.costsOf);
    this.sifted = this.candidates.length;
    return this.candidates;
  }
}
