//! egui's own widgets, in the colours of the pictures.

use egui::{Context, FontId, Stroke, TextStyle, Theme, Ui, vec2};

use crate::figure::palette::Palette;

pub fn install(context: &Context, dark: Option<bool>) {
    for theme in [Theme::Light, Theme::Dark] {
        let palette = Palette::of(theme == Theme::Dark);
        context.style_mut_of(theme, |style| {
            let sizes = [
                (TextStyle::Body, 14.0),
                (TextStyle::Button, 14.0),
                (TextStyle::Heading, 17.0),
                (TextStyle::Small, 12.0),
            ];
            style.text_styles.extend(sizes.map(|(text, size)| (text, FontId::proportional(size))));
            style.text_styles.insert(TextStyle::Monospace, FontId::monospace(13.0));
            style.spacing.button_padding = vec2(9.0, 4.0);
            style.spacing.item_spacing = vec2(6.0, 5.0);
            style.spacing.interact_size.y = 24.0;
            style.interaction.selectable_labels = false;
            let visuals = &mut style.visuals;
            (visuals.panel_fill, visuals.window_fill) = (palette.panel, palette.panel);
            (visuals.extreme_bg_color, visuals.weak_text_color) = (palette.paper, Some(palette.faint));
            visuals.selection.bg_fill = palette.wash(palette.accent, 0.22);
            visuals.selection.stroke = Stroke::new(1.0, palette.ink);
            let widgets = &mut visuals.widgets;
            widgets.noninteractive.bg_stroke.color = palette.rule;
            widgets.noninteractive.fg_stroke.color = palette.ink;
            widgets.inactive.fg_stroke.color = palette.ink;
            widgets.inactive.bg_stroke = Stroke::new(1.0, palette.rule);
            (widgets.inactive.weak_bg_fill, widgets.inactive.bg_fill) = (palette.paper, palette.rule);
            widgets.hovered.weak_bg_fill = palette.wash(palette.accent, 0.12);
        });
    }
    if let Some(dark) = dark {
        context.set_theme(Theme::from_dark_mode(dark));
    }
}

pub fn palette(ui: &Ui) -> &'static Palette {
    Palette::of(ui.visuals().dark_mode)
}
