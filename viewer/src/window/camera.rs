//! Which part of the figure is on the screen. Until the user takes hold of it, it keeps the figure fitted.

use egui::emath::TSTransform;
use egui::{Pos2, Rangef, Rect, Vec2};

const ZOOM: Rangef = Rangef { min: 0.01, max: 4.0 };
/// A figure that would have to be smaller than this to fit opens at a legible size instead, on its landmark.
const SMALLEST_FIT: f32 = 0.62;
const LEGIBLE_ZOOM: f32 = 0.8;
const LARGEST_FIT: f32 = 1.2;
/// On the screen, around a fitted figure or a revealed node.
const MARGIN: f32 = 24.0;

pub struct Camera {
    /// The point of the figure that is in the middle of the canvas.
    centre: Pos2,
    zoom: f32,
    mode: Mode,
    /// What the next frame must bring into view.
    target: Option<Rect>,
}

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Legible,
    Whole,
    Held,
}

impl Default for Camera {
    fn default() -> Self {
        Self { centre: Pos2::ZERO, zoom: 1.0, mode: Mode::Legible, target: None }
    }
}

impl Camera {
    pub fn reset(&mut self, landmark: Option<Rect>) {
        *self = Self { centre: landmark.map_or(Pos2::ZERO, |rect| rect.center()), ..Self::default() };
    }

    pub fn is_held(&self) -> bool {
        self.mode == Mode::Held
    }

    pub fn fit(&mut self) {
        self.mode = Mode::Whole;
    }

    pub fn reveal(&mut self, rect: Rect) {
        self.target = Some(rect);
    }

    /// Centres on a point, near enough to read what is there.
    pub fn look_at(&mut self, point: Pos2) {
        (self.centre, self.zoom, self.mode) = (point, self.zoom.max(LEGIBLE_ZOOM), Mode::Held);
    }

    pub fn zoom_by(&mut self, factor: f32) {
        self.zoom_about(factor, Vec2::ZERO);
    }

    /// The point that is `offset` from the middle of the canvas stays where it is.
    pub fn zoom_about(&mut self, factor: f32, offset: Vec2) {
        let zoom = ZOOM.clamp(self.zoom * factor);
        self.centre += offset / self.zoom - offset / zoom;
        (self.zoom, self.mode) = (zoom, Mode::Held);
    }

    pub fn pan(&mut self, on_screen: Vec2) {
        (self.centre, self.mode) = (self.centre - on_screen / self.zoom, Mode::Held);
    }

    /// Settles where the camera is for this frame, and gives the way from the figure to the screen.
    pub fn aim(&mut self, figure: Vec2, canvas: Rect) -> TSTransform {
        let room = (canvas.size() - Vec2::splat(2.0 * MARGIN)).max(Vec2::splat(1.0));
        let fitting = ZOOM.clamp((room / figure.max(Vec2::splat(1.0))).min_elem().min(LARGEST_FIT));
        match self.mode {
            Mode::Legible if fitting < SMALLEST_FIT => self.zoom = LEGIBLE_ZOOM,
            Mode::Legible | Mode::Whole => self.zoom = fitting,
            Mode::Held => {}
        }
        let reach = room / (2.0 * self.zoom);
        if let Some(target) =
            self.target.take().filter(|&it| !Rect::from_center_size(self.centre, 2.0 * reach).contains_rect(it))
        {
            self.centre = target.center();
        }
        // By hand the figure can be moved as far as the middle, but never lost. Otherwise no room is wasted.
        let inset = if self.is_held() { Vec2::ZERO } else { reach.min(figure / 2.0) };
        self.centre = self.centre.clamp(inset.to_pos2(), (figure - inset).to_pos2());
        TSTransform::new(canvas.center() - self.centre * self.zoom, self.zoom)
    }
}
