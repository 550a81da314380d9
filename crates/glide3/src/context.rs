//! What Glide 3 remembers beyond the session that it shares with Glide 2.

use std::sync::{Mutex, MutexGuard};

use rastrum_pool::lock;
use zerocopy::{Immutable, IntoBytes, TryFromBytes};

use crate::layout::{CoordinateSpace, Layout, SourceVertex};

static CONTEXT: Mutex<Context> = Mutex::new(Context::new(Layout::EMPTY, [0; 2]));

/// The one context. Only an export takes it, under the session's lock, so it is never waited for.
pub fn context() -> MutexGuard<'static, Context> {
    lock(&CONTEXT)
}

pub struct Context {
    pub geometry: Geometry,
    pub strip: Strip,
    pub counts: Counts,
}

impl Context {
    /// The context of a screen that has just been opened.
    pub const fn new(layout: Layout, [width, height]: [u32; 2]) -> Self {
        Self {
            geometry: Geometry {
                layout,
                viewport: [0, 0, width as i32, height as i32],
                depth_range: [0.0, 1.0],
                space: CoordinateSpace::Window,
                smooths_points: false,
                smooths_lines: false,
                smooths_triangles: false,
            },
            strip: Strip::EMPTY,
            counts: Counts { points: 0, lines: 0, triangles: 0 },
        }
    }
}

/// How vertices become primitives. It is saved with the board's state.
#[derive(Clone, Copy, Immutable, IntoBytes, TryFromBytes)]
#[repr(C)]
pub struct Geometry {
    pub layout: Layout,
    /// The x, y, width and height that clip coordinates from -1 to 1 span.
    pub viewport: [i32; 4],
    /// The depths, from 0 to 1, of the near and of the far plane.
    pub depth_range: [f32; 2],
    pub space: CoordinateSpace,
    pub smooths_points: bool,
    pub smooths_lines: bool,
    /// Only for an array of separate triangles.
    pub smooths_triangles: bool,
}

/// The end of the last strip or fan, which a later call may continue.
pub struct Strip {
    /// Copies of the two vertices that the next triangle shares, since programs reuse their arrays at once.
    pub shared: [Option<SourceVertex>; 2],
    /// Whether an odd number of vertices has gone by, so that a strip's next triangle runs the other way round.
    pub is_odd: bool,
}

impl Strip {
    pub const EMPTY: Self = Self { shared: [None; 2], is_odd: false };
}

/// The primitives that the program has submitted. They wrap, as the board's counters do.
pub struct Counts {
    pub points: u32,
    pub lines: u32,
    pub triangles: u32,
}
