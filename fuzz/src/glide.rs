//! Plays bytes as a sequence of calls to the C interface. Every pointer is good; every number may be anything.

use std::ffi::{CStr, c_char};
use std::sync::LazyLock;

use glide2x as _;
use rastrum::glide::Vertex;

/// Noise, as long as the largest mipmap chain or screen that a call may read.
static DATA: LazyLock<Vec<u32>> = LazyLock::new(|| (0..1 << 18).map(|at: u32| at.wrapping_mul(0x9E37_79B9)).collect());

struct Tape<'a>(std::slice::Iter<'a, u8>);

impl Tape<'_> {
    fn byte(&mut self) -> u8 {
        self.0.next().copied().unwrap_or(0)
    }

    fn bytes(&mut self) -> [u8; 4] {
        [(); 4].map(|()| self.byte())
    }
}

trait Argument {
    fn read(tape: &mut Tape) -> Self;
}

/// Mostly small, as Glide's codes are.
impl Argument for u32 {
    fn read(tape: &mut Tape) -> Self {
        match tape.byte() {
            0xF0.. => Self::from_le_bytes(tape.bytes()),
            0xE0.. => Self::from(tape.byte()) << 3,
            small => (small % 16).into(),
        }
    }
}

/// Mostly on the screen.
impl Argument for f32 {
    fn read(tape: &mut Tape) -> Self {
        match tape.byte() {
            0xF0.. => Self::from_le_bytes(tape.bytes()),
            small => Self::from(small) * 1.3,
        }
    }
}

impl Argument for Box<Vertex> {
    fn read(tape: &mut Tape) -> Self {
        let [x, y, r, a, ooz, w, s, t] = [(); 8].map(|()| f32::read(tape));
        let mut vertex = Vertex { x, y, r, g: a, b: r, a, ooz, oow: w.recip(), ..Vertex::default() };
        vertex.tmus.iter_mut().for_each(|tmu| (tmu.sow, tmu.tow, tmu.oow) = (s, t, w));
        Box::new(vertex)
    }
}

#[repr(transparent)]
struct Data(*const u32);

impl Argument for Data {
    fn read(tape: &mut Tape) -> Self {
        Self(DATA[tape.byte().into()..].as_ptr())
    }
}

/// The side or the stride of a region, which the caller vouches for.
#[repr(transparent)]
struct Side(u32);

impl Argument for Side {
    fn read(tape: &mut Tape) -> Self {
        Self(tape.byte().into())
    }
}

#[repr(C)]
struct TexInfo([u32; 4], Data);

impl Argument for Box<TexInfo> {
    fn read(tape: &mut Tape) -> Self {
        Box::new(TexInfo([(); 4].map(|()| u32::read(tape)), Data::read(tape)))
    }
}

/// `GrLfbInfo_t`, which begins with its size.
impl Argument for Box<[u64; 4]> {
    fn read(_: &mut Tape) -> Self {
        Box::new([32, 0, 0, 0])
    }
}

type Corner = Box<Vertex>;

/// Arguments stay alive until the call returns: C gets a borrowed pointer where a `Box` is read.
trait Passed {
    type As;
    fn pass(&mut self) -> Self::As;
}

impl<T> Passed for Box<T> {
    type As = *mut T;
    fn pass(&mut self) -> *mut T {
        &raw mut **self
    }
}

macro_rules! passed_as {
    ($($type:ty => $plain:ty, $value:expr;)+) => {$(
        impl Passed for $type {
            type As = $plain;
            fn pass(&mut self) -> $plain {
                $value(self)
            }
        }
    )+};
}
passed_as! {
    u32 => u32, |it: &u32| *it;
    f32 => f32, |it: &f32| *it;
    Side => u32, |it: &Side| it.0;
    Data => *const u32, |it: &Data| it.0;
}

macro_rules! calls {
    ($($name:ident($($type:ty),*))+) => {
        &[$(|_tape| {
            unsafe extern "C" {
                fn $name($(_: <$type as Passed>::As),*);
            }
            // SAFETY: the arguments are as `glide.h` declares them, and each pointer is to as much as may be read.
            unsafe { $name($(<$type>::read(_tape).pass()),*) }
        }),+]
    };
}

