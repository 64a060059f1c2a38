//! The spectrogram's texture: a ring, so that scrolling uploads only the new columns.

use std::ops::Range;

use egui::{Color32, ColorImage, Rect, TextureHandle, TextureOptions};
use fanwarp_pictures::spectrogram::{Axis, Rows, Shading, colour};

use super::pane::Pane;
use crate::editor::model::{COLUMN_S, History, Transform};

const OPTIONS: TextureOptions = TextureOptions::LINEAR_REPEAT;
/// More rows than the spectrum has bins would show nothing more.
const MOST_ROWS: usize = 1024;
/// Texels beyond the view, which the filter blends into its edges.
const SPARE_TEXELS: usize = 4;

/// Everything that all of the texture's columns depend on.
#[derive(Clone, Copy, PartialEq)]
struct Look {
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
    look: Look,
    rows: Rows,
    texture: TextureHandle,
    /// The texel columns that are in the texture, and final.
    drawn: Range<i64>,
}

impl Strip {
    pub(super) fn paint(
        &mut self,
        pane: &Pane,
        transform: Transform,
        axis: Axis,
        shading: Shading,
    ) {
        let ctx = pane.painter.ctx();
        let pixels = (pane.spectrogram.size() * ctx.pixels_per_point()).max(egui::Vec2::splat(1.0));
        let columns = ((pane.span_s.end - pane.span_s.start) / COLUMN_S).round();
        let most_texels = ctx.input(|input| input.max_texture_side) - SPARE_TEXELS;
        let stride = (columns / f64::from(pixels.x))
            .round()
            .max((columns / most_texels as f64).ceil());
        let size = [
            (columns / stride).ceil() as usize + SPARE_TEXELS,
            (pixels.y as usize).min(MOST_ROWS),
        ];
        let look = Look {
            axis,
            shading,
            size,
            stride: stride as i64,
        };

        self.0.take_if(|ring| ring.look != look);
        let ring = self.0.get_or_insert_with(|| Ring {
            look,
            rows: Rows::new(axis, shading, size[1]),
            texture: ctx.load_texture(
                "spectrogram",
                ColorImage::filled(size, Color32::BLACK),
                OPTIONS,
            ),
            drawn: 0..0,
        });
        // A column's instant is in its middle.
        let [left, right] =
            [pane.span_s.start, pane.span_s.end].map(|time_s| (time_s / COLUMN_S + 0.5) / stride);
        let first = left.floor() as i64 - 1;
        ring.update(pane.history, transform, first..first + size[0] as i64);

        let width = size[0] as f64;
        let u = left.rem_euclid(width) / width;
        // The texture wraps from top to bottom too, so stay half a texel inside.
        let v = 0.5 / size[1] as f32;
        let uv = Rect::from_x_y_ranges(u as f32..=(u + (right - left) / width) as f32, v..=1.0 - v);
        pane.painter
            .image(ring.texture.id(), pane.spectrogram, uv, Color32::WHITE);
    }
}

impl Ring {
    /// Brings the texel columns in `view`, which is as wide as the ring, up to date.
    fn update(&mut self, history: &History, transform: Transform, view: Range<i64>) {
        let keeps = (self.drawn.start..self.drawn.end).contains(&view.start);
        let mut next = if keeps { self.drawn.end } else { view.start };
        let width = self.look.size[0] as i64;
        while next < view.end {
            let x = next.rem_euclid(width);
            let end = view.end.min(next + width - x);
            let image = self.render(history, transform, next..end);
            self.texture.set_partial([x as usize, 0], image, OPTIONS);
            next = end;
        }
        self.drawn = view.start..view.end.min(history.end_index() / self.look.stride);
    }

    fn render(&self, history: &History, transform: Transform, texels: Range<i64>) -> ColorImage {
        let Look {
            stride,
            size: [_, height],
            ..
        } = self.look;
        let width = (texels.end - texels.start) as usize;
        let mut image = ColorImage::filled([width, height], Color32::BLACK);
        let mut shades = vec![0; height];
        for (x, texel) in texels.enumerate() {
            shades.fill(0);
            for column in history.columns(texel * stride..(texel + 1) * stride) {
                self.rows
                    .draw(column.spectrum(transform), column.f0_hz, &mut shades);
            }
            for (row, &shade) in image.pixels.chunks_exact_mut(width).zip(&shades) {
                let [red, green, blue] = colour(shade);
                row[x] = Color32::from_rgb(red, green, blue);
            }
        }
        image
    }
}
