import { COLOURS } from '../charts/scatter';

export const STYLE = `
body { font: 15px/1.45 system-ui, sans-serif; color: #1c2430; background: white; max-width: 980px; margin: 28px auto; padding: 0 16px; }
h1 { font-size: 26px; margin: 0 0 4px; }
h2 { font-size: 18px; margin: 32px 0 8px; padding-bottom: 4px; border-bottom: 1px solid #d9dee4; break-after: avoid; }
h3 { font-size: 15px; margin: 18px 0 4px; }
h1, h3, p, li, figcaption, pre, dt { overflow-wrap: anywhere; }
p, ul { margin: 6px 0; }
ul { padding-left: 20px; }
summary { cursor: pointer; margin: 14px 0 8px; font-weight: 600; }
pre { margin: 0 0 10px; padding: 6px 10px; background: #f2f5f8; white-space: pre-wrap; font-size: 13px; }
.quiet, th, dt, small { color: #5a6572; font-size: 13px; font-weight: normal; }
dl { display: flex; flex-wrap: wrap; gap: 10px; margin: 16px 0; }
dl div { flex: 1 1 auto; background: #f2f5f8; border-radius: 6px; padding: 10px 14px; }
dd { margin: 0; font-size: 22px; font-weight: 600; }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; }
th, td { text-align: left; padding: 5px 14px 5px 0; border-bottom: 1px solid #eceff2; vertical-align: top; }
.plain { table-layout: fixed; margin-bottom: 14px; }
.plain td, .plain th { overflow-wrap: anywhere; }
.active { color: #9a4a00; font-weight: 600; }
.bar { height: 12px; margin-top: 5px; border-radius: 2px; background: ${COLOURS.feasible}; }
.sortable { overflow: auto; max-height: 440px; border: 1px solid #d9dee4; border-radius: 6px; font-size: 13px; }
.sortable th, .sortable td { padding: 4px 10px; text-align: right; white-space: nowrap; }
.sortable .left { text-align: left; }
.sortable th { position: sticky; top: 0; background: #f2f5f8; }
.sortable button { all: unset; font-weight: 600; }
.sortable button:focus-visible { outline: 2px solid ${COLOURS.front}; }
.scripted .sortable th { cursor: pointer; }
[aria-sort=ascending]::after { content: ' ▲'; }
[aria-sort=descending]::after { content: ' ▼'; }
.sortable tbody tr:hover, tr.lit { background: #fff6d6; }
body:not(.scripted) .if-scripted, .narrow { display: none; }
.grid { display: grid; gap: 14px 20px; grid-template-columns: repeat(var(--columns), minmax(0, 1fr)); }
figure { margin: 0; break-inside: avoid; }
figcaption { font-weight: 600; font-size: 14px; }
.chart svg { display: block; width: 100%; height: auto; }
.importance + .importance { margin-top: 18px; }
.apart { margin-top: 24px; }
.star { font-weight: 700; }
.importance td:last-child, .importance th:last-child { width: 3em; text-align: right; padding-right: 0; }
.across { text-align: center; }
.key { margin-right: 14px; white-space: nowrap; }
svg .lit { stroke: #d6249f; stroke-width: 3.5; stroke-opacity: 1; }
#tip { position: fixed; pointer-events: none; display: grid; grid-template-columns: auto auto; gap: 0 12px; max-width: min(340px, 88vw); padding: 8px 10px; border-radius: 6px; background: #1c2430ee; color: white; font-size: 12px; overflow-wrap: anywhere; }
#tip[hidden] { display: none; }
#live { float: right; padding: 2px 10px; border-radius: 12px; background: #dff3e8; color: #17603f; font-size: 13px; }
#live.lost { background: #fde7e7; color: ${COLOURS.failed}; }
${Object.entries(COLOURS)
  .map(([name, colour]) => `.${name} { color: ${colour}; }`)
  .join('\n')}
@media (max-width: 860px) { .grid { grid-template-columns: repeat(min(var(--columns), 2), minmax(0, 1fr)); } }
@media (max-width: 600px) {
  .grid { grid-template-columns: minmax(0, 1fr); }
  .wide { display: none; }
  .narrow { display: block; }
  .plain { font-size: 14px; }
  :not(.importance) > .plain tr { display: grid; grid-template-columns: 1fr 1fr; gap: 0 10px; padding: 5px 0; border-bottom: 1px solid #eceff2; }
  :not(.importance) > .plain :is(td, th) { padding: 0; border: 0; }
  .plain td:nth-child(n + 3) { font-size: 13px; color: #5a6572; }
  .plain :is(td, th):last-child { grid-column: 2; }
  dd { font-size: 19px; }
}
@media print { .sortable { max-height: none; } #live, #tip { display: none; } }
`;
