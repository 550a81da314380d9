//! Start-up, the board and the frame.

use rastrum_platform::x11::Window;
use rastrum_raster::simd::Simd;
use rastrum_voodoo::{Buffer, Device, State};
use zerocopy::{IntoBytes, TryFromBytes};

use crate::boundary::{Array, Callback, Fault, Outcome, exports, need, tell};
use crate::codes::{self, ANY, code};
use crate::frame_buffer::FrameBuffer;
use crate::output::Output;
use crate::session::{Screen, Session, setting, tmu_bytes, tmu_count};
use crate::writes::WriteSettings;

const RESOLUTIONS: [[u32; 2]; 16] = [
    [320, 200],
    [320, 240],
    [400, 256],
    [512, 384],
    [640, 200],
    [640, 350],
    [640, 400],
    [640, 480],
    [800, 600],
    [960, 720],
    [856, 480],
    [512, 256],
    [1024, 768],
    [1280, 1024],
    [1600, 1200],
    [400, 300],
];
const HERTZ: [u32; 9] = [60, 70, 72, 75, 80, 90, 100, 85, 120];
/// The share of a refresh in which the picture is scanned; the rest is the retrace.
const SCANNED: f64 = 0.92;

/// `GrState`: the device's state, then the frame buffer's.
type Saved = [u8; 312];
const _: () = assert!(size_of::<State>() + size_of::<WriteSettings>() <= size_of::<Saved>());

fn open(session: &mut Session, host: u32, [resolution, refresh, order, origin]: [u32; 4], has_aux: bool) -> Outcome {
    let (order, origin) = (code(order)?, codes::origin(origin)?);
    let size = RESOLUTIONS.get(resolution as usize).copied();
    if size.is_none() && resolution != ANY {
        return Err(Fault::Wrong("there is no such resolution"));
    }
    session.close();
    let wanted = size.unwrap_or(RESOLUTIONS[7]);
    let asked = (session.window_width > 0).then(|| f64::from(session.window_width) / f64::from(wanted[0]));
    let scale = setting("SCALE").or(asked).filter(|scale| (0.1..=8.0).contains(scale)).unwrap_or(1.0);
    let open = |host| Window::open(host, "Glide", wanted.map(|side| (f64::from(side) * scale).round() as u16));
    // Programs ported from Windows pass any number for the window.
    let window = std::env::var_os("DISPLAY").filter(|display| !display.is_empty()).and_then(|_| {
        open(host).or_else(|_| open(0)).inspect_err(|error| tell(&format!("running without a window: {error}"))).ok()
    });
    let [width, height] =
        size.or(window.as_ref().filter(|_| host != 0).map(|it| it.size().map(u32::from))).unwrap_or(wanted);

    let device = Device::on_processor(width, height, setting("THREADS").unwrap_or(0_usize).min(1024), Simd::Auto);
    let mut device = device.ok_or(Fault::Wrong("the window is over 2,048 pixels a side"))?;
    device.state_mut().origin = origin;
    session.screen = Some(Box::new(Screen {
        device,
        output: Output::new(window, HERTZ.get(refresh as usize).copied().unwrap_or(60), session.is_hurried),
        frame_buffer: FrameBuffer::default(),
        handles: Default::default(),
        order,
        has_aux,
        tmus: tmu_count(),
        zeroes: Default::default(),
    }));
    Ok(())
}

