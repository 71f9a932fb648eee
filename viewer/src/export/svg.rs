//! A page as SVG.

use egui::{Color32, Pos2, Stroke};

use super::page::Page;
use crate::figure::marks::{DASH, Mark};

/// Fonts whose characters are as wide as the layout takes them to be.
const FONTS: &str = "Hack, 'DejaVu Sans Mono', Menlo, Consolas, monospace";
/// How far the baseline is below the middle of a line, over the size of the font.
const BASELINE: f32 = 0.35;

pub fn write(page: &Page) -> String {
    let (width, height) = (page.size.x, page.size.y);
    let frame = format!(r#"width="{width}" height="{height}""#);
    let mut lines = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" {frame} viewBox="0 0 {width} {height}" font-family="{FONTS}">"#
        ),
        format!("<title>{}</title>", escaped(&page.title)),
        format!(r#"<rect {frame} fill="{}"/>"#, hex(page.paper)),
    ];
    lines.extend(page.marks.iter().map(element));
    lines.join("\n") + "\n</svg>\n"
}

pub fn hex(colour: Color32) -> String {
    format!("#{:02x}{:02x}{:02x}", colour.r(), colour.g(), colour.b())
}

fn element(mark: &Mark) -> String {
    match mark {
        Mark::Box { rect, radius, fill, stroke } => {
            let place = format!(r#"x="{:.1}" y="{:.1}""#, rect.left(), rect.top());
            let size = format!(r#"width="{:.1}" height="{:.1}" rx="{radius:.1}""#, rect.width(), rect.height());
            format!(r#"<rect {place} {size} fill="{}"{}/>"#, hex(*fill), outline(stroke))
        }
        Mark::Line { points, stroke, is_dashed } => {
            let dashes =
                if *is_dashed { format!(r#" stroke-dasharray="{} {}""#, DASH[0], DASH[1]) } else { String::new() };
            format!(r#"<polyline points="{}" fill="none"{}{dashes}/>"#, listed(points), outline(stroke))
        }
        Mark::Triangle { points, fill } => format!(r#"<polygon points="{}" fill="{}"/>"#, listed(points), hex(*fill)),
        Mark::Text { at, text, size, colour } => {
            let place = format!(r#"x="{:.1}" y="{:.1}""#, at.x, at.y + size * BASELINE);
            let style = format!(r#"font-size="{size}" fill="{}" xml:space="preserve""#, hex(*colour));
            format!("<text {place} {style}>{}</text>", escaped(text))
        }
    }
}

fn outline(stroke: &Stroke) -> String {
    if stroke.is_empty() {
        String::new()
    } else {
        format!(r#" stroke="{}" stroke-width="{}""#, hex(stroke.color), stroke.width)
    }
}

fn listed(points: &[Pos2]) -> String {
    points.iter().map(|point| format!("{:.1},{:.1}", point.x, point.y)).collect::<Vec<_>>().join(" ")
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
