import { COLOURS } from '../report/charts/scatter';
import { STYLE } from '../report/page/style';

const ACCENT = '#1d5fae';

/** The report's, and that of the forms. Whatever is pressed is large enough for a finger. */
export const PAGE_STYLE = `${STYLE}
header { display: flex; flex-wrap: wrap; gap: 4px 16px; justify-content: space-between; align-items: center; }
.part { margin-top: 44px; font-size: 22px; }
.actions { display: flex; flex-wrap: wrap; gap: 8px; margin: 12px 0; }
button, .button, input, select, textarea { font: inherit; color: inherit; box-sizing: border-box; }
button, .button { display: inline-flex; align-items: center; min-height: 40px; padding: 0 14px; border: 1px solid #8b95a1; border-radius: 6px; background: white; cursor: pointer; }
button:hover, .button:hover { background: #f2f5f8; }
button.main { background: ${ACCENT}; border-color: ${ACCENT}; color: white; font-weight: 600; }
button.due { border-color: #9a4a00; color: #9a4a00; font-weight: 600; }
button.light { border-color: transparent; background: none; color: ${ACCENT}; padding: 0 8px; }
button.light:hover, button[aria-pressed=true] { background: #e6eef8; }
:focus-visible, .button:focus-within { outline: 2px solid ${ACCENT}; outline-offset: 1px; }
.unseen { position: absolute; opacity: 0; width: 1px; height: 1px; }
input, select, textarea { min-height: 40px; padding: 4px 8px; border: 1px solid #8b95a1; border-radius: 6px; background: white; font-size: 16px; }
:disabled { background: #f2f5f8; border-color: #d9dee4; }
[aria-invalid] { border-color: ${COLOURS.failed}; outline-color: ${COLOURS.failed}; }
.mistake { flex-basis: 100%; margin: 6px 0; padding: 6px 10px; border-radius: 6px; background: #fde7e7; color: #8f1d1d; white-space: pre-wrap; }
fieldset { margin: 22px 0; padding: 0; border: 0; min-width: 0; }
legend { width: 100%; padding: 0 0 4px; border-bottom: 1px solid #d9dee4; font-size: 18px; font-weight: 700; }
.entry { display: flex; flex-wrap: wrap; gap: 6px 10px; align-items: flex-start; margin: 10px 0 14px; }
.card { padding: 8px 12px 12px; margin: 8px 0; border-radius: 8px; background: #f6f8fa; }
.entry > button { margin-top: 19px; }
.field { width: 164px; }
.field.short { width: 80px; }
.card .field:not(.short, .long, .wrong) { width: 140px; }
.field.long { width: 410px; max-width: 100%; }
.field label, .cells { display: block; color: #5a6572; font-size: 13px; line-height: 19px; }
.field label { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
.field :is(input, select), textarea { width: 100%; color: #1c2430; }
.field.wrong { width: 230px; }
.field .mistake { font-size: 13px; }
.cells { margin: 8px 0; }
.tick { display: flex; gap: 10px; align-items: center; min-height: 40px; }
.tick input { min-height: 0; width: 20px; height: 20px; flex: none; }
.best { margin: 18px 0; padding: 14px 18px; border-radius: 8px; background: #eaf5ee; }
.best h2 { margin: 0; padding: 0; border: 0; color: #17603f; font-size: 14px; }
.best .settings { font-size: 20px; font-weight: 600; }
.notes { position: fixed; inset: auto 16px 0; max-width: 980px; margin: auto; z-index: 1; }
html { scroll-padding-bottom: 30vh; }
main { padding-bottom: 30vh; }
.notes > div { position: relative; max-height: 30vh; overflow: auto; margin: 10px 0; padding: 6px 80px 6px 14px; border: 1px solid #b9cfea; border-radius: 8px; background: #eef4fc; box-shadow: 0 2px 12px #1c243040; }
.notes button { position: absolute; top: 2px; right: 4px; }
.scroll { overflow-x: auto; padding: 2px; margin: -2px; }
.entries :is(th, td) { vertical-align: middle; padding: 4px 12px 4px 0; }
.entries tbody th { font-size: 15px; }
.entries td input, .entries td select { width: 100%; min-width: 70px; max-width: 150px; }
.entries .field input { max-width: none; }
.entries .tools { text-align: right; white-space: nowrap; padding-right: 0; }
.entries .status { color: #5a6572; font-size: 13px; overflow-wrap: break-word; max-width: 16em; }
.entries .status:is(.failed, .infeasible) { color: #8f1d1d; }
.gone td:not(.tools) { color: #69737f; }
.shelf { list-style: none; padding: 0; }
.shelf li { display: flex; flex-wrap: wrap; gap: 0 12px; align-items: center; border-bottom: 1px solid #eceff2; }
.shelf .name { flex: 1; font-weight: 600; text-align: left; overflow-wrap: anywhere; }
@media (max-width: 640px) {
  .entries thead { display: none; }
  .entries tr { display: flex; flex-wrap: wrap; gap: 4px 16px; padding: 8px 0; border-bottom: 1px solid #d9dee4; }
  .entries :is(th, td) { padding: 0; border: 0; }
  .entries tbody th, .entries .tools, .remark td { flex-basis: 100%; text-align: left; }
  .entries tbody th::before { content: 'Trial '; }
  .entries td[data-label]::before { content: attr(data-label); display: block; color: #5a6572; font-size: 13px; }
}
`;