exports! {
    fn grGlideInit(session) {
        session.screen.iter_mut().for_each(|screen| screen.zeroes[1] = screen.device.statistics());
    }
    fn grGlideShutdown(session) {
        session.close();
    }
    fn grGlideGetVersion(_, out: Array<u8>) {
        out.get_mut(5)?.copy_from_slice(b"2.46\0");
    }
    fn grErrorSetCallback(session, callback: Option<Callback>) {
        session.callback = callback;
    }
    fn grSstQueryBoards(_, out: Option<&mut u32>) -> i32 {
        *need(out)? = 1;
        1
    }
    fn grSstQueryHardware(_, out: Option<&mut [u32; 37]>) -> i32 {
        let (out, tmus, megabytes) = (need(out)?, tmu_count(), tmu_bytes() >> 20);
        out.fill(0);
        // One board; a Voodoo, with its memory, revision, units and no SLI; each unit's revision and memory.
        out[..10].copy_from_slice(&[1, 0, 4, 2, tmus, 0, 1, megabytes, tmus - 1, megabytes * (tmus - 1)]);
        1
    }
    fn grSstSelect(_, board: i32) {
        (board == 0).then_some(()).ok_or(Fault::Fatal("there is no such board"))?;
    }
    fn grSstWinOpen(
        session, window: u32, resolution: u32, refresh: u32, order: u32, origin: u32, colors: i32, aux: i32
    ) -> i32 {
        if !(1..=3).contains(&colors) || !(0..=1).contains(&aux) {
            return Err(Fault::Wrong("there may be up to three colour buffers and one aux buffer"));
        }
        open(session, window, [resolution, refresh, order, origin], aux == 1)?;
        1
    }
    fn grSstWinClose(session) {
        session.close();
    }
    fn grSstControl(session, request: u32) -> i32 {
        if let (Some(window), 1 | 2) = (session.screen.as_ref().and_then(|it| it.output.window.as_ref()), request) {
            // A lost window is reported at the next swap.
            let _ = window.set_visible(request == 1);
        }
        1
    }
    fn setConfig(session, flags: u32, _magic: usize) {
        session.is_hurried = flags & 0x40 != 0;
    }
    fn setConfigRes(session, width: i32, _unused: usize) {
        session.window_width = width.max(0) as u32;
    }

    fn grGlideGetState(session, out: Option<&mut Saved>) {
        let (screen, out) = (session.screen()?, need(out)?);
        let saved = [screen.device.state().as_bytes(), screen.frame_buffer.settings.as_bytes()].concat();
        *out = std::array::from_fn(|at| saved.get(at).copied().unwrap_or(0));
    }
    fn grGlideSetState(session, saved: Option<&Saved>) {
        let (screen, saved) = (session.screen()?, need(saved)?);
        let read = |(state, rest)| Some((state, WriteSettings::try_read_from_prefix(rest).ok()?.0));
        let both = State::try_read_from_prefix(saved).ok().and_then(read);
        (*screen.device.state_mut(), screen.frame_buffer.settings) =
            both.ok_or(Fault::Wrong("this state was never saved"))?;
    }

    fn grSstScreenWidth(session) -> u32 {
        session.device()?.size()[0]
    }
    fn grSstScreenHeight(session) -> u32 {
        session.device()?.size()[1]
    }
    fn grSstIdle(session) {
        session.device()?.finish();
    }
    fn grSstIsBusy(session) -> i32 {
        // Nothing is drawn until it is asked for, so a program that spins on this has to be what asks.
        session.device()?.finish();
        0
    }
    fn grSstStatus(session) -> u32 {
        let Ok(screen) = session.screen() else { return Ok(0x0FFF_F07F) };
        screen.device.finish();
        0x0FFF_F03F | u32::from(screen.output.beam() < SCANNED) << 6 | (screen.output.swaps as u32 % 2) << 10
    }
    fn grSstVRetraceOn(session) -> i32 {
        (session.screen()?.output.beam() >= SCANNED).into()
    }
    fn grSstVideoLine(session) -> u32 {
        let screen = session.screen()?;
        (screen.output.beam() / SCANNED * f64::from(screen.device.size()[1])) as u32
    }
    fn grSstPerfStats(session, out: Option<&mut [u32; 5]>) {
        let screen = session.screen()?;
        let [now, then] = [screen.device.statistics(), screen.zeroes[0]].map(|it| {
            let written = it.covered + it.cleared - it.keyed - it.depth_failed - it.alpha_failed;
            [it.covered, it.keyed, it.depth_failed, it.alpha_failed, written]
        });
        *need(out)? = std::array::from_fn(|at| (now[at] - then[at]) as u32);
    }
    fn grSstResetPerfStats(session) {
        session.screen()?.zeroes[0] = session.device()?.statistics();
    }
    fn grTriStats(session, processed: Option<&mut u32>, drawn: Option<&mut u32>) {
        let (now, then) = (session.device()?.statistics(), session.screen()?.zeroes[1]);
        *need(processed)? = (now.triangles - then.triangles) as u32;
        *need(drawn)? = (now.triangles_drawn - then.triangles_drawn) as u32;
    }
    fn grResetTriStats(session) {
        session.screen()?.zeroes[1] = session.device()?.statistics();
    }

    fn grBufferClear(session, color: u32, alpha: u32, depth: u32) {
        let [red, green, blue] = session.screen()?.order.rgb(color);
        session.canvas()?.clear([red, green, blue, alpha as u8], depth as u16);
    }
    fn grBufferSwap(session, interval: i32) {
        let screen = session.screen()?;
        screen.frame_buffer.commit(&mut screen.device);
        screen.device.swap();
        screen.frame_buffer.refill(&mut screen.device);
        screen.output.swapped(&mut screen.device, interval.max(0) as u32);
    }
    fn grBufferNumPending(_) -> i32 {
        0
    }
    fn grRenderBuffer(session, buffer: u32) {
        session.state()?.target = if code(buffer)? { Buffer::Back } else { Buffer::Front };
    }
    fn grGammaCorrectionValue(session, gamma: f32) {
        let gamma = Some(gamma).filter(|gamma| gamma.is_finite() && *gamma > 0.0);
        session.screen()?.output.set_gamma(gamma.ok_or(Fault::Wrong("gamma must be above 0"))?);
    }

    // These drove the board's registers, its FIFO or its maker's logo, and mean nothing in software.
    fn grGlideShamelessPlug(_, _on: i32) {}
    fn grSplash(_, _x: f32, _y: f32, _width: f32, _height: f32, _frame: u32) {}
    fn grCheckForRoom(_, _bytes: i32) {}
    fn grSstConfigPipeline(_, _chip: i32, _register: i32, _value: u32) {}
    fn grSstVidMode(_, _board: u32, _timings: usize) {}
}
