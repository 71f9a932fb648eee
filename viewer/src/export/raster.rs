//! A page as PNG. egui turns the marks into triangles, as it does for the window, and they are filled on the CPU.

use egui::emath::TSTransform;
use egui::epaint::{Primitive, Vertex};
use egui::{Color32, ColorImage, Context, Pos2, RawInput, Rect, Vec2, pos2};

use super::page::Page;

/// Pixels to a point, where the page is small enough.
const SHARP: f32 = 2.0;
/// Below this many, the small print is hard to read.
const LEGIBLE: f32 = 0.7;
const MAX_PIXELS: f32 = 32e6;
const MAX_SIDE: f32 = 16384.0;

/// What the user should know of a page that has to be shrunk.
pub fn caveat(page: &Page) -> Option<String> {
    (scale(page) < LEGIBLE).then(|| "It is too large to be read as a PNG; SVG has no such limit.".to_owned())
}

pub fn write(page: &Page) -> Result<Vec<u8>, png::EncodingError> {
    let image = render(page);
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, image.width() as u32, image.height() as u32);
    encoder.set_color(png::ColorType::Rgba);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(image.as_raw())?;
    writer.finish()?;
    Ok(bytes)
}

fn scale(page: &Page) -> f32 {
    SHARP.min((MAX_PIXELS / (page.size.x * page.size.y)).sqrt()).min(MAX_SIDE / page.size.max_elem())
}

fn render(page: &Page) -> ColorImage {
    let (context, scale) = (Context::default(), scale(page));
    let size = (page.size * scale).floor().max(Vec2::splat(1.0));
    let input = RawInput { screen_rect: Some(Rect::from_min_size(Pos2::ZERO, size)), ..RawInput::default() };
    let mut output = context.run_ui(input, |ui| {
        page.marks.iter().for_each(|mark| mark.paint(ui.painter(), TSTransform::from_scaling(scale)));
    });
    output.textures_delta.clear();
    let glyphs = context.fonts(|fonts| fonts.image());
    let mut image = ColorImage::filled([size.x as usize, size.y as usize], page.paper);
    for clipped in context.tessellate(output.shapes, 1.0) {
        let Primitive::Mesh(mesh) = clipped.primitive else { continue };
        for corners in mesh.triangles() {
            fill(&mut image, corners.map(|index| mesh.vertices[index as usize]), &glyphs);
        }
    }
    image
}

/// Edges are smoothed by the triangles' own colours, so each pixel is sampled once.
fn fill(image: &mut ColorImage, corners: [Vertex; 3], glyphs: &ColorImage) {
    let [a, b, c] = corners.map(|corner| corner.pos);
    let area = cross(b - a, c - a);
    if area.abs() < f32::EPSILON {
        return;
    }
    let bounds = Rect::from_points(&[a, b, c]);
    for y in bounds.top() as usize..(bounds.bottom().ceil() as usize).min(image.height()) {
        for x in bounds.left() as usize..(bounds.right().ceil() as usize).min(image.width()) {
            // A little off centre, so that no sample lies on an upright or level edge that two triangles share.
            let point = pos2(x as f32 + 0.504, y as f32 + 0.507);
            let weights = [(b, c), (c, a), (a, b)].map(|(from, to)| cross(from - point, to - point) / area);
            if weights.iter().all(|&weight| weight >= 0.0) {
                image[(x, y)] = image[(x, y)].blend(shade(&corners, weights, glyphs));
            }
        }
    }
}

fn shade(corners: &[Vertex; 3], weights: [f32; 3], glyphs: &ColorImage) -> Color32 {
    let mean =
        |part: &dyn Fn(&Vertex) -> f32| corners.iter().zip(weights).map(|(it, weight)| part(it) * weight).sum::<f32>();
    let texel = |along: f32, length: usize| ((along * length as f32) as usize).min(length - 1);
    let coverage = glyphs[(texel(mean(&|it| it.uv.x), glyphs.width()), texel(mean(&|it| it.uv.y), glyphs.height()))];
    let [red, green, blue, alpha] = [0, 1, 2, 3].map(|channel| mean(&|it| it.color[channel].into()).round() as u8);
    Color32::from_rgba_premultiplied(red, green, blue, alpha) * coverage
}

fn cross(one: Vec2, other: Vec2) -> f32 {
    one.x * other.y - one.y * other.x
}
