//! The picture in the README: a real frame, as SVG. As a snapshot, it cannot fall behind the product.

use std::fmt::Write;
use std::path::Path;

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Size;
use ratatui::style::{Color, Modifier};
use snapbox::{Data, assert_data_eq};

use super::driver::{Stage, cells};

/// In pixels.
const CELL: Size = Size::new(9, 20);
const MARGIN: u16 = 12;
const BASELINE: u16 = 15;
const BACKGROUND: &str = "#161922";

#[test]
fn the_picture_is_up_to_date() {
    let mut stage = Stage::example("shapes", Size::new(136, 35));
    let mut app = stage.open();
    app.press("a1cfa⏎c:break 10⏎6⏎G↑⏎");
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/tui.svg");
    assert_data_eq!(svg(&app.picture), Data::read_from(&path, None).raw());
}

fn svg(picture: &Buffer) -> String {
    let (width, height) =
        (picture.area.width * CELL.width + 2 * MARGIN, picture.area.height * CELL.height + 2 * MARGIN);
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" width=\"{width}\" height=\"{height}\" \
         font-family=\"'DejaVu Sans Mono', Menlo, Consolas, monospace\" font-size=\"15\">\n\
         <title>absdb tui</title>\n<rect width=\"100%\" height=\"100%\" rx=\"10\" fill=\"{BACKGROUND}\"/>\n"
    );
    for row in 0..picture.area.height {
        let cells: Vec<_> = cells(picture, row).collect();
        for run in cells.chunk_by(|(_, a), (_, b)| a.style() == b.style()) {
            draw_run(&mut svg, run, MARGIN + row * CELL.height);
        }
        svg.push('\n');
    }
    svg + "</svg>\n"
}

/// Draws cells of one style. Each word is placed by itself and lines are drawn as paths, so any font will line up.
fn draw_run(svg: &mut String, run: &[(u16, &Cell)], y: u16) {
    let (left, modifiers) = (|column: u16| MARGIN + column * CELL.width, run[0].1.modifier);
    let mut ink = colour(run[0].1);
    if modifiers.contains(Modifier::REVERSED) {
        let (x, width, height) = (left(run[0].0), run.len() as u16 * CELL.width, CELL.height);
        _ = write!(svg, r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="{ink}"/>"#);
        ink = BACKGROUND;
    }
    let looks = [(Modifier::BOLD, r#" font-weight="bold""#), (Modifier::ITALIC, r#" font-style="italic""#)];
    let look: String = looks.iter().filter(|(flag, _)| modifiers.contains(*flag)).map(|(_, look)| *look).collect();
    let is_letter = |cell: &Cell| cell.symbol().is_ascii() && cell.symbol() != " ";
    let joins = |a: &Cell, b: &Cell| (is_letter(a) && is_letter(b)) || (a.symbol() == "─" && b.symbol() == "─");
    for word in run.chunk_by(|(_, a), (_, b)| joins(a, b)).filter(|word| word[0].1.symbol() != " ") {
        let (x, width) = (left(word[0].0), word.len() as u16 * CELL.width);
        if let Some((path, paint)) = shape(word[0].1.symbol(), width) {
            _ = write!(svg, r#"<path d="M{x} {y}{path}" {paint}="{ink}"/>"#);
        } else {
            let text = Vec::from_iter(word.iter().map(|(_, cell)| cell.symbol())).concat();
            let (text, y) = (text.replace('&', "&amp;").replace('<', "&lt;"), y + BASELINE);
            _ = write!(svg, r#"<text x="{x}" y="{y}" textLength="{width}" fill="{ink}"{look}>{text}</text>"#);
        }
    }
}

/// The path for a line or a bar, from the corner of its cell, and the attribute that takes its colour.
fn shape(symbol: &str, width: u16) -> Option<(String, &'static str)> {
    if let Some(level) = "▁▂▃▄▅▆▇█".chars().position(|bar| symbol.starts_with(bar)) {
        return Some((format!("m0 18h9v-{}h-9z", 2 * (level + 1)), "fill"));
    }
    let path = match symbol {
        "─" => &format!("m0 10.5h{width}"),
        "│" => "m4.5 0v20",
        "┃" => "m3.5 0v20m1 0v-20m1 0v20",
        "┆" => "m4.5 1v4m0 3v4m0 3v4",
        "├" => "m4.5 0v20m0-9.5h4.5",
        "╭" => "m4.5 20v-5q0-4.5 4.5-4.5",
        "╮" => "m4.5 20v-5q0-4.5-4.5-4.5",
        "╰" => "m4.5 0v6q0 4.5 4.5 4.5",
        "╯" => "m4.5 0v6q0 4.5-4.5 4.5",
        _ => return None,
    };
    Some((path.to_owned(), r#"fill="none" stroke"#))
}

fn colour(cell: &Cell) -> &'static str {
    let (bright, dim) = match cell.fg {
        Color::Red => ("#f47c86", "#9b555e"),
        Color::Green => ("#98d47c", "#648958"),
        Color::Yellow => ("#ecc06c", "#967d4e"),
        Color::Blue => ("#78aaf8", "#5170a2"),
        Color::Magenta => ("#cf9bf2", "#85679f"),
        Color::Cyan => ("#6fd3dc", "#4f939c"),
        _ => ("#dde1ec", "#7b8194"),
    };
    if cell.modifier.contains(Modifier::DIM) { dim } else { bright }
}
