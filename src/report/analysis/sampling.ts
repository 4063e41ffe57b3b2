/** A number in [0, 1) that looks random, and is always the same for the same whole number. */
export function scatter(key: number): number {
  let bits = Math.imul(key + 0x9e3779b9, 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 15), 0xc2b2ae35);
  bits = Math.imul(bits ^ (bits >>> 13), 0x27d4eb2f);
  return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
}

/** At most `most` items, evenly spaced, with the first and the last. */
export function thinned<Item>(items: readonly Item[], most: number): Item[] {
  if (items.length <= most) return [...items];
  const stride = (items.length - 1) / Math.max(1, most - 1);
  return Array.from({ length: most }, (_, i) => items[Math.round(i * stride)]);
}

/** Keeps the items of a stream that score lowest. Of equals, the earlier stay. */
export class Lowest<Item> {
  private kept: { item: Item; score: number }[] = [];
  private bar = Infinity;

  constructor(private readonly size: number) {}

  add(item: Item, score: number): void {
    if (score > this.bar) return;
    if (this.kept.push({ item, score }) >= 2 * this.size) this.trim();
  }

  private trim(): void {
    this.kept = this.kept.sort((a, b) => a.score - b.score).slice(0, this.size);
    this.bar = this.kept[this.size - 1]?.score ?? Infinity;
  }

  /** Lowest first. */
  items(): Item[] {
    this.trim();
    return this.kept.map(({ item }) => item);
  }
}
