//! The vertex layout and the coordinate space.

use rastrum_glide_core::api::saving::NEVER_SAVED;
use rastrum_glide_core::error::Error;
use rastrum_glide_core::exports;
use rastrum_glide_core::ffi::constants::decode;
use rastrum_glide_core::ffi::pointers::non_null;
use rastrum_glide_core::session::Session;
use zerocopy::{TryFromBytes, transmute};

use crate::context::context;
use crate::layout::{Layout, Parameter};

/// A layout as the program keeps it, which need not be aligned.
type SavedLayout = [u8; size_of::<Layout>()];

// qemu-3dfx assumes no more, unless its guest has asked.
const _: () = assert!(size_of::<SavedLayout>() <= 60);

exports! {
    fn grVertexLayout(session, parameter: u32, offset: i32, is_enabled: u32) {
        let parameter = Parameter::decode(parameter)?;
        let mut layout = context().geometry.layout;
        match decode(is_enabled)? {
            true if offset < 0 => return Err(Error::Invalid("the offset is negative")),
            true => layout.enable(parameter, offset),
            false => layout.disable(parameter),
        }
        set_layout(session, layout);
    }

    fn grGlideGetVertexLayout(_, out: Option<&mut SavedLayout>) {
        *non_null(out)? = transmute!(context().geometry.layout);
    }

    fn grGlideSetVertexLayout(session, saved: Option<&SavedLayout>) {
        set_layout(session, Layout::try_read_from_bytes(non_null(saved)?).or(Err(NEVER_SAVED))?);
    }

    fn grCoordinateSpace(_, space: u32) {
        context().geometry.space = decode(space)?;
    }

    fn grViewport(_, x: i32, y: i32, width: i32, height: i32) {
        context().geometry.viewport = [x, y, width, height];
    }

    fn grDepthRange(_, near: f32, far: f32) {
        context().geometry.depth_range = [near, far];
    }
}

/// Sets the layout, which needs no screen: the next one to open takes it over.
pub fn set_layout(session: &mut Session, layout: Layout) {
    context().geometry.layout = layout;
    if let Ok(state) = session.state() {
        layout.select_iterators(state);
    }
}
