//! Sequences of calls to Glide 3.

#![no_main]

mod calls;

use std::ffi::{CStr, c_char};

use calls::arguments::{Argument, Data, Passed, Side, Tape};
use calls::{Call, calls, play};
use glide3x as _;

const VERTEX_FLOATS: usize = 8;
/// The most vertices in an array.
const MAX_COUNT: usize = 7;
/// The `GR_PARAM_` constants, and one that is none.
const PARAMETERS: [u32; 15] = [1, 2, 3, 4, 5, 0x10, 0x20, 0x30, 0x40, 0x41, 0x42, 0x50, 0x51, 0x52, 0];

type Vertex = [f32; VERTEX_FLOATS];

/// Floats of either sign, at the scale of window coordinates or of clip coordinates.
fn read_vertex(tape: &mut Tape) -> Vertex {
    let (scale, offset) = if tape.byte() < 0x80 { (1.0, 0.0) } else { (0.02, -2.0) };
    [(); VERTEX_FLOATS].map(|()| f32::read(tape) * scale + offset)
}

type Corner = Box<Vertex>;

impl Argument for Corner {
    fn read(tape: &mut Tape) -> Self {
        Box::new(read_vertex(tape))
    }
}

type Vertices = Box<[Vertex; MAX_COUNT]>;

impl Argument for Vertices {
    fn read(tape: &mut Tape) -> Self {
        Box::new([(); MAX_COUNT].map(|()| read_vertex(tape)))
    }
}

/// Vertices that are passed as an array of their addresses.
struct Addresses {
    vertices: Vertices,
    addresses: [*const Vertex; MAX_COUNT],
}

impl Argument for Addresses {
    fn read(tape: &mut Tape) -> Self {
        Self { vertices: Vertices::read(tape), addresses: [std::ptr::null(); MAX_COUNT] }
    }
}

impl Passed for Addresses {
    type As = *const *const Vertex;
    fn pass(&mut self) -> Self::As {
        self.addresses = self.vertices.each_ref().map(std::ptr::from_ref);
        self.addresses.as_ptr()
    }
}

/// A number that the caller vouches for, such as a count of vertices, or that has few meaningful values.
struct AtMost<const MOST: usize>(u32);

impl<const MOST: usize> Argument for AtMost<MOST> {
    fn read(tape: &mut Tape) -> Self {
        Self(u32::from(tape.byte()) % (MOST as u32 + 1))
    }
}

impl<const MOST: usize> Passed for AtMost<MOST> {
    type As = u32;
    fn pass(&mut self) -> u32 {
        self.0
    }
}

type Count = AtMost<MAX_COUNT>;
type Stride = AtMost<{ size_of::<Vertex>() }>;
/// Leaves room for the widest parameter, of three floats.
type Offset = AtMost<{ size_of::<Vertex>() - size_of::<[f32; 3]>() }>;

struct Parameter(u32);

impl Argument for Parameter {
    fn read(tape: &mut Tape) -> Self {
        Self(PARAMETERS[usize::from(tape.byte()) % PARAMETERS.len()])
    }
}

impl Passed for Parameter {
    type As = u32;
    fn pass(&mut self) -> u32 {
        self.0
    }
}

/// Room for the longest answer: every video mode.
type Answer = Box<[u32; 8192]>;

impl Argument for Answer {
    fn read(_: &mut Tape) -> Self {
        Box::new([0; _])
    }
}

/// A `GrResolution`, whose fields are often `GR_QUERY_ANY`.
type Pattern = Box<[u32; 4]>;

impl Argument for Pattern {
    fn read(tape: &mut Tape) -> Self {
        Box::new([(); 4].map(|()| u32::read(tape).wrapping_sub(1)))
    }
}

const CALLS: &[Call] = calls! {
    grVertexLayout(Parameter, Offset, AtMost<2>) grCoordinateSpace(AtMost<2>) grViewport(u32, u32, u32, u32)
    grDepthRange(f32, f32) grEnable(u32) grDisable(u32) grStippleMode(u32) grStipplePattern(u32)

    grDrawTriangle(Corner, Corner, Corner) grDrawLine(Corner, Corner) grDrawPoint(Corner)
    grAADrawTriangle(Corner, Corner, Corner, u32, u32, u32) grDrawVertexArray(u32, Count, Addresses)
    grDrawVertexArrayContiguous(u32, Count, Vertices, Stride)

    grGet(AtMost<48>, AtMost<32>, Answer) grGetString(AtMost<255>) grReset(AtMost<48>)
    grQueryResolutions(Pattern, Answer) grSelectContext(u32) grFinish() grFlush() grSetNumPendingBuffers(u32)
    guGammaCorrectionRGB(f32, f32, f32) grLoadGammaTable(u32, Data, Data, Data)
    grLfbWriteRegion(u32, u32, u32, u32, Side, Side, u32, Side, Data)

    grTexDownloadTable(u32, Data) grTexDownloadTablePartial(u32, Data, u32, u32) grTexNCCTable(u32)
};

/// The calls that are not made by name, or that need what another call has saved.
const OTHER_CALLS: &[Call] = &[
    |tape| call_extension(c"grChromaRangeModeExt", tape),
    |tape| call_extension(c"grChromaRangeExt", tape),
    |tape| call_extension(c"grTexChromaModeExt", tape),
    |tape| call_extension(c"grTexChromaRangeExt", tape),
    |tape| around_a_call(tape, grGlideGetState, grGlideSetState),
    |tape| around_a_call(tape, grGlideGetVertexLayout, grGlideSetVertexLayout),
];

/// Room for a state, and so for a vertex layout.
type Saved = [u8; 312];

unsafe extern "C" {
    /// No extension has more arguments, and C lets one ignore those that it does not take.
    fn grGetProcAddress(name: *const c_char) -> Option<extern "C" fn(u32, u32, u32, u32)>;
    safe fn grGlideGetState(out: &mut Saved);
    safe fn grGlideSetState(saved: &Saved);
    safe fn grGlideGetVertexLayout(out: &mut Saved);
    safe fn grGlideSetVertexLayout(saved: &Saved);
}

fn call_extension(name: &CStr, tape: &mut Tape) {
    // SAFETY: the name ends in a zero.
    let extension = unsafe { grGetProcAddress(name.as_ptr()) }.unwrap();
    extension(u32::read(tape), u32::read(tape), u32::read(tape), u32::read(tape));
}

/// Saves, makes one call, and restores.
fn around_a_call(tape: &mut Tape, save: extern "C" fn(&mut Saved), restore: extern "C" fn(&Saved)) {
    let mut saved = [0; _];
    save(&mut saved);
    CALLS[usize::from(tape.byte()) % CALLS.len()](tape);
    restore(&saved);
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| play(bytes, &[CALLS, OTHER_CALLS]));
