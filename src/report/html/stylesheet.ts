import { html, type Markup } from "./markup.js";

export const STYLESHEET: Markup = html`<style>
:root { color-scheme: light dark; --page: #fff; --panel: #f6f7f9; --rule: #d8dce2; --ink: #1c2128; --faint: #5c6570;
  --redundant: #17703a; --needed: #1a5cb8; --unknown: #8a5a00; --alarm: #c0262d; --tone: var(--faint);
  --mono: ui-monospace, SFMono-Regular, Menlo, Consolas, "DejaVu Sans Mono", monospace }
@media (prefers-color-scheme: dark) { :root { --page: #14171c; --panel: #1d2128; --rule: #363c46; --ink: #e4e7eb;
  --faint: #9aa3ae; --redundant: #5fcf87; --needed: #7db2ff; --unknown: #e6b450; --alarm: #ff8085 } }
.wrong { --tone: var(--alarm) } .inactive { --tone: var(--faint) }
.redundant { --tone: var(--redundant) } .needed { --tone: var(--needed) } .unknown { --tone: var(--unknown) }
* { box-sizing: border-box; --wash: color-mix(in srgb, var(--tone) 11%, var(--page)) }
body { margin: 0 auto; padding: 2rem 1.25rem 4rem; max-width: 70rem; background: var(--page); color: var(--ink);
  font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere }
h1 { margin: 0; font-size: 1.6rem } h2 { margin: 2.2rem 0 .7rem; font-size: 1.15rem }
h3 { margin: 0; font-size: 1rem } h4 { margin: .8rem 0 .2rem; font-size: .85rem; color: var(--faint) }
p { margin: .45rem 0 } a { color: inherit } code, pre { font: 13px/1.5 var(--mono) }
pre { margin: .5rem 0; padding: .5rem .7rem; white-space: pre-wrap; max-height: 22rem; overflow: auto; background: var(--panel); border-radius: 6px }
nav, .legend, .tally { display: flex; flex-wrap: wrap; gap: .3rem 1.2rem }
nav { position: sticky; top: 0; z-index: 1; padding: .5rem 0; background: var(--page); border-bottom: 1px solid var(--rule) }
[id] { scroll-margin-top: 3.5rem }
nav, .legend, .where, .subtitle { color: var(--faint); font-size: .87rem; font-weight: 400 }
.tally { gap: .7rem; margin: 1.1rem 0 }
.tally div { min-width: 6.5rem; padding: .5rem .9rem; border-radius: 8px; background: var(--wash); color: var(--tone) }
.tally b { display: block; font-size: 1.6rem; line-height: 1.2 }
.badge { padding: .05rem .55rem; border-radius: 1rem; background: var(--tone); color: var(--page);
  font: 600 12px/1.5 system-ui, sans-serif; text-decoration: none; white-space: nowrap }
.note { color: var(--faint) } .help b { color: var(--redundant) } .try b { color: var(--unknown) } .warning { color: var(--alarm) }
.verdicts { width: 100%; margin: .6rem 0; border-collapse: collapse; table-layout: fixed; font-size: .92rem }
.verdicts th { color: var(--faint); font-size: .8rem; text-align: left }
.verdicts th, .verdicts td { padding: .35rem .8rem .35rem 0; border-bottom: 1px solid var(--rule); vertical-align: baseline }
.verdicts th:first-child { width: 7rem } .verdicts th:nth-child(2) { width: 44% } .verdicts a { font-weight: 600 }
.verdicts code { display: block; overflow: hidden; color: var(--faint); font-size: 12px; text-overflow: ellipsis; white-space: nowrap }
@media (max-width: 40rem) { .verdicts thead { display: none } .verdicts td { display: block; padding: 0; border: 0 }
  .verdicts tr { display: block; padding: .5rem 0; border-bottom: 1px solid var(--rule) } .verdicts, .verdicts tbody { display: block } }
.gap summary { padding: .15rem .8rem; background: var(--panel); font-size: .8rem }
.file { margin: .7rem 0; border: 1px solid var(--rule); border-radius: 8px; overflow: hidden }
.file h3 { padding: .4rem .8rem; background: var(--panel); font: 600 13px var(--mono) }
.source { width: 100%; table-layout: fixed; border-collapse: collapse; font: 13px/1.55 var(--mono) }
.source td { padding: 0 .6rem; vertical-align: top; white-space: pre-wrap; tab-size: 4 }
.source .number { width: 3.4rem; color: var(--faint); text-align: right; white-space: nowrap; user-select: none }
.source .marks { width: 6.6rem; text-align: right; white-space: normal; user-select: none }
.source tr[class] { background: var(--wash) } .source tr[class] .number { box-shadow: inset 3px 0 var(--tone) }
article { margin: .8rem 0; padding: .8rem 1rem; border: 1px solid var(--rule); border-left: 4px solid var(--tone); border-radius: 8px }
:target { outline: 2px solid var(--tone) } section:target, h2:target { outline: 0 } summary { cursor: pointer; color: var(--faint) }
.general ul { margin: .3rem 0; padding-left: 1.2rem } .general ol { margin: .1rem 0 .5rem; color: var(--faint) }
.general ul > li > code { font-weight: 600 }
details details { margin: .4rem 0 .4rem 1rem }
.grids { display: flex; flex-wrap: wrap; gap: .6rem 2rem; overflow-x: auto }
.grid { border-spacing: 2px; font: 12px var(--mono); white-space: nowrap }
.grid caption { padding: .2rem 0; text-align: left; font: 600 13px system-ui, sans-serif }
.grid th { padding-right: .5rem; text-align: right; font-weight: 400 }
.grid td, .legend i { min-width: 22px; height: 22px; padding: 0 3px; border-radius: 3px; text-align: center }
.grid .text { text-align: left } .legend i { display: inline-block; margin-right: .35rem; font: 12px/22px var(--mono) }
.open { background: color-mix(in srgb, var(--needed) 24%, var(--page)); color: var(--ink) }
.held { background: var(--needed); color: var(--page) }
.given { color: color-mix(in srgb, var(--faint) 55%, var(--page)) }
.pruned { background: var(--panel); color: var(--faint); text-decoration: line-through }
.differs { box-shadow: inset 0 0 0 2px var(--alarm); font-weight: 700 } .pruned.differs { color: var(--alarm) }
.graph { max-width: 100%; font: 13px var(--mono); text-anchor: middle }
.node rect { fill: var(--wash); stroke: var(--tone) } .node text { fill: var(--ink) }
.graph .column, marker path { fill: var(--faint); font-family: system-ui, sans-serif }
.edge { fill: none; stroke: var(--faint); stroke-width: 1.4 } .edge.channel { stroke-dasharray: 5 4 }
.scroll { overflow-x: auto } .measured { border-collapse: collapse; font-variant-numeric: tabular-nums; white-space: nowrap }
.measured th, .measured td { padding: .3rem .8rem; border-bottom: 1px solid var(--rule); text-align: right }
.measured th:first-child { padding-left: 0; text-align: left }
.bar { height: 7px; margin: 2px 0; background: var(--tone); border-radius: 2px }
</style>`;
