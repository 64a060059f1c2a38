//! Boxes, lines and text on a bitmap.

use std::io;

use ab_glyph::{Font, FontRef, OutlinedGlyph, ScaleFont, point};
use tiny_skia::{
    Color, FillRule, LineCap, LineJoin, Paint, Path, PathBuilder, Pixmap, Stroke, StrokeDash,
    Transform,
};

pub(super) type Rgb = [u8; 3];
pub(super) type Point = (f32, f32);

/// The size and colour of text.
#[derive(Clone, Copy)]
pub(super) struct Style {
    pub(super) size: f32,
    pub(super) colour: Rgb,
}

impl Style {
    /// The baseline of text whose middle is at `y`.
    pub(super) fn baseline(self, y: f32) -> f32 {
        // Capitals and digits are about 0.6 of the size high.
        (y + 0.3 * self.size).round()
    }
}

/// The part of a text that lies at its given position. Vertically that is always its middle.
#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Left,
    Centre,
    Right,
}

pub(super) struct Canvas {
    pixmap: Pixmap,
    font: FontRef<'static>,
}

impl Canvas {
    pub(super) fn new(width: usize, height: usize, [r, g, b]: Rgb) -> Self {
        let mut pixmap = Pixmap::new(width as u32, height as u32).expect("the size is not zero");
        pixmap.fill(Color::from_rgba8(r, g, b, u8::MAX));
        let font = FontRef::try_from_slice(ttf_inter::REGULAR);
        Self {
            pixmap,
            font: font.expect("the embedded font is valid"),
        }
    }

    pub(super) fn into_png(self) -> io::Result<Vec<u8>> {
        self.pixmap.encode_png().map_err(io::Error::other)
    }

    /// Colours each pixel of a box, by its place in the box.
    pub(super) fn image(
        &mut self,
        (left, top): (usize, usize),
        (width, height): (usize, usize),
        colour_at: impl Fn(usize, usize) -> Rgb,
    ) {
        let stride = self.pixmap.width() as usize;
        let rows = self
            .pixmap
            .data_mut()
            .as_chunks_mut::<4>()
            .0
            .chunks_exact_mut(stride);
        for (y, row) in rows.skip(top).take(height).enumerate() {
            for (x, pixel) in row[left..left + width].iter_mut().enumerate() {
                let [r, g, b] = colour_at(x, y);
                *pixel = [r, g, b, u8::MAX];
            }
        }
    }

    pub(super) fn block(&mut self, corner: (usize, usize), size: (usize, usize), colour: Rgb) {
        self.image(corner, size, |_, _| colour);
    }

    /// A single point is drawn as a dot.
    pub(super) fn line(&mut self, points: &[Point], width: f32, colour: Rgb) {
        self.stroke(points, width, colour, None);
    }

    pub(super) fn dashed_line(&mut self, points: &[Point], width: f32, colour: Rgb) {
        let dash = StrokeDash::new(vec![3.0 * width; 2], 0.0);
        self.stroke(points, width, colour, dash);
    }

    fn stroke(&mut self, points: &[Point], width: f32, colour: Rgb, dash: Option<StrokeDash>) {
        let (line_cap, line_join) = (LineCap::Round, LineJoin::Round);
        let stroke = Stroke {
            width,
            line_cap,
            line_join,
            dash,
            ..Stroke::default()
        };
        if let Some(path) = path_through(points) {
            let paint = paint(colour, 1.0);
            self.pixmap
                .stroke_path(&path, &paint, &stroke, Transform::identity(), None);
        }
    }

    pub(super) fn area(&mut self, outline: &[Point], colour: Rgb, opacity: f32) {
        if let Some(path) = path_through(outline) {
            let paint = paint(colour, opacity);
            self.pixmap.fill_path(
                &path,
                &paint,
                FillRule::Winding,
                Transform::identity(),
                None,
            );
        }
    }

    pub(super) fn text_width(&self, text: &str, style: Style) -> f32 {
        let font = self.font.as_scaled(style.size);
        text.chars().map(|c| font.h_advance(font.glyph_id(c))).sum()
    }

    /// Returns where the text ends.
    pub(super) fn text(&mut self, text: &str, (x, y): Point, anchor: Anchor, style: Style) -> f32 {
        let mut x = match anchor {
            Anchor::Left => x,
            Anchor::Centre => x - self.text_width(text, style) / 2.0,
            Anchor::Right => x - self.text_width(text, style),
        };
        let baseline = style.baseline(y);
        for c in text.chars() {
            let id = self.font.glyph_id(c);
            let glyph = id.with_scale_and_position(style.size, point(x, baseline));
            if let Some(outline) = self.font.outline_glyph(glyph) {
                self.glyph(&outline, style.colour);
            }
            x += self.font.as_scaled(style.size).h_advance(id);
        }
        x
    }

    pub(super) fn glyph(&mut self, outline: &OutlinedGlyph, colour: Rgb) {
        let corner = outline.px_bounds().min;
        outline.draw(|dx, dy, coverage| {
            self.tint(
                (corner.x + dx as f32, corner.y + dy as f32),
                colour,
                coverage,
            );
        });
    }

    fn tint(&mut self, (x, y): Point, colour: Rgb, coverage: f32) {
        let index = y as usize * self.pixmap.width() as usize + x as usize;
        let Some(pixel) = self.pixmap.data_mut().as_chunks_mut::<4>().0.get_mut(index) else {
            return;
        };
        // Blending sRGB values thins light text on a dark ground. The power makes up for that.
        let weight = coverage.min(1.0).powf(0.8);
        for (old, new) in pixel.iter_mut().zip(colour) {
            *old = (f32::from(*old) + weight * (f32::from(new) - f32::from(*old))).round() as u8;
        }
    }
}

fn paint([r, g, b]: Rgb, opacity: f32) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(r, g, b, (255.0 * opacity) as u8);
    paint
}

fn path_through(points: &[Point]) -> Option<Path> {
    let mut path = PathBuilder::new();
    let &(x, y) = points.first()?;
    path.move_to(x, y);
    points.iter().for_each(|&(x, y)| path.line_to(x, y));
    path.finish()
}