const CALLS: &[fn(&mut Tape)] = calls! {
    grDrawTriangle(Corner, Corner, Corner) grDrawLine(Corner, Corner) grDrawPoint(Corner)
    grAADrawTriangle(Corner, Corner, Corner, u32, u32, u32) grAADrawLine(Corner, Corner) grAADrawPoint(Corner)
    guDrawTriangleWithClip(Corner, Corner, Corner) guAADrawTriangleWithClip(Corner, Corner, Corner)
    GrlDrawTriangle(Corner, Corner, Corner) GrlFrustum(f32, f32, f32, f32, f32, f32)
    GrlLookAt(f32, f32, f32, f32, f32, f32, f32, f32, f32)

    grBufferClear(u32, u32, u32) grBufferSwap(u32) grRenderBuffer(u32) grClipWindow(u32, u32, u32, u32) grSstIdle()
    grSstOrigin(u32) grHints(u32, u32) grGammaCorrectionValue(f32) grSstControl(u32) grSstResetPerfStats()

    grCullMode(u32) grColorCombine(u32, u32, u32, u32, u32) grAlphaCombine(u32, u32, u32, u32, u32)
    guColorCombineFunction(u32) guAlphaSource(u32) grAlphaControlsITRGBLighting(u32) grConstantColorValue(u32)
    grConstantColorValue4(f32, f32, f32, f32) grChromakeyMode(u32) grChromakeyValue(u32) grAlphaTestFunction(u32)
    grAlphaTestReferenceValue(u32) grAlphaBlendFunction(u32, u32, u32, u32) grFogMode(u32) grFogTable(Data)
    grDepthBufferMode(u32) grDepthBufferFunction(u32) grDepthMask(u32) grDepthBiasLevel(u32) grColorMask(u32, u32)
    grDitherMode(u32) grDisableAllEffects()

    grTexDownloadMipMap(u32, u32, u32, Box<TexInfo>) grTexSource(u32, u32, u32, Box<TexInfo>)
    grTexDownloadMipMapLevel(u32, u32, u32, u32, u32, u32, u32, Data) grTexCalcMemRequired(u32, u32, u32, u32)
    grTexDownloadMipMapLevelPartial(u32, u32, u32, u32, u32, u32, u32, Data, u32, u32)
    grTexDownloadTable(u32, u32, Data) grTexDownloadTablePartial(u32, u32, Data, u32, u32) grTexNCCTable(u32, u32)
    grTexMultibase(u32, u32) grTexMultibaseAddress(u32, u32, u32, u32, Box<TexInfo>) grTexClampMode(u32, u32, u32)
    grTexFilterMode(u32, u32, u32) grTexMipMapMode(u32, u32, u32) grTexLodBiasValue(u32, f32)
    grTexDetailControl(u32, u32, u32, f32) grTexCombine(u32, u32, u32, u32, u32, u32, u32)
    grTexCombineFunction(u32, u32)

    guTexAllocateMemory(u32, u32, u32, u32, u32, u32, u32, u32, u32, u32, u32, u32, u32, f32, u32)
    guTexChangeAttributes(u32, u32, u32, u32, u32, u32, u32, u32, u32, u32, u32, u32)
    guTexDownloadMipMap(u32, Data, Data) guTexSource(u32) guTexGetMipMapInfo(u32) guTexMemQueryAvail(u32)
    guTexMemReset()

    grLfbLock(u32, u32, u32, u32, u32, Box<[u64; 4]>) grLfbUnlock(u32, u32) grLfbConstantAlpha(u32)
    grLfbConstantDepth(u32) grLfbWriteColorFormat(u32) grLfbWriteColorSwizzle(u32, u32)
    grLfbWriteRegion(u32, u32, u32, u32, Side, Side, Side, Data)
};

unsafe extern "C" {
    safe fn grErrorSetCallback(callback: extern "C" fn(*const c_char, i32));
    safe fn setConfig(flags: u32, window: usize);
    safe fn grSstWinOpen(window: u32, size: u32, refresh: u32, order: u32, origin: u32, colors: i32, aux: i32) -> i32;
    safe fn grGlideShutdown();
}

extern "C" fn check_error(message: *const c_char, _is_fatal: i32) {
    // SAFETY: Glide passes a string that ends in a zero.
    let message = unsafe { CStr::from_ptr(message) }.to_string_lossy();
    assert!(!message.contains("has a fault"), "{message}");
}

/// Opens the smallest screen, makes the calls, and closes it.
pub fn play(bytes: &[u8]) {
    const NO_WAIT_FOR_REFRESH: u32 = 0x40;
    let tape = &mut Tape(bytes.iter());
    grErrorSetCallback(check_error);
    setConfig(NO_WAIT_FOR_REFRESH, 0);
    let [order, origin, aux, _] = tape.bytes().map(u32::from);
    assert_ne!(grSstWinOpen(0, 0, 0, order % 4, origin % 2, 2, aux as i32 % 2), 0);
    while !tape.0.as_slice().is_empty() {
        CALLS[usize::from(tape.byte()) % CALLS.len()](tape);
    }
    grGlideShutdown();
}
