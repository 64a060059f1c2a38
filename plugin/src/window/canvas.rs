//! Paints egui's output with OpenGL.
#![expect(unsafe_code, reason = "OpenGL's calls depend on a current context")]

use std::sync::Arc;

use baseview::gl::GlContext;
use baseview::{HandlerError, WindowContext};
use egui::{Context, FullOutput, ViewportCommand};
use egui_glow::{Painter, glow};

use super::native::SavedGlContext;

const BLACK: [f32; 4] = [0.0, 0.0, 0.0, 1.0];

pub(super) struct Canvas {
    gl: GlContext,
    painter: Painter,
}

impl Canvas {
    pub(super) fn new(window: &WindowContext) -> Result<Self, HandlerError> {
        let gl = window
            .gl_context()
            .ok_or_else(|| HandlerError::from_boxed("there is no OpenGL".into()))?;
        let current = CurrentContext::make(&gl)?;
        // SAFETY: the context is current, and the addresses are its own.
        let functions =
            unsafe { glow::Context::from_loader_function_cstr(|name| gl.get_proc_address(name)) };
        let painter = Painter::new(Arc::new(functions), "", None, true)?;
        drop(current);
        Ok(Self { gl, painter })
    }

    pub(super) fn max_texture_side(&self) -> usize {
        self.painter.max_texture_side()
    }

    /// Paints the output of `run`. If the context fails, `run` is not called, so no texture upload
    /// is lost.
    pub(super) fn paint(
        &mut self,
        ctx: &Context,
        size_pixels: [u32; 2],
        run: impl FnOnce() -> FullOutput,
    ) -> Result<FullOutput, HandlerError> {
        let _current = CurrentContext::make(&self.gl)?;
        let mut output = run();
        let scale = output.pixels_per_point;
        let meshes = ctx.tessellate(std::mem::take(&mut output.shapes), scale);
        self.painter.clear(size_pixels, BLACK);
        self.painter.paint_and_update_textures(
            size_pixels,
            scale,
            &meshes,
            &mut output.textures_delta,
        );
        for viewport in output.viewport_output.values() {
            for command in &viewport.commands {
                if let ViewportCommand::Screenshot(callback) = command {
                    let image = self.painter.read_screen_rgba(size_pixels);
                    callback.clone().complete(Arc::new(image));
                }
            }
        }
        self.gl.swap_buffers()?;
        Ok(output)
    }
}

impl Drop for Canvas {
    /// With any other context current, this would delete textures of the host's.
    fn drop(&mut self) {
        if let Ok(_current) = CurrentContext::make(&self.gl) {
            self.painter.destroy();
        }
    }
}

/// Keeps a context current, and then restores the one before, even after a panic. On Windows and
/// macOS the host and other plugins draw on the same thread.
struct CurrentContext<'a> {
    gl: &'a GlContext,
    _previous: SavedGlContext,
}

impl<'a> CurrentContext<'a> {
    fn make(gl: &'a GlContext) -> Result<Self, baseview::Error> {
        let _previous = SavedGlContext::save();
        // SAFETY: a `GlContext` cannot leave the window's thread, so no other has it current.
        unsafe { gl.make_current() }?;
        Ok(Self { gl, _previous })
    }
}

impl Drop for CurrentContext<'_> {
    fn drop(&mut self) {
        // SAFETY: `make` made it current on this thread.
        let _ = unsafe { self.gl.make_not_current() };
    }
}
