//! Pictures of depths, normals and objects. They are drawn as colours of 24 bits, and decoded.

use fearless_simd::{f32x16, i32x16, prelude::*};
use glam::Vec3;
use rastrum_raster::simd::Rgba8x16;

use crate::census::Holder;
use crate::frame::{Canvas, Frame};
use crate::lighting::Law;
use crate::looks::modern;
use crate::surfaces::{Style, Surfaces};
use crate::vector::{Vec3x16, saturate};

const MOST: f32 = 0xFF_FFFF as f32;

/// Something that each pixel has besides its colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    /// The distance ahead of the eye, in the model's units.
    Depth,
    /// The unit normal, with x to the right, y up and z towards the eye.
    Normal,
    /// One more than the index of the node. All walls of a dungeon have the number after the last node's.
    Id,
}

/// How a frame's quantity becomes a colour.
#[derive(Clone, Copy)]
pub(crate) struct Encoding {
    quantity: Quantity,
    near: f32,
    depth: f32,
    walls: usize,
}

impl Encoding {
    /// Packed pixels whose alpha is zero.
    #[inline(always)]
    pub fn encode<S: Simd>(&self, holder: Holder, position: Vec3x16<S>, Vec3x16([x, y, z]): Vec3x16<S>) -> i32x16<S> {
        match self.quantity {
            Quantity::Depth => (saturate((-position.0[2] - self.near) / self.depth) * MOST).to_int(),
            Quantity::Normal => Rgba8x16::pack_floats([to_byte(x), to_byte(y), to_byte(z), f32x16::splat(x.simd, 0.0)]),
            Quantity::Id => i32x16::splat(
                x.simd,
                (if let Holder::Node(node) = holder { node } else { self.walls } + 1) as i32 & 0xFF_FFFF,
            ),
        }
    }
}

#[inline(always)]
fn to_byte<S: Simd>(component: f32x16<S>) -> f32x16<S> {
    saturate(component * 0.5 + 0.5) * 254.0 + 0.5
}

/// Draws `quantity` over a transparent background, and hands `take` each pixel's.
pub(crate) fn take(
    frame: &Frame,
    canvas: &mut Canvas,
    surfaces: &mut Surfaces,
    quantity: Quantity,
    take: &mut dyn FnMut(Option<[f32; 3]>),
) {
    let ([near, far], view) = (frame.depth_range(), &frame.view);
    let encoding =
        Encoding { quantity, near: near as f32, depth: (far - near) as f32, walls: frame.scene().nodes.len() };
    surfaces.rig.reset(frame, Law::Plain, 1.0);
    let style = Style { quantity: Some(encoding), ..modern::textured_style(frame, canvas) };
    surfaces.draw(frame, canvas, &style);
    for &[red, green, blue, alpha] in &*canvas.pixels {
        let number = u32::from_le_bytes([red, green, blue, 0]);
        let ahead = f64::from(encoding.near) + f64::from(encoding.depth) * f64::from(number) / f64::from(MOST);
        take((alpha > 0).then(|| match quantity {
            Quantity::Depth => [((ahead - (1.0 - view.closeness)) * view.unit) as f32, 0.0, 0.0],
            Quantity::Normal => (Vec3::from([red, green, blue].map(f32::from)) - 127.0).normalize_or(Vec3::Z).into(),
            Quantity::Id => [number as f32, 0.0, 0.0],
        }));
    }
}
