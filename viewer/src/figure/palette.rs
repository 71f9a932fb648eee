//! The colours of the two themes. Nothing is told by colour alone: each kind of node and edge has its own outline too.

use absdb_engine::inspect::Lexeme;
use egui::Color32;

use crate::diagram::{Link, Look};

pub struct Palette {
    /// Behind the picture.
    pub paper: Color32,
    /// Behind the rest.
    pub panel: Color32,
    pub rule: Color32,
    pub ink: Color32,
    pub faint: Color32,
    /// What the user has chosen.
    pub accent: Color32,
    pub green: Color32,
    pub amber: Color32,
    pub purple: Color32,
    pub teal: Color32,
    pub red: Color32,
}

const fn rgb(hex: u32) -> Color32 {
    let [_, red, green, blue] = hex.to_be_bytes();
    Color32::from_rgb(red, green, blue)
}

const LIGHT: Palette = Palette {
    paper: rgb(0xffffff),
    panel: rgb(0xf5f6f8),
    rule: rgb(0xd5d9e0),
    ink: rgb(0x1b2029),
    faint: rgb(0x5c6675),
    accent: rgb(0x1f63e0),
    green: rgb(0x1d8043),
    amber: rgb(0xb36200),
    purple: rgb(0x8445cf),
    teal: rgb(0x0a7f96),
    red: rgb(0xcc2f4a),
};

const DARK: Palette = Palette {
    paper: rgb(0x14171c),
    panel: rgb(0x1c2027),
    rule: rgb(0x363d49),
    ink: rgb(0xe6e9ef),
    faint: rgb(0x9ba5b5),
    accent: rgb(0x6aa5ff),
    green: rgb(0x5cc985),
    amber: rgb(0xeaa844),
    purple: rgb(0xbd93f5),
    teal: rgb(0x4cc3d9),
    red: rgb(0xf5758a),
};

impl Palette {
    pub fn of(dark: bool) -> &'static Self {
        if dark { &DARK } else { &LIGHT }
    }

    /// A colour thinned with the paper's.
    pub fn wash(&self, colour: Color32, strength: f32) -> Color32 {
        self.paper.lerp_to_gamma(colour, strength)
    }

    pub fn node(&self, look: Look) -> Color32 {
        match look {
            Look::Allocation => self.green,
            Look::Phi | Look::Function => self.teal,
            Look::Summary | Look::Waiting => self.amber,
            Look::Context | Look::Library => self.purple,
            Look::Variables | Look::State => self.faint,
        }
    }

    pub fn edge(&self, link: Link) -> Color32 {
        match link {
            Link::Becomes | Link::Next | Link::Resume => self.faint,
            Link::Strong | Link::Weak | Link::Return => self.red,
            Link::Call => self.teal,
        }
    }

    pub fn code(&self, lexeme: Lexeme) -> Color32 {
        match lexeme {
            Lexeme::Comment => self.faint,
            Lexeme::String => self.green,
            Lexeme::Constant => self.teal,
            Lexeme::Keyword => self.purple,
            _ => self.ink,
        }
    }
}
