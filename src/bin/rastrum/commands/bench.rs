//! `rastrum bench`: how long a frame takes.

use std::time::{Duration, Instant};

use rastrum::{Picture, Report};
use serde::Serialize;

use crate::console;
use crate::failure::Failure;
use crate::flags::draw::DrawFlags;
use crate::flags::read::{ModelArgs, frame_warnings};
use crate::output::picture::PictureOutput;

/// One from each side, so that caches are built and buffers have grown before the clock starts.
const WARM_UP_FRAMES: u32 = 4;

#[derive(clap::Args)]
pub struct Args {
    /// How many frames make one turn of the model
    #[arg(long, value_name = "N", default_value_t = 60, value_parser = clap::value_parser!(u32).range(1..))]
    frames: u32,
    /// Print only the JSON, without a summary on standard error
    #[arg(long)]
    json: bool,
    /// Save the last frame, in the format of this file's extension
    #[arg(short, long, value_name = "OUT")]
    output: Option<PictureOutput>,
    #[command(flatten)]
    drawing: DrawFlags,
    #[command(flatten)]
    input: ModelArgs,
}

/// The result. Its field names are the JSON's keys.
#[derive(Serialize)]
struct Timing {
    ms_per_frame: f64,
    ms_fastest: f64,
    ms_slowest: f64,
    frames: u32,
    width: u32,
    height: u32,
    triangles: u64,
    threads: usize,
    simd: &'static str,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let settings = args.drawing.settings(&args.input.reading)?;
    match &args.output {
        Some(output) if output.is_stdout() => {
            return Err(Failure::Usage("bench prints its result; give -o a file".into()));
        }
        Some(file) => file.check()?,
        None => {}
    }
    let mut renderer = args.drawing.renderer(args.input.reading.threads)?;
    let mut model = args.input.open()?;
    console::warn_all(args.drawing.idle_flags(&model));
    args.drawing.protect_environment(&mut model);
    if let Some(output) = &args.output {
        output.check_not_source(&model)?;
    }
    let [width, height] = model.picture_size(&settings)?;
    let mut picture = Picture::new(width, height)?;

    let mut draw = |frame: u32, frames_per_turn: u32| {
        let turned = settings.clone().turn(360.0 * f64::from(frame) / f64::from(frames_per_turn));
        renderer.render_into(&model, &turned, picture.pixels_mut())
    };
    for frame in 0..WARM_UP_FRAMES {
        draw(frame, WARM_UP_FRAMES)?;
    }
    let mut total = Duration::ZERO;
    let mut fastest = Duration::MAX;
    let mut slowest = Duration::ZERO;
    let mut last_blank = Report::default();
    for frame in 0..args.frames {
        let start = Instant::now();
        let report = draw(frame, args.frames)?;
        let time = start.elapsed();
        total += time;
        fastest = fastest.min(time);
        slowest = slowest.max(time);
        if report.blank().is_some() {
            last_blank = report;
        }
    }

    console::warn_all(frame_warnings(&args.input.file, last_blank));
    if let Some(output) = &args.output {
        output.write(&picture)?;
    }
    let timing = Timing {
        ms_per_frame: milliseconds(total / args.frames),
        ms_fastest: milliseconds(fastest),
        ms_slowest: milliseconds(slowest),
        frames: args.frames,
        width,
        height,
        triangles: model.triangle_count(),
        threads: renderer.threads(),
        simd: renderer.simd().name(),
    };
    if !args.json {
        console::tell(format_args!("{:.3} ms a frame, {:.1} a second", timing.ms_per_frame, 1e3 / timing.ms_per_frame));
    }
    console::print_json(&timing)
}

fn milliseconds(time: Duration) -> f64 {
    time.as_nanos() as f64 / 1e6
}
