//! Icons, drawn as strokes so that they are sharp at any scale.

use std::f32::consts::PI;

use egui::{Color32, Painter, Pos2, Stroke, vec2};

use super::arc;
use crate::theme::ALERT;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Icon {
    Previous,
    Next,
    Up,
    Down,
    Cross,
    Check,
    Undo,
    Redo,
    Power,
    Play,
    Pause,
    Record,
    Stop,
    Export,
    Speaker,
    Muted,
    Locked,
    Unlocked,
}

impl Icon {
    /// The side of the square that holds any icon.
    pub(crate) const SIZE: f32 = 12.0;

    pub(crate) fn paint(self, painter: &Painter, centre: Pos2, colour: Color32) {
        let stroke = Stroke::new(1.4, colour);
        let flip = if matches!(self, Self::Next | Self::Redo) {
            -1.0
        } else {
            1.0
        };
        let at = |x: f32, y: f32| centre + vec2(flip * x, y);
        let line = |points: &[(f32, f32)]| {
            painter.line(points.iter().map(|&(x, y)| at(x, y)).collect(), stroke);
        };
        let speaker = || {
            let cone = [
                (-6.0, -2.0),
                (-3.5, -2.0),
                (0.0, -5.0),
                (0.0, 5.0),
                (-3.5, 2.0),
                (-6.0, 2.0),
            ];
            painter.add(egui::Shape::closed_line(
                cone.map(|(x, y)| at(x, y)).to_vec(),
                stroke,
            ));
        };
        match self {
            Self::Previous | Self::Next => line(&[(2.0, -4.0), (-2.0, 0.0), (2.0, 4.0)]),
            Self::Up => line(&[(-3.0, 1.5), (0.0, -1.5), (3.0, 1.5)]),
            Self::Cross => {
                line(&[(-3.0, -3.0), (3.0, 3.0)]);
                line(&[(-3.0, 3.0), (3.0, -3.0)]);
            }
            Self::Down => line(&[(-3.0, -1.5), (0.0, 1.5), (3.0, -1.5)]),
            Self::Check => line(&[(-4.0, 0.0), (-1.5, 3.0), (4.0, -3.5)]),
            Self::Undo | Self::Redo => {
                line(&[(-2.0, -5.5), (-5.0, -2.5), (-2.0, 0.5)]);
                line(&[(-5.0, -2.5), (1.5, -2.5)]);
                arc(painter, at(1.5, 1.25), 3.75, [0.0, flip * PI], stroke);
                line(&[(1.5, 5.0), (-1.5, 5.0)]);
            }
            Self::Power => {
                arc(painter, at(0.0, 0.5), 4.8, [0.22 * PI, 1.78 * PI], stroke);
                line(&[(0.0, -5.5), (0.0, 0.0)]);
            }
            Self::Play => {
                let corners = vec![at(-3.0, -4.5), at(4.5, 0.0), at(-3.0, 4.5)];
                painter.add(egui::Shape::convex_polygon(corners, colour, Stroke::NONE));
            }
            Self::Pause => {
                line(&[(-2.0, -4.5), (-2.0, 4.5)]);
                line(&[(2.0, -4.5), (2.0, 4.5)]);
            }
            Self::Record => {
                _ = painter.circle_filled(centre, 4.5, ALERT.gamma_multiply_u8(colour.a()))
            }
            Self::Stop => {
                _ = painter.rect_filled(
                    egui::Rect::from_two_pos(at(-4.0, -4.0), at(4.0, 4.0)),
                    1,
                    colour,
                )
            }
            Self::Export => {
                line(&[(0.0, -5.5), (0.0, 1.5)]);
                line(&[(-3.0, -1.5), (0.0, 1.5), (3.0, -1.5)]);
                line(&[(-5.0, 2.0), (-5.0, 5.0), (5.0, 5.0), (5.0, 2.0)]);
            }
            Self::Speaker => {
                speaker();
                for radius in [3.0, 6.0] {
                    arc(painter, centre, radius, [0.27 * PI, 0.73 * PI], stroke);
                }
            }
            Self::Locked | Self::Unlocked => {
                let body = egui::Rect::from_min_max(at(-4.5, -0.5), at(4.5, 6.0));
                if self == Self::Locked {
                    painter.rect_filled(body, 1, colour);
                    arc(painter, at(0.0, -2.5), 2.7, [-0.5 * PI, 0.5 * PI], stroke);
                    line(&[(-2.7, -2.5), (-2.7, 0.0)]);
                    line(&[(2.7, -2.5), (2.7, 0.0)]);
                } else {
                    painter.rect_stroke(body, 1, stroke, egui::StrokeKind::Inside);
                    arc(painter, at(0.0, -3.5), 2.7, [-0.5 * PI, 0.4 * PI], stroke);
                    line(&[(-2.7, -3.5), (-2.7, 0.0)]);
                }
            }
            Self::Muted => {
                speaker();
                line(&[(2.5, -2.0), (6.5, 2.0)]);
                line(&[(2.5, 2.0), (6.5, -2.0)]);
            }
        }
    }
}
