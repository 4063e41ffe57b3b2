// What a journal says to the study, beside what it says to the machine.
import type { Evaluation } from '../machine/protocol';
import type { Formulas } from '../problem/outputs';
import { decodeEvaluation } from '../record/evaluation-json';
import { JournalReader } from '../record/journal-reader';
import { eachLine, type JournalStore } from '../record/table/rows';

export interface Remarks {
  formulas?: Formulas;
  screened: Map<number, Evaluation>;
}

const REMARK = /^\{\s*"(?:code|screened)"/;
const REVISION = /^\{\s*"revise"/;

export async function remarksIn(store: JournalStore): Promise<Remarks> {
  const [reader, remarks]: [JournalReader, Remarks] = [
    new JournalReader(),
    { screened: new Map() },
  ];
  await eachLine(store, (text) => {
    if (reader.number > 0 && !REMARK.test(text)) {
      if (REVISION.test(text)) remarks.screened.clear();
      return void reader.passAnswer();
    }
    const line = reader.read(text);
    if (reader.number === 1) remarks.formulas = reader.header.formulas;
    if (line && 'code' in line)
      Object.assign(remarks, { formulas: line.formulas, screened: new Map() });
    if (line && 'screened' in line)
      remarks.screened.set(
        line.screened,
        decodeEvaluation(line.screened, line.answer) as unknown as Evaluation,
      );
  });
  return remarks;
}
