import { linesOf } from './lines';
import { answerLine, LINE_BYTES } from './rpc';
import { Service, type Surroundings } from './service';

export interface Streams {
  input: AsyncIterable<Buffer>;
  write(text: string): void;
  warn(text: string): void;
}

/** Answers each line in turn. However the input ends, the study is saved. */
export async function serveStudy(
  { input, write, warn }: Streams,
  surroundings: Surroundings,
): Promise<void> {
  const service = new Service(surroundings);
  try {
    for await (const line of linesOf(input, LINE_BYTES)) {
      const reply = await answerLine(service.methods, line, warn);
      if (reply) write(`${JSON.stringify(reply)}\n`);
    }
  } finally {
    await service.close();
  }
}
