//! `rastrum bench`: how long a frame takes.

use std::time::{Duration, Instant};

use rastrum::{Picture, Report};
use serde::Serialize;

use crate::console;
use crate::failure::Failure;
use crate::flags::{Drawing, Input, Output};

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
    output: Option<Output>,
    #[command(flatten)]
    drawing: Drawing,
    #[command(flatten)]
    input: Input,
}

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

pub fn run(&Args { frames, json, ref output, ref drawing, ref input }: &Args) -> Result<(), Failure> {
    let settings = drawing.settings()?;
    match output {
        Some(Output::Standard) => return Err(Failure::Usage("bench prints its result; give -o a file".into())),
        Some(file) => file.check()?,
        None => {}
    }
    let mut renderer = drawing.renderer(input.reading.threads)?;
    let model = input.open()?;
    output.iter().try_for_each(|output| output.spare(&model))?;
    let [width, height] = model.picture_size(&settings)?;
    let mut picture = Picture::new(width, height)?;

    let mut draw = |frame: u32, of: u32| {
        let turned = settings.clone().turn(360.0 * f64::from(frame) / f64::from(of));
        renderer.render_into(&model, &turned, picture.pixels_mut())
    };
    for frame in 0..WARM_UP_FRAMES {
        draw(frame, WARM_UP_FRAMES)?;
    }
    let (mut total, mut fastest, mut slowest) = (Duration::ZERO, Duration::MAX, Duration::ZERO);
    let mut worst = Report::default();
    for frame in 0..frames {
        let start = Instant::now();
        let report = draw(frame, frames)?;
        let time = start.elapsed();
        worst = if report.blank().is_some() { report } else { worst };
        (total, fastest, slowest) = (total + time, fastest.min(time), slowest.max(time));
    }

    input.warn_of(worst);
    if let Some(output) = output {
        output.write(&picture)?;
    }
    let timing = Timing {
        ms_per_frame: milliseconds(total / frames),
        ms_fastest: milliseconds(fastest),
        ms_slowest: milliseconds(slowest),
        frames,
        width: picture.width(),
        height: picture.height(),
        triangles: model.triangle_count(),
        threads: renderer.threads(),
        simd: renderer.simd().name(),
    };
    if !json {
        console::tell(format_args!("{:.3} ms a frame, {:.1} a second", timing.ms_per_frame, 1e3 / timing.ms_per_frame));
    }
    console::print_json(&timing)
}

fn milliseconds(time: Duration) -> f64 {
    time.as_nanos() as f64 / 1e6
}
