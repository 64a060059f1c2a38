//! The rectangle of each panel.

use egui::{Rect, vec2};

use super::state::MIN_SIZE;
use super::theme::{CONTROL_HEIGHT, GAP};

const HEADER_HEIGHT: f32 = 44.0;
const TRANSPORT_HEIGHT: f32 = 40.0;
const SIDE_WIDTH: f32 = 212.0;

/// The window's panels. The picture takes whatever the others do not need.
pub(super) struct Layout {
    pub(super) header: Rect,
    pub(super) picture: Rect,
    pub(super) readouts: Rect,
    /// Only the standalone program has one.
    pub(super) transport: Option<Rect>,
    /// The tabs, and the left part of their page.
    pub(super) page: Rect,
    /// `None` while the page is folded down to its tabs.
    pub(super) sides: Option<Sides>,
}

/// The rest of the lower row.
#[derive(Clone, Copy)]
pub(super) struct Sides {
    pub(super) knobs: Rect,
    pub(super) analysis: Rect,
}

impl Layout {
    pub(super) fn new(window: Rect, is_folded: bool, has_transport: bool) -> Self {
        // A host may ignore the minimum size. The layout is then cropped, not squeezed.
        let window = Rect::from_min_size(window.min, window.size().max(MIN_SIZE.into()));
        let inner = window.shrink(GAP).with_min_y(window.top());
        let (header, body) = inner.split_top_bottom_at_y(inner.top() + HEADER_HEIGHT);
        let controls_height = if is_folded {
            CONTROL_HEIGHT + 2.0 * GAP
        } else {
            (0.27 * window.height()).clamp(172.0, 232.0).round()
        };
        let (upper, lower) = body.split_top_bottom_at_y(body.bottom() - controls_height);
        let (mut upper, mut lower) = (Row(upper.with_max_y(upper.bottom() - GAP)), Row(lower));
        let transport = has_transport.then(|| {
            let strip = upper.0.with_min_y(upper.0.bottom() - TRANSPORT_HEIGHT);
            upper.0.max.y = strip.top() - GAP;
            strip
        });
        let knobs_width = (0.32 * window.width()).clamp(316.0, 400.0).round();
        Self {
            header,
            readouts: upper.right(SIDE_WIDTH),
            picture: upper.0,
            transport,
            sides: (!is_folded).then(|| Sides {
                analysis: lower.right(SIDE_WIDTH),
                knobs: lower.right(knobs_width),
            }),
            page: lower.0,
        }
    }
}

/// The free space in a row. Rectangles are cut from either end, with a gap after each.
pub(super) struct Row(pub(super) Rect);

impl Row {
    /// A row as high as a control, along the middle of `rect`.
    pub(super) fn of_controls(rect: Rect) -> Self {
        let margin = (0.5 * (rect.height() - CONTROL_HEIGHT)).round();
        Self(Rect::from_min_size(
            rect.min + vec2(0.0, margin),
            vec2(rect.width(), CONTROL_HEIGHT),
        ))
    }

    pub(super) fn left(&mut self, width: f32) -> Rect {
        let piece = self.0.with_max_x(self.0.left() + width);
        self.0.min.x += width + GAP;
        piece
    }

    pub(super) fn right(&mut self, width: f32) -> Rect {
        let piece = self.0.with_min_x(self.0.right() - width);
        self.0.max.x -= width + GAP;
        piece
    }
}

/// One of the equal cells of a grid, counted along the rows.
pub(super) fn cell(rect: Rect, [columns, rows]: [usize; 2], index: usize) -> Rect {
    let size = rect.size() / vec2(columns as f32, rows as f32);
    let place = vec2((index % columns) as f32, (index / columns) as f32);
    Rect::from_min_size(rect.min + place * size, size)
}
