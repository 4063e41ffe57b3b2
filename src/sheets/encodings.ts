// The text of a saved spreadsheet, which does not say how it is encoded.
import { decodeText } from '../text/decode';

/** The upper halves of the DOS pages that TextDecoder lacks. */
const DOS_PAGES = new Map([
  [
    'cp850',
    'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u00ad±‗¾¶§÷¸°¨·¹³²■\u00a0',
  ],
  [
    'cp437',
    'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0',
  ],
]);

/** UTF-8 with a stray byte, then what spreadsheets write on Windows, DOS and old Macs. */
const CODE_PAGES = [
  'utf-8',
  ...[1252, 1250, 1251, 1253, 1254, 1257, 1255, 1256, 874].map((n) => `windows-${n}`),
  ...DOS_PAGES.keys(),
  ...['ibm866', 'macintosh', 'shift_jis', 'gbk', 'big5', 'euc-kr'],
];
/** Enough to hold the header, and each label in all likelihood. */
const SAMPLE_BYTES = 200_000;

function decode(bytes: Uint8Array, page: string): string {
  const upper = DOS_PAGES.get(page);
  if (upper !== undefined) {
    const units = Uint16Array.from(bytes, (n) => (n < 128 ? n : upper.charCodeAt(n - 128)));
    return new TextDecoder('utf-16le').decode(units);
  }
  // Unless it streams, some versions of Node read windows-1252 as Latin-1, which has no €.
  const decoder = new TextDecoder(page);
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

/** In the code page that spells most of the words. A wrong one can only fail to match a name. */
function decodeLegacy(bytes: Uint8Array, words: readonly string[]): string {
  const fold = (text: string): string => text.normalize('NFKC').toLowerCase();
  const telling = words.filter((word) => /\P{ASCII}/u.test(word)).map(fold);
  const scores = CODE_PAGES.map((page) => {
    const sample = fold(decode(bytes.subarray(0, SAMPLE_BYTES), page));
    return telling.filter((word) => sample.includes(word)).length;
  });
  const most = Math.max(...scores);
  return decode(bytes, most > 0 ? CODE_PAGES[scores.indexOf(most)] : 'windows-1252');
}

/** `words` are the names, labels and units that the file is expected to hold. */
export function decodeSheet(bytes: Uint8Array, words: readonly string[]): string {
  const [first, second] = bytes;
  if (first === 0 || second === 0 || (first >= 0xfe && second >= 0xfe)) return decodeText(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return decodeLegacy(bytes, words);
  }
}
