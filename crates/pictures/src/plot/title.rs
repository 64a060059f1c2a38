//! Draws a file's name, which may be in any script: font fallback, bidirectional order and shaping.

use std::cell::LazyCell;

use ab_glyph::{Font, FontVec, GlyphId, point};
use fontdb::{Database, FaceInfo};
use harfrust::{Direction, ShapeOptions, ShaperData, UnicodeBuffer};
use unicode_bidi::{Level, ParagraphBidiInfo};

use super::canvas::{Canvas, Point, Style};

/// Draws `text` from `(x, y)`, with an ellipsis if it is wider than `max_width`.
pub(super) fn draw(canvas: &mut Canvas, text: &str, (x, y): Point, max_width: f32, style: Style) {
    let mut fonts = Fonts::new(system_fonts);
    let em_px = style.size / fonts.faces[0].height_em();
    let line = fonts.fit(&text.replace(char::is_control, " "), max_width / em_px);
    for glyph in line.glyphs {
        let face = &fonts.faces[glyph.face];
        let position = point(
            x + em_px * glyph.x_em,
            style.baseline(y) - em_px * glyph.y_em,
        );
        let placed = glyph
            .id
            .with_scale_and_position(em_px * face.height_em(), position);
        if let Some(outline) = face.font.outline_glyph(placed) {
            canvas.glyph(&outline, style.colour);
        }
    }
}

fn system_fonts() -> Database {
    let mut database = Database::new();
    database.load_system_fonts();
    database
}

/// Glyphs from left to right.
#[derive(Default)]
struct Line {
    glyphs: Vec<Glyph>,
    width_em: f32,
}

struct Glyph {
    face: usize,
    id: GlyphId,
    x_em: f32,
    y_em: f32,
}

struct Face {
    font: FontVec,
    /// Its place in a font collection.
    index: u32,
}

impl Face {
    fn load(data: &[u8], index: u32) -> Option<Self> {
        let font = FontVec::try_from_vec_and_index(data.to_vec(), index).ok()?;
        Some(Self { font, index })
    }

    fn em_per_unit(&self) -> f32 {
        self.font.units_per_em().unwrap_or(1000.0).recip()
    }

    /// `ab_glyph` scales by the line's height, but fonts look alike in size at the same em.
    fn height_em(&self) -> f32 {
        self.font.height_unscaled() * self.em_per_unit()
    }
}

/// The embedded font, then those of the system that a character has needed.
struct Fonts {
    faces: Vec<Face>,
    /// Scanning it takes time, and most names need none of it.
    system: LazyCell<Database>,
}

impl Fonts {
    fn new(system: fn() -> Database) -> Self {
        Self {
            faces: vec![Face::load(ttf_inter::REGULAR, 0).expect("the embedded font is valid")],
            system: LazyCell::new(system),
        }
    }

    fn fit(&mut self, text: &str, max_width_em: f32) -> Line {
        text.chars().for_each(|c| self.load_face_for(c));
        let whole = self.lay_out(text);
        if whole.width_em <= max_width_em {
            return whole;
        }
        let cut_at = |end: usize| self.lay_out(&format!("{}…", &text[..end]));
        let ends: Vec<_> = text.char_indices().map(|(end, _)| end).collect();
        let fitting = ends.partition_point(|&end| cut_at(end).width_em <= max_width_em);
        cut_at(ends[fitting.saturating_sub(1)])
    }

    fn load_face_for(&mut self, c: char) {
        if self.face_for(c).is_some() {
            return;
        }
        let mut candidates: Vec<_> = self.system.faces().collect();
        candidates.sort_by_key(|info| unlikeness(info));
        let load = |data: &[u8], index| {
            let font = ab_glyph::FontRef::try_from_slice_and_index(data, index).ok()?;
            draws(&font, c).then(|| Face::load(data, index))?
        };
        let found = candidates
            .iter()
            .find_map(|info| self.system.with_face_data(info.id, load)?);
        self.faces.extend(found);
    }

    fn face_for(&self, c: char) -> Option<usize> {
        self.faces.iter().position(|face| draws(&face.font, c))
    }

    fn lay_out(&self, text: &str) -> Line {
        let mut line = Line::default();
        if text.is_empty() {
            return line;
        }
        // The paragraph runs left to right, so that the file's extension stays at the right.
        let (levels, runs) =
            ParagraphBidiInfo::new(text, Some(Level::ltr())).visual_runs(0..text.len());
        for run in runs {
            let is_rtl = levels[run.start].is_rtl();
            let mut pieces = self.split_by_face(&text[run]);
            if is_rtl {
                pieces.reverse();
            }
            for (face, piece) in pieces {
                self.shape(face, &piece, is_rtl, &mut line);
            }
        }
        line
    }

