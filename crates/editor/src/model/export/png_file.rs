//! A picture as a PNG file.

use std::io::{self, BufWriter, Write};

use egui::ColorImage;
use png::{ColorType, Compression, Encoder};

/// The alpha is left out, since a window's means nothing. `out` need not be buffered.
pub(crate) fn write_png(out: impl Write, image: &ColorImage) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    let mut encoder = Encoder::new(&mut out, image.width() as u32, image.height() as u32);
    encoder.set_color(ColorType::Rgb);
    // The window waits for this.
    encoder.set_compression(Compression::Fast);
    let pixels = image.pixels.iter();
    let bytes = Vec::from_iter(pixels.flat_map(|pixel| [pixel.r(), pixel.g(), pixel.b()]));
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&bytes)?;
    writer.finish()?;
    out.flush()
}
