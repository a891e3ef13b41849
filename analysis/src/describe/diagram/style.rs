//! The look of a diagram, in light and in dark.

const SHAPES: &str = "\
svg.railroad path { fill: none; stroke-width: 1.5px }
svg.railroad text { font: 13px ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace; text-anchor: middle }
svg.railroad text.comment, svg.railroad text.note { font-size: 12px }
svg.railroad text.title, svg.railroad text.note { text-anchor: start }
svg.railroad text.title, svg.railroad .competing text { font-weight: bold }
svg.railroad .particle rect { stroke-width: 1.25px }
svg.railroad .open rect { stroke-dasharray: 4 3 }
svg.railroad .competing rect { stroke-width: 2.5px }
svg.railroad .labeledbox > rect { fill-opacity: .05; stroke-opacity: .45; stroke-width: 1px; rx: 6px }
";

/// A selector and a property.
type Target = (&'static str, &'static str);

/// Each variable with its light and its dark default, and the properties that it sets.
const COLOURS: [(&str, [&str; 2], &[Target]); 8] = [
    ("background", ["#ffffff", "#1e1f22"], &[(".railroad_canvas", "fill")]),
    ("text", ["#1f2328", "#e6e8eb"], &[("text", "fill")]),
    (
        "line",
        ["#6e7781", "#8b949e"],
        &[("path", "stroke"), (".labeledbox > rect", "stroke"), (".labeledbox > rect", "fill")],
    ),
    ("muted", ["#57606a", "#a5adb7"], &[("text.comment", "fill"), ("text.note", "fill")]),
    ("particle", ["#eaf3ff", "#1c2d45"], &[(".particle rect", "fill")]),
    ("border", ["#3572b8", "#6ca6e8"], &[(".particle rect", "stroke")]),
    ("competing", ["#ffebe9", "#4a1f22"], &[(".competing rect", "fill")]),
    ("error", ["#cf222e", "#ff8078"], &[(".competing rect", "stroke"), ("text.conflict", "fill")]),
];

/// Each colour is also given plainly, for the renderers that know no variables.
fn colours(theme: usize) -> String {
    let rules = COLOURS.iter().flat_map(|&(variable, defaults, uses)| {
        let colour = defaults[theme];
        uses.iter().map(move |(selector, property)| {
            format!(
                "svg.railroad {selector} {{ {property}: {colour}; {property}: var(--hedgerow-{variable}, {colour}) }}\n"
            )
        })
    });
    rules.collect()
}

pub(super) fn sheet() -> String {
    format!("{SHAPES}{}@media (prefers-color-scheme: dark) {{\n{}}}\n", colours(0), colours(1))
}
