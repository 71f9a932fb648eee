//! Which panes go where. Panes that share a slot are its tabs.

use ratatui::layout::{Constraint, Layout, Rect, Size};

use crate::panes::Pane::{self, *};

pub const SMALLEST: Size = Size::new(40, 12);
const TWO_COLUMNS: Size = Size::new(110, 26);
const THREE_COLUMNS: Size = Size::new(170, 26);

/// A share of the room, and what goes there.
type Share<T> = (u16, &'static [T]);
type Plan = &'static [Share<Share<Pane>>];

const ZOOMED: Plan = &[(1, &[(1, &Pane::ALL)])];
const NARROW: Plan = &[(1, &[(6, &[Source]), (5, &[Frontier, Store, Blocks, Stack, Alarms, Answer])])];
const MEDIUM: Plan =
    &[(4, &[(7, &[Source]), (3, &[Alarms, Answer])]), (3, &[(2, &[Frontier, Stack]), (4, &[Store]), (3, &[Blocks])])];
const TALL: Plan = &[
    (4, &[(8, &[Source]), (3, &[Alarms, Answer])]),
    (3, &[(2, &[Frontier]), (4, &[Store]), (3, &[Blocks]), (2, &[Stack])]),
];
const WIDE: Plan = &[
    (9, &[(7, &[Source]), (3, &[Alarms, Answer])]),
    (6, &[(7, &[Store]), (3, &[Stack])]),
    (5, &[(7, &[Blocks]), (3, &[Frontier])]),
];
const TALL_ROWS: u16 = 33;

/// The slots that fill `area`, each with its panes.
pub fn slots(area: Rect, is_zoomed: bool) -> Vec<(Rect, &'static [Pane])> {
    let fits = |size: Size| area.width >= size.width && area.height >= size.height;
    let plan = match () {
        () if is_zoomed => ZOOMED,
        () if fits(THREE_COLUMNS) => WIDE,
        () if fits(TWO_COLUMNS) && area.height >= TALL_ROWS => TALL,
        () if fits(TWO_COLUMNS) => MEDIUM,
        () => NARROW,
    };
    let columns = share_out(Layout::horizontal, area, plan);
    columns.into_iter().flat_map(|(column, slots)| share_out(Layout::vertical, column, slots)).collect()
}

fn share_out<T>(layout: fn(Vec<Constraint>) -> Layout, area: Rect, shares: &[Share<T>]) -> Vec<(Rect, &'static [T])> {
    let areas = layout(shares.iter().map(|&(share, _)| Constraint::Fill(share)).collect()).split(area);
    areas.iter().zip(shares).map(|(&area, &(_, content))| (area, content)).collect()
}
