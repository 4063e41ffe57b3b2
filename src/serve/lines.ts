const NEWLINE = 10;

/** A stream's lines. One of more than `mostBytes` is not held, and comes as null. */
export async function* linesOf(
  input: AsyncIterable<Buffer>,
  mostBytes: number,
): AsyncGenerator<string | null> {
  let [pieces, size] = [[] as Buffer[], 0];
  const hold = (piece: Buffer): void => {
    size += piece.length;
    if (size <= mostBytes) pieces.push(piece);
  };
  const take = (): string | null => {
    const line = size > mostBytes ? null : Buffer.concat(pieces).toString();
    [pieces, size] = [[], 0];
    return line;
  };
  for await (const chunk of input) {
    let start = 0;
    for (let end; (end = chunk.indexOf(NEWLINE, start)) >= 0; start = end + 1) {
      hold(chunk.subarray(start, end));
      yield take();
    }
    if (start < chunk.length) hold(chunk.subarray(start));
  }
  if (size > 0) yield take();
}
