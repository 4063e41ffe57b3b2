// read-excel-file gives 0.41 for a cell that shows 41%, a blank for #DIV/0! or for a formula that was
// never computed, and hidden sheets like any other. So a workbook is first made to say what it shows.
import { DOUBTFUL } from '../text/number-text';
import { refuseAt } from './refusal';
import { MOST_CELLS } from './table';

const MOST_UNPACKED_BYTES = 256_000_000;
const BUILT_IN_PERCENTS = ['9', '10', '67', '68'];

/** Each element of this name, in any namespace, with its attributes and its content. */
const elements = (name: string): RegExp =>
  new RegExp(
    `<((?:\\w+:)?)${name}(\\s(?:[^>"'/]|"[^"]*"|'[^']*')*)?(?:/>|>([^]*?)</\\1${name}>)`,
    'g',
  );

const attribute = (attributes: string | undefined, name: string): string | undefined =>
  new RegExp(`\\s${name}\\s*=\\s*(["'])(.*?)\\1`).exec(attributes ?? '')?.[2];

/** For each style, whether it shows a hundred times the value. A quoted % is only a sign. */
function percentStyles(styles: string): boolean[] {
  const formats = new Map(BUILT_IN_PERCENTS.map((id) => [id, '%']));
  const [list] = styles.matchAll(elements('numFmts'));
  for (const [, , given] of (list?.[3] ?? '').matchAll(elements('numFmt')))
    formats.set(attribute(given, 'numFmtId') ?? '', attribute(given, 'formatCode') ?? '');
  const [used] = styles.matchAll(elements('cellXfs'));
  return [...(used?.[3] ?? '').matchAll(elements('xf'))].map(([, , given]) =>
    (formats.get(attribute(given, 'numFmtId') ?? '') ?? '')
      .replace(/&quot;.*?&quot;|".*?"|[\\_*].|\[.*?\]/g, '')
      .includes('%'),
  );
}

function asPercent(share: number): string {
  const text = String(Number((share * 100).toPrecision(15)));
  return `${text}${DOUBTFUL.test(text) ? '0' : ''}%`;
}

function sheetAsShown(path: string, xml: string, isPercent: readonly boolean[]): string {
  let [rows, columns] = [0, 0];
  return xml.replace(elements('c'), (cell, prefix: string, given?: string, content?: string) => {
    if (!content) return cell;
    const place = attribute(given, 'r') ?? '';
    const [, letters = '', row = '0'] = /^([A-Z]+)(\d+)$/.exec(place) ?? [];
    rows = Math.max(rows, Number(row));
    columns = Math.max(
      columns,
      [...letters].reduce((n, each) => 26 * n + each.charCodeAt(0) - 64, 0),
    );
    // The library fills in the whole rectangle.
    if (rows * columns > MOST_CELLS / 10)
      refuseAt(
        { path },
        `has cells as far out as ${place}. Clear those, or save its sheet as CSV.`,
      );
    const type = attribute(given, 't') ?? 'n';
    const value = /<(?:\w+:)?v(?:\s[^>/]*)?>([^<]*)</.exec(content)?.[1];
    const asText = (text: string): string =>
      `<${prefix}c r="${place}" t="str"><${prefix}v>${text}</${prefix}v></${prefix}c>`;
    if (type === 'e') return asText(value ?? '#VALUE!');
    if (type !== 'n') return cell;
    if (!value)
      return /<(?:\w+:)?f[\s>/]/.test(content) ? asText('a formula that was never computed') : cell;
    return isPercent[Number(attribute(given, 's') ?? 0)] ? asText(asPercent(Number(value))) : cell;
  });
}

const withoutHiddenSheets = (xml: string): string =>
  xml.replace(elements('sheet'), (sheet, _, given?: string) =>
    /hidden/i.test(attribute(given, 'state') ?? '') ? '' : sheet,
  );

/** The same workbook, with those cells as text and without those sheets. */
export function prepared(path: string, bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  const { unzipSync, zipSync, strFromU8, strToU8 } = require('fflate') as typeof import('fflate');
  let total = 0;
  const files = unzipSync(bytes, {
    filter: ({ name, originalSize }) => {
      if (!/\.(?:xml|rels)$/.test(name)) return false;
      if ((total += originalSize) <= MOST_UNPACKED_BYTES) return true;
      refuseAt(
        { path },
        `unpacks to more than ${MOST_UNPACKED_BYTES} bytes. Save its sheet as CSV.`,
      );
    },
  });
  if (!files['xl/workbook.xml']) {
    const kind = files['content.xml'] ? 'is an OpenDocument file' : 'is no .xlsx workbook';
    refuseAt({ path }, `${kind}. Save it as .xlsx, or save its sheet as CSV.`);
  }
  const styles = Object.keys(files).find((name) => /styles\d*\.xml$/.test(name));
  const isPercent = styles ? percentStyles(strFromU8(files[styles])) : [];
  for (const [name, file] of Object.entries(files)) {
    const xml = strFromU8(file);
    if (name === 'xl/workbook.xml') files[name] = strToU8(withoutHiddenSheets(xml));
    else if (/<(?:\w+:)?sheetData[\s>]/.test(xml))
      files[name] = strToU8(sheetAsShown(path, xml, isPercent));
  }
  return zipSync(files, { level: 0 });
}
