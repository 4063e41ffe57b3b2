import { COLOURS } from './charts';

export const STYLE = `
body { font: 15px/1.45 system-ui, sans-serif; color: #1c2430; background: white; max-width: 980px; margin: 28px auto; padding: 0 20px; }
h1 { font-size: 26px; margin: 0 0 4px; overflow-wrap: anywhere; }
h2 { font-size: 18px; margin: 30px 0 8px; padding-bottom: 4px; border-bottom: 1px solid #d9dee4; }
p { margin: 6px 0; overflow-wrap: anywhere; }
svg { max-width: 100%; height: auto; }
.quiet, th, dt { color: #5a6572; font-size: 13px; font-weight: normal; }
dl { display: flex; flex-wrap: wrap; gap: 12px; margin: 16px 0; }
dl div { flex: 1; background: #f2f5f8; border-radius: 6px; padding: 10px 14px; white-space: nowrap; }
dd { margin: 0; font-size: 22px; font-weight: 600; }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; }
th, td { text-align: left; padding: 5px 16px 5px 0; border-bottom: 1px solid #eceff2; vertical-align: top; overflow-wrap: anywhere; }
table.limits { table-layout: fixed; margin-bottom: 14px; }
.active { color: #9a4a00; font-weight: 600; }
pre { margin: 0; white-space: pre-wrap; font-size: 13px; }
.grid { display: flex; flex-wrap: wrap; gap: 8px 20px; }
figure { margin: 0; break-inside: avoid; max-width: 480px; }
figcaption { font-weight: 600; overflow-wrap: anywhere; }
.key { margin-right: 14px; white-space: nowrap; }
${Object.entries(COLOURS)
  .map(([name, colour]) => `.${name} { color: ${colour}; }`)
  .join('\n')}
`;
