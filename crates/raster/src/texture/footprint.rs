//! Footprints: the window of texels under each block of a batch, worked out from its corners with one block to a lane.
//!
//! Wrapping and the choice of a mipmap then cost a pixel nothing: its [position](crate::texture::wrap) in the window is
//! a scale and an offset of its texture coordinates.

use fearless_simd::{f32x16, i32x16, mask32x16, prelude::*};

use crate::shade::scratch::TextureCoordinates;
use crate::simd::gather::{Grid, Window};
use crate::simd::lanes::{Lanes, at_least, to_float};
use crate::simd::permute::lookup16;
use crate::simd::windows::Windows;
use crate::texture::block_corners::CornerUvs;
use crate::texture::mipmaps::{BORDER_TEXELS, Texture};
use crate::texture::wrap::{TEXEL, Wrap, zero_position};

/// A block has no window if the magnitudes of a coordinate at its corners add up to this, as they do near the horizon.
const MAX_COORDINATE_SUM: f32 = 1e6;

/// The windows of a batch's blocks.
pub(crate) struct Footprints {
    pub windows: Windows,
    /// A bit for each block that has no window, as it lies over a seam or beyond the horizon.
    pub windowless: u64,
    u_to_x: AxisMapping,
    v_to_y: AxisMapping,
}

impl Footprints {
    /// The footprints for reading `TAPS` by `TAPS` texels at each pixel, from each block's mipmap in `levels`.
    #[inline(always)]
    pub fn new<S: Simd, const TAPS: usize>(
        texture: &Texture,
        corners: CornerUvs<S>,
        levels: i32x16<S>,
        [wrap_u, wrap_v]: [Wrap; 2],
    ) -> Self {
        let simd = levels.simd;
        let start = lookup16(texture.table.starts.load(simd), levels);
        let width = lookup16(texture.table.widths.load(simd), levels);
        let height = lookup16(texture.table.heights.load(simd), levels);
        let columns = AxisExtent::new::<TAPS>(corners.u, width, wrap_u);
        let rows = AxisExtent::new::<TAPS>(corners.v, height, wrap_v);

        let stride = width + BORDER_TEXELS as i32;
        let origin = start + rows.first_texel * stride + columns.first_texel;
        let side = columns.later_texels.max(rows.later_texels) + TAPS as i32;
        Self {
            windows: Windows::new(origin, stride, side),
            windowless: (!(columns.is_contiguous & rows.is_contiguous)).to_bitmask(),
            u_to_x: columns.mapping,
            v_to_y: rows.mapping,
        }
    }

    /// The x and y of a block's pixels in its window: always inside it, whatever their coordinates.
    #[inline(always)]
    pub fn positions<S: Simd>(&self, simd: S, coordinates: &TextureCoordinates, block: usize) -> [i32x16<S>; 2] {
        let [u, v] = &coordinates[block];
        [self.u_to_x.apply(u.load(simd), block), self.v_to_y.apply(v.load(simd), block)]
    }
}

/// For a block with no window of its own: a whole mipmap as a window, and the positions in it of texture coordinates
/// that are wrapped pixel by pixel.
#[inline(always)]
pub(crate) fn whole_mipmap<S: Simd, const TAPS: usize>(
    texture: &Texture,
    level: usize,
    [u, v]: [f32x16<S>; 2],
    [wrap_u, wrap_v]: [Wrap; 2],
) -> (Window<'_>, [i32x16<S>; 2]) {
    let mipmap = &texture.mipmaps[level];
    let x = wrap_u.positions::<S, TAPS>(u, mipmap.width);
    let y = wrap_v.positions::<S, TAPS>(v, mipmap.height);
    let grid = Grid { cells: &texture.texels, stride: mipmap.stride() as u32 };
    (grid.unbounded_window(mipmap.start as u32), [x, y])
}

/// For each block, the mapping from one texture coordinate to a position in its window.
struct AxisMapping {
    scale: Lanes<f32>,
    offset: Lanes<f32>,
    min: Lanes<f32>,
    max: Lanes<f32>,
}

impl AxisMapping {
    #[inline(always)]
    fn apply<S: Simd>(&self, coordinates: f32x16<S>, block: usize) -> i32x16<S> {
        let positions = coordinates * self.scale[block] + self.offset[block];
        at_least(positions, self.min.splat(coordinates.simd, block)).min(self.max[block]).to_int()
    }
}

/// The texels that each block spans along one axis of its mipmap.
struct AxisExtent<S: Simd> {
    mapping: AxisMapping,
    first_texel: i32x16<S>,
    /// How many texels after the first a pixel's first tap may fall on.
    later_texels: i32x16<S>,
    /// Whether the block lies over no seam. Elsewhere the other fields are not used.
    is_contiguous: mask32x16<S>,
}

impl<S: Simd> AxisExtent<S> {
    /// From one coordinate at the blocks' corners, and the `texels` along that side of their mipmaps.
    #[inline(always)]
    fn new<const TAPS: usize>([a, b, c, d]: [f32x16<S>; 4], texels: i32x16<S>, wrap: Wrap) -> Self {
        let side = to_float(texels) * TEXEL;
        let [min_position, max_position] = wrap.position_limits(side);
        let lowest = a.min(b).min(c.min(d));
        let highest = a.max(b).max(c.max(d));

        // The whole block is mapped as the repeat that holds its lowest coordinate is.
        let repeat = lowest.floor();
        let (scale, coordinate_of_first_texel) = match wrap {
            Wrap::Repeat => (side, repeat),
            Wrap::Clamp => (side, f32x16::splat(side.simd, 0.0)),
            Wrap::Mirror => {
                let is_even = ((repeat * 0.5).floor() * 2.0).simd_eq(repeat);
                (is_even.select(side, -side), is_even.select(repeat, repeat + 1.0))
            }
        };
        let offset = -coordinate_of_first_texel * scale + zero_position::<TAPS>();
        let from = lowest * scale + offset;
        let to = highest * scale + offset;

        let mut is_contiguous = (a.abs() + b.abs() + (c.abs() + d.abs())).simd_lt(MAX_COORDINATE_SUM);
        match wrap {
            Wrap::Repeat => is_contiguous &= to.simd_le(max_position),
            Wrap::Clamp => {}
            Wrap::Mirror => is_contiguous &= highest.simd_le(repeat + 1.0),
        }

        // The window starts no later than just past the mipmap, so that the border holds the rest of it.
        let first = (from.min(to).max(min_position).min(side + TEXEL).min(max_position) * (1.0 / TEXEL)).floor();
        let last = (from.max(to).max(min_position).min(max_position) * (1.0 / TEXEL)).floor().max(first);
        let window_start = first * TEXEL;
        let mapping = AxisMapping {
            scale: scale.into(),
            offset: (offset - window_start).into(),
            min: (min_position - window_start).max(0.0).into(),
            max: ((last * TEXEL + (TEXEL - 1.0)).min(max_position) - window_start).into(),
        };
        Self { mapping, first_texel: first.to_int(), later_texels: (last - first).to_int(), is_contiguous }
    }
}
