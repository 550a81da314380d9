//! Primitives and vertex arrays.

use rastrum_glide_core::error::Result;
use rastrum_glide_core::exports;
use rastrum_glide_core::ffi::constants::decode;
use rastrum_glide_core::ffi::pointers::CArray;
use rastrum_glide_core::session::Session;

use crate::assembly::{ArrayMode, Assembler, NO_SMOOTH_EDGES, SmoothEdges};
use crate::context::context;

/// The address of a vertex in the program's layout.
type Address = CArray<u8>;

/// An array of more vertices may fill the device's queue, and so be drawn before the call ends. Earlier stores under a
/// lock cannot wait until then.
const LONG_ARRAY: u32 = 1024;

exports! {
    fn grDrawPoint(session, point: Address) {
        draw_array(session, ArrayMode::Points, 1, |_| Ok(point))?;
    }

    fn grDrawLine(session, from: Address, to: Address) {
        draw_array(session, ArrayMode::Lines, 2, |index| Ok([from, to][index]))?;
    }

    fn grDrawTriangle(session, a: Address, b: Address, c: Address) {
        draw_triangle(session, [a, b, c], NO_SMOOTH_EDGES)?;
    }

    fn grAADrawTriangle(session, a: Address, b: Address, c: Address, smooth_ab: i32, smooth_bc: i32, smooth_ca: i32) {
        draw_triangle(session, [a, b, c], [smooth_ab != 0, smooth_bc != 0, smooth_ca != 0])?;
    }

    fn grDrawVertexArray(session, mode: u32, count: u32, addresses: CArray<Address>) {
        draw_array(session, decode(mode)?, count, |index| addresses.read(index as isize))?;
    }

    /// The stride is rounded down to whole floats.
    fn grDrawVertexArrayContiguous(session, mode: u32, count: u32, first: Address, stride: u32) {
        let stride = (stride & !3) as usize;
        draw_array(session, decode(mode)?, count, |index| first.offset((index * stride) as isize))?;
    }
}

fn draw_array(
    session: &mut Session,
    mode: ArrayMode,
    count: u32,
    address: impl Fn(usize) -> Result<Address>,
) -> Result {
    if count > LONG_ARRAY {
        session.screen()?.take_stores();
    }
    Assembler::new(session.device_for_drawing()?, &mut context()).array(mode, count as usize, address)
}

#[inline]
fn draw_triangle(session: &mut Session, [a, b, c]: [Address; 3], edges: SmoothEdges) -> Result {
    let mut context = context();
    let mut assembler = Assembler::new(session.device_for_drawing()?, &mut context);
    assembler.triangle([&assembler.read(a)?, &assembler.read(b)?, &assembler.read(c)?], edges);
    Ok(())
}
