// The text of a saved spreadsheet, which does not say how it is encoded.
import { isUtf8 } from 'node:buffer';
import { EvopError } from '../problem/errors';
import { decodeText } from '../text/decode';
import { readBytes } from '../node/text/files';

const MOST_BYTES = 256_000_000;

/** UTF-8 with a stray byte, then what spreadsheets write on Windows, DOS and old Macs. */
const CODE_PAGES = [
  'utf8',
  ...[1252, 1250, 1251, 1253, 1254, 1257, 1255, 1256, 874, 850, 437, 866].map((n) => `cp${n}`),
  ...['macintosh', 'shiftjis', 'gbk', 'big5', 'euckr'],
];
/** Enough to hold the header, and each label in all likelihood. */
const SAMPLE_BYTES = 200_000;

const WORKBOOK = /^(?:504b0304|d0cf11e0)/;

/** In the code page that spells most of the words. A wrong one can only fail to match a name. */
function decodeLegacy(bytes: Buffer, words: readonly string[]): string {
  const { decode } = require('iconv-lite') as typeof import('iconv-lite');
  const fold = (text: string): string => text.normalize('NFKC').toLowerCase();
  const telling = words.filter((word) => /\P{ASCII}/u.test(word)).map(fold);
  const scores = CODE_PAGES.map((page) => {
    const sample = fold(decode(bytes.subarray(0, SAMPLE_BYTES), page));
    return telling.filter((word) => sample.includes(word)).length;
  });
  const most = Math.max(...scores);
  return decode(bytes, most > 0 ? CODE_PAGES[scores.indexOf(most)] : 'cp1252');
}

/** `words` are the names, labels and units that the file is expected to hold. */
export function readSheetText(path: string, words: readonly string[]): string {
  const bytes = readBytes(path, MOST_BYTES);
  if (WORKBOOK.test(bytes.toString('hex', 0, 4)))
    throw new EvopError('invalid-file', path, 'is a workbook. Save its sheet as CSV.');
  const isWide = /^(?:fffe|feff|00|..00)/.test(bytes.toString('hex', 0, 2));
  return isWide || isUtf8(bytes) ? decodeText(bytes) : decodeLegacy(bytes, words);
}