    fn split_by_face(&self, text: &str) -> Vec<(usize, String)> {
        let mut pieces: Vec<(usize, String)> = Vec::new();
        for c in text.chars() {
            let face = self.face_for(c).unwrap_or(0);
            // An accent must be shaped in the same face as its letter.
            let stays_in = |last: usize| !c.is_ascii() && draws(&self.faces[last].font, c);
            match pieces.last_mut() {
                Some((last, piece)) if *last == face || stays_in(*last) => piece.push(c),
                _ => pieces.push((face, c.into())),
            }
        }
        pieces
    }

    fn shape(&self, face: usize, text: &str, is_rtl: bool, line: &mut Line) {
        let (Face { font, index }, em_per_unit) =
            (&self.faces[face], self.faces[face].em_per_unit());
        let Ok(font) = harfrust::FontRef::from_index(font.as_slice(), *index) else {
            return;
        };
        let mut buffer = UnicodeBuffer::new();
        buffer.push_str(text);
        buffer.set_direction(if is_rtl {
            Direction::RightToLeft
        } else {
            Direction::LeftToRight
        });
        buffer.guess_segment_properties();
        let shaped = ShaperData::new(&font)
            .shaper(&font)
            .build()
            .shape(buffer, ShapeOptions::new());
        for (info, position) in shaped.glyph_infos().iter().zip(shaped.glyph_positions()) {
            line.glyphs.push(Glyph {
                face,
                id: GlyphId(info.glyph_id as u16),
                x_em: line.width_em + em_per_unit * position.x_offset as f32,
                y_em: em_per_unit * position.y_offset as f32,
            });
            line.width_em += em_per_unit * position.x_advance as f32;
        }
    }
}

/// A colour emoji font has glyphs without outlines, which cannot be drawn here.
fn draws(font: &impl Font, c: char) -> bool {
    let id = font.glyph_id(c);
    id.0 != 0 && (c.is_whitespace() || font.outline(id).is_some())
}

/// Sorts upright, regular, proportional sans-serif faces first, as the embedded one is.
fn unlikeness(info: &FaceInfo) -> impl Ord + use<'_> {
    let name = &info.post_script_name;
    let is_slanted = info.style != fontdb::Style::Normal;
    let weight = info.weight.0.abs_diff(fontdb::Weight::NORMAL.0);
    (
        is_slanted,
        weight,
        info.monospaced,
        !name.contains("Sans"),
        name,
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ids(line: &Line) -> Vec<GlyphId> {
        line.glyphs.iter().map(|glyph| glyph.id).collect()
    }

    #[test]
    fn hebrew_runs_right_to_left_before_the_extension() {
        // With no system font each Hebrew letter is a box, so the digits show the order.
        let mut fonts = Fonts::new(Database::new);
        let line = fonts.fit("א1ב2ג.wav", 99.0);
        assert_eq!(ids(&line), ids(&fonts.fit("声2声1声.wav", 99.0)));
    }

    #[test]
    fn a_character_that_no_loaded_font_has_comes_from_the_system() {
        let mut fonts = Fonts::new(|| {
            let mut database = Database::new();
            database.load_font_data(ttf_inter::REGULAR.to_vec());
            database
        });
        let expected = fonts.faces.remove(0).font.glyph_id('Ж');
        assert_eq!(ids(&fonts.fit("ЖЖ", 99.0)), [expected; 2]);
        assert_eq!(fonts.faces.len(), 1);
    }

    #[test]
    fn both_unicode_forms_of_a_name_look_alike() {
        let mut fonts = Fonts::new(Database::new);
        assert_eq!(
            ids(&fonts.fit("Zoe\u{308}", 99.0)),
            ids(&fonts.fit("Zo\u{EB}", 99.0))
        );
    }

    #[test]
    fn a_long_name_ends_in_an_ellipsis_within_its_room() {
        let mut fonts = Fonts::new(Database::new);
        let line = fonts.fit(&"take ".repeat(20), 10.0);
        assert!((9.0..=10.0).contains(&line.width_em));
        assert_eq!(ids(&line).last(), Some(&fonts.faces[0].font.glyph_id('…')));
    }
}
