//! Sequences of calls to Glide 2.

#![no_main]

mod calls;

use calls::arguments::{Argument, Data, Side, Tape};
use calls::{Call, calls, play};
use glide2x as _;
use rastrum::glide::Vertex;

type Corner = Box<Vertex>;

impl Argument for Corner {
    fn read(tape: &mut Tape) -> Self {
        let [x, y, r, a, ooz, w, s, t] = [(); 8].map(|()| f32::read(tape));
        let mut vertex = Vertex { x, y, r, g: a, b: r, a, ooz, oow: w.recip(), ..Vertex::default() };
        vertex.tmus.iter_mut().for_each(|tmu| (tmu.sow, tmu.tow, tmu.oow) = (s, t, w));
        Box::new(vertex)
    }
}

const CALLS: &[Call] = calls! {
    grDrawTriangle(Corner, Corner, Corner) grDrawLine(Corner, Corner) grDrawPoint(Corner)
    grAADrawTriangle(Corner, Corner, Corner, u32, u32, u32) grAADrawLine(Corner, Corner) grAADrawPoint(Corner)
    guDrawTriangleWithClip(Corner, Corner, Corner) guAADrawTriangleWithClip(Corner, Corner, Corner)
    GrlDrawTriangle(Corner, Corner, Corner) GrlFrustum(f32, f32, f32, f32, f32, f32)
    GrlLookAt(f32, f32, f32, f32, f32, f32, f32, f32, f32)

    grSstIdle() grHints(u32, u32) grGammaCorrectionValue(f32) grSstControl(u32) grSstResetPerfStats()
    guColorCombineFunction(u32) guAlphaSource(u32) grConstantColorValue4(f32, f32, f32, f32)
    grLfbWriteRegion(u32, u32, u32, u32, Side, Side, Side, Data)

    grTexDownloadTable(u32, u32, Data) grTexDownloadTablePartial(u32, u32, Data, u32, u32) grTexNCCTable(u32, u32)
    grTexCombineFunction(u32, u32)

    guTexAllocateMemory(u32, u32, u32, u32, u32, u32, u32, u32, u32, u32, u32, u32, u32, f32, u32)
    guTexChangeAttributes(u32, u32, u32, u32, u32, u32, u32, u32, u32, u32, u32, u32)
    guTexDownloadMipMap(u32, Data, Data) guTexSource(u32) guTexGetMipMapInfo(u32) guTexMemQueryAvail(u32)
    guTexMemReset()
};

unsafe extern "C" {
    safe fn setConfig(flags: u32, window: usize);
}

const NO_WAIT_FOR_REFRESH: u32 = 0x40;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    setConfig(NO_WAIT_FOR_REFRESH, 0);
    play(bytes, &[CALLS]);
});
