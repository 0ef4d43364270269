/* The report's style sheet. Blue and vermilion stay apart for the colour-blind; shapes differ too.
 */
#pragma once

static const char report_style[] =
    "body { font: 16px/1.45 system-ui, sans-serif; color: #1c1c1c; background: #fff;"
    " max-width: 86rem; margin: 0 auto; padding: 1rem; overflow-wrap: break-word }\n"
    "h1 { margin: .3rem 0 }\n"
    "h2 { margin: 2.2rem 0 .6rem; border-bottom: 1px solid #ccc }\n"
    "h3 { margin: 1.3rem 0 .3rem; font-size: 1.05rem }\n"
    "p { max-width: 52rem; margin: .5rem 0 }\n"
    "a { color: #005a8f }\n"
    "nav a { margin-right: 1rem; white-space: nowrap; display: inline-block; padding: .2rem 0 }\n"
    "summary { cursor: pointer; margin: .7rem 0 }\n"
    "pre { background: #f4f4f4; padding: .6rem; margin: .4rem 0; font-size: .85rem;"
    " white-space: pre-wrap; overflow-wrap: anywhere }\n"
    ".note, figcaption { color: #555; font-size: .9rem }\n"
    ".alert { border-left: .3rem solid #D55E00; background: #fdf3ec; padding: .4rem .7rem }\n"

    ".scroll { overflow-x: auto }\n"
    "table { border-collapse: collapse; font-size: .9rem; font-variant-numeric: tabular-nums }\n"
    "th, td { padding: .25rem .6rem; text-align: left; vertical-align: top; background: #fff }\n"
    "th { border-bottom: 2px solid #888 }\n"
    "tr:nth-child(odd) td { background: #f5f5f5 }\n"
    ".n { text-align: right; white-space: nowrap }\n"
    "tr:has(.n) > :not(.n) { white-space: nowrap }\n"
    "tr:has(.n) > :first-child { position: sticky; left: 0; max-width: 45vw; overflow-x: auto }\n"

    ".figures { display: grid; gap: 1.5rem;"
    " grid-template-columns: repeat(auto-fill, minmax(min(100%, 30rem), 1fr)) }\n"
    "figure { margin: 0; min-width: 0 }\n"
    "figure img, figure svg { width: 100%; min-width: 28rem; height: auto; display: block }\n"
    "select { font: inherit; max-width: 100% }\n"

    ".map { border: 1px solid #ddd; box-sizing: border-box; font-size: 13px; stroke-linecap: round "
    "}\n"
    ".map line { stroke: #bbb }\n"
    ".map .used line { stroke: #56B4E9 }\n"
    ".map .tree line { stroke: #D55E00; stroke-width: 2.2; stroke-dasharray: 5 4 }\n"
    ".map .tree circle { fill: none; stroke: #D55E00; stroke-width: 2.5 }\n"
    ".map .switch { fill: #fff; stroke: #222; stroke-width: 1.5 }\n"
    ".map .host { fill: #222 }\n"
    ".map .server { fill: #009E73; stroke: #222 }\n"
    ".map text { text-anchor: middle; paint-order: stroke; stroke: #fff; stroke-width: 3 }\n"
    ".map .count { fill: #005a8f; font-size: 12px; font-weight: bold }\n"

    ".lane { font-size: .9rem; max-width: 60rem }\n"
    ".track { position: relative; height: 1.1rem; margin: .1rem .5rem .5rem; background: #f0f0f0 "
    "}\n"
    ".track b { position: absolute; height: 100%; min-width: 3px; background: #E69F00 }\n"
    ".track i { position: absolute; transform: translateX(-50%); font-style: normal;"
    " line-height: 1.1rem }\n"
    ".ends { display: flex; justify-content: space-between; margin: -.4rem .5rem 0 }\n";
