namespace SolarEdge.Views.Reports;

internal static class Style
{
    /// <summary>
    /// A mark has a class for its shape and one for its colour. The series' colours are Okabe and Ito's, which readers with
    /// colour blindness can tell apart, and the map's rise in lightness up to the clear sky. Paper always gets the light theme.
    /// </summary>
    public const string Sheet = """
        :root{color-scheme:light;--paper:#fff;--ink:#1b2430;--soft:#566170;--rule:#dfe3e8;--tile:#f3f5f8;
        --blue:#0072b2;--bad:#d7263d}
        @media screen and (prefers-color-scheme:dark){:root{color-scheme:dark;--paper:#14181e;--ink:#e8ecf1;--soft:#a3adba;
        --rule:#303843;--tile:#1e242c;--blue:#56b4e9;--bad:#ff5d6c}}
        *{box-sizing:border-box;print-color-adjust:exact;-webkit-print-color-adjust:exact}
        body{margin:0;background:var(--paper);color:var(--ink);font:15px/1.5 system-ui,sans-serif;overflow-wrap:anywhere}
        main{max-width:1000px;margin:auto;padding:24px 16px 48px}
        h1{font-size:26px;line-height:1.2;margin:0}h3{font-size:15px;margin:0}h2,h3{break-after:avoid}
        h2{font-size:19px;margin:32px 0 8px;padding-top:16px;border-top:1px solid var(--rule)}p{margin:8px 0}
        .note,figcaption,.tiles span,.keys{color:var(--soft);font-size:13px}
        .warning{padding:8px 12px;background:var(--tile);border-left:4px solid #e69f00}
        .tiles{display:grid;grid-template-columns:repeat(auto-fit,minmax(150px,1fr));gap:10px;margin:16px 0}
        .tiles div{padding:10px 14px;border-radius:8px;background:var(--tile)}.tiles b{display:block;font-size:22px}
        .figures{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(100%,330px),1fr));gap:24px 32px;margin:16px 0}
        figure{margin:0;break-inside:avoid}svg{display:block;overflow:visible;width:100%;height:auto}
        svg text{font-size:12px;fill:var(--soft);text-anchor:middle}svg .y text{text-anchor:end}svg .value{fill:var(--ink)}
        .table{overflow-x:auto;margin:12px 0}table{width:100%;border-collapse:collapse;font-size:14px}
        th,td{padding:5px 10px;border-bottom:1px solid var(--rule);text-align:left;vertical-align:top;overflow-wrap:break-word}
        th{color:var(--soft);font-weight:600}.n{text-align:right}td.n{white-space:nowrap;font-variant-numeric:tabular-nums}
        .keys{display:flex;flex-wrap:wrap;gap:0 12px;margin:2px 0 4px}.keys i{display:inline-block;width:14px;margin-right:4px;
        vertical-align:middle}i.line{border-top:2px solid var(--c)}i.dash{border-top:2px dashed var(--c)}
        i.fill,i.band,i.core,i.cells{height:10px;background:var(--c)}
        .grid{stroke:var(--rule);fill:none}.line,.dash,.cells{fill:none;stroke:var(--c)}
        .line{stroke-width:1.8;stroke-linejoin:round}.line.ink{stroke-width:2.1}.dash{stroke-width:1.2;stroke-dasharray:4 3}
        .fill,.band,.core{fill:var(--c)}.band{opacity:.24}.core{opacity:.4}.cells{shape-rendering:crispEdges}
        .few{opacity:.35}.some{opacity:.65}.ink{--c:var(--ink)}.soft{--c:var(--soft)}.bad{--c:var(--bad)}.night{--c:var(--rule)}
        .c0{--c:var(--blue)}.c1{--c:#e69f00}.c2{--c:#009e73}.c3{--c:#cc79a7}.c4{--c:#d55e00}.c5{--c:#8c7ae6}
        .k0{--c:#3b3f8f}.k1{--c:#31688e}.k2{--c:#21918c}.k3{--c:#4ac16d}.k4{--c:#b5de2b}.k5{--c:#fde725}.k6{--c:#ffa630}
        td:first-child{white-space:nowrap}a{color:inherit}
        @media (max-width:600px){table{font-size:12px}th,td{padding:4px}h1{font-size:22px}}
        @media print{body{font-size:13px}main{padding:0}.figures{grid-template-columns:1fr 1fr}.table{overflow:visible}
        table{font-size:11px}}
        """;
}
