//! The spectrogram's texture: a ring buffer, so that scrolling uploads only the new columns.

use std::ops::Range;

use egui::{Color32, ColorImage, Rect, TextureHandle, TextureOptions};
use fanwarp_pictures::spectrogram::{Axis, Rows, Shading, colour};

use crate::feed::Signal;
use crate::model::{COLUMN_S, Columns};
use crate::plot::pane::Pane;
use crate::state::View;

const OPTIONS: TextureOptions = TextureOptions::LINEAR_REPEAT;
/// More rows than the spectrum has bins would show nothing more.
const MAX_ROWS: usize = 1024;
/// Texels beyond the view, which the filter blends into its edges.
const SPARE_TEXELS: usize = 4;

/// The cache key: a change to any of this invalidates the whole texture.
#[derive(Clone, Copy, PartialEq)]
struct CacheKey {
    signal: Signal,
    axis: Axis,
    shading: Shading,
    size: [usize; 2],
    /// The columns of the history that share one column of texels.
    stride: i64,
}

#[derive(Default)]
pub(super) struct Strip(Option<Ring>);

/// Texel column `n` lies at `n` modulo the width.
struct Ring {
    key: CacheKey,
    rows: Rows,
    texture: TextureHandle,
    slots: Vec<Slot>,
}

/// What one column of the texture holds.
#[derive(Clone, Copy, PartialEq)]
enum Slot {
    /// Must be rendered again.
    Stale,
    /// Partly rendered: some of its spectra are left for a later repaint.
    Waiting(i64),
    Drawn(i64),
}

impl Strip {
    pub(super) fn paint(&mut self, pane: &Pane, graph: Rect, spectra: &mut Columns, view: View) {
        let (axis, shading) = (view.axis(), view.shading());
        let ctx = pane.painter.ctx();
        let pixels = (graph.size() * ctx.pixels_per_point()).max(egui::Vec2::splat(1.0));
        let columns = ((pane.span_s.end - pane.span_s.start) / COLUMN_S).round();
        let max_texels = ctx.input(|input| input.max_texture_side) - SPARE_TEXELS;
        let stride = (columns / f64::from(pixels.x))
            .round()
            .max((columns / max_texels as f64).ceil());
        let size = [
            (columns / stride).ceil() as usize + SPARE_TEXELS,
            (pixels.y as usize).min(MAX_ROWS),
        ];
        let key = CacheKey {
            signal: spectra.signal,
            axis,
            shading,
            size,
            stride: stride as i64,
        };

        self.0.take_if(|ring| ring.key != key);
        let ring = self.0.get_or_insert_with(|| Ring {
            key,
            rows: Rows::new(axis, shading, size[1]),
            texture: ctx.load_texture(
                "spectrogram",
                ColorImage::filled(size, Color32::BLACK),
                OPTIONS,
            ),
            slots: vec![Slot::Stale; size[0]],
        });
        // A column's instant is in its middle.
        let [left, right] =
            [pane.span_s.start, pane.span_s.end].map(|time_s| (time_s / COLUMN_S + 0.5) / stride);
        let first = left.floor() as i64 - 1;
        if ring.update(spectra, first..first + size[0] as i64) {
            ctx.request_repaint();
        }

        let width = size[0] as f64;
        let u = left.rem_euclid(width) / width;
        // The texture wraps from top to bottom too, so stay half a texel inside.
        let v = 0.5 / size[1] as f32;
        let uv = Rect::from_x_y_ranges(u as f32..=(u + (right - left) / width) as f32, v..=1.0 - v);
        pane.painter
            .image(ring.texture.id(), graph, uv, Color32::WHITE);
    }
}

impl Ring {
    /// Renders the stale texel columns in `view`, which is as wide as the ring, newest first.
    /// Returns whether any is left for a later repaint.
    fn update(&mut self, spectra: &mut Columns, view: Range<i64>) -> bool {
        let (width, stride) = (self.key.size[0] as i64, self.key.stride);
        let (mut changed, mut waits) = (Vec::new(), false);
        for texel in view.rev() {
            let slot = &mut self.slots[texel.rem_euclid(width) as usize];
            if *slot == Slot::Drawn(texel) {
                continue;
            }
            let indices = texel * stride..(texel + 1) * stride;
            let new = match spectra.prepare(indices.clone()) {
                false => Slot::Waiting(texel),
                true if indices.end > spectra.end_index => Slot::Stale,
                true => Slot::Drawn(texel),
            };
            waits |= new == Slot::Waiting(texel);
            if std::mem::replace(slot, new) != new || new == Slot::Stale {
                changed.push(texel);
            }
        }
        let is_next = |&later: &i64, &earlier: &i64| later == earlier + 1 && later % width != 0;
        for run in changed.chunk_by(is_next) {
            let texels = run[run.len() - 1]..run[0] + 1;
            let x = texels.start.rem_euclid(width) as usize;
            (self.texture).set_partial([x, 0], self.render(spectra, texels), OPTIONS);
        }
        waits
    }

    fn render(&self, spectra: &Columns, texels: Range<i64>) -> ColorImage {
        let CacheKey {
            stride,
            size: [_, height],
            ..
        } = self.key;
        let width = (texels.end - texels.start) as usize;
        let mut image = ColorImage::filled([width, height], Color32::BLACK);
        let mut shades = vec![0; height];
        for (x, texel) in texels.enumerate() {
            shades.fill(0);
            for column in (texel * stride..(texel + 1) * stride).filter_map(|n| spectra.get(n)) {
                self.rows.draw(&column.spectrum, column.f0_hz, &mut shades);
            }
            for (row, &shade) in image.pixels.chunks_exact_mut(width).zip(&shades) {
                let [red, green, blue] = colour(shade);
                row[x] = Color32::from_rgb(red, green, blue);
            }
        }
        image
    }
}
